#include "exact/staffing/incremental_evaluator.hpp"

#include <algorithm>
#include <utility>

#include "exact/population/populations.hpp"
#include "exact/tallying.hpp"

namespace waitcast::exact {
namespace {

constexpr double forgotten = 2e-10;       // Populations this close are the same.
constexpr std::size_t most_entries = 6;   // for one interval
constexpr std::size_t most_tallies = 16;  // for one entry and target
constexpr double most_borrowed = 0.03;    // error, beyond which a tally seldom gives a verdict

}  // namespace

IncrementalEvaluator::IncrementalEvaluator(Schedule schedule, const Volumes& volumes,
                                           const std::vector<Target>& targets,
                                           const std::vector<Count>& mixtures, std::size_t kept)
    : schedule_(std::move(schedule)),
      volumes_(volumes),
      targets_(targets),
      mixtures_(mixtures),
      cache_(schedule_.intervals()),
      most_kept_(kept) {
    for (const Target& target : targets) needs_.include(target);
}

void IncrementalEvaluator::set_servers(Count first, Count end, Count servers) {
    for (Count k = first; k < end; ++k) schedule_.set_servers(k, servers);
    disturb(first, end + 1);
}

void IncrementalEvaluator::set_start(Populations populations) {
    const Count servers_before = schedule_.servers(schedule_.intervals() - 1);
    if (start_ && servers_before == servers_before_ &&
        volumes_.distance(*start_, populations) == 0) {
        return;
    }
    start_ = std::make_shared<const Populations>(std::move(populations));
    servers_before_ = servers_before;
    disturb(0, 1);
}

void IncrementalEvaluator::disturb(Count first, Count end) {
    current_ = std::min(current_, first);
    disturbed_ = std::max(disturbed_, end);
    rejoined_ = unlimited;
}

const Populations& IncrementalEvaluator::populations(Count k) { return *end_of(current(k)); }

const IncrementalEvaluator::Entry& IncrementalEvaluator::current(Count k) {
    while (current_ <= k) {
        Entry entry = find(current_, current_ == 0 ? start_ : end_of(cache_[current_ - 1].back()));
        auto& entries = cache_[current_];
        if (entries.empty() || entries.back() != entry) {
            disturbed_ = std::max(disturbed_, current_ + 2);
        }
        std::erase(entries, entry);
        if (entries.size() >= most_entries) entries.erase(entries.begin());
        entries.push_back(std::move(entry));
        reached_ = std::max(reached_, ++current_);
        if (current_ >= disturbed_) {
            rejoined_ = std::exchange(current_, reached_);
            disturbed_ = 0;
        }
    }
    return cache_[k].back();
}

IncrementalEvaluator::Entry IncrementalEvaluator::find(Count k, const Shared& before) {
    Change change = schedule_.change(k);
    if (k == 0 && schedule_.periodic()) {
        change = {servers_before_, change.after, std::max<Count>(servers_before_ - change.after, 0),
                  false};
    }
    for (const Entry& known : cache_[k]) {
        if (known->change.before != change.before || known->change.after != change.after) continue;
        if (known->before == before ||
            volumes_.distance(*known->before, *before) < forgotten * volumes_.coarseness()) {
            known->before = before;  // so that the next search is by address, and one copy is freed
            return known;
        }
    }
    return std::make_shared<CachedInterval>(CachedInterval{before, change, k});
}

const IncrementalEvaluator::Shared& IncrementalEvaluator::end_of(const Entry& entry) {
    if (!entry->end) {
        entry->end = std::make_shared<const Populations>(solution_of(entry).end(schedule_));
    }
    return entry->end;
}

Interval& IncrementalEvaluator::solution_of(const Entry& entry) {
    if (entry->solution && entry->solution->suits(schedule_)) return *entry->solution;
    const bool is_kept = entry->solution != nullptr;
    entry->solution = std::make_unique<Interval>(
        schedule_, volumes_, entry->k,
        populations_after(*entry->before, schedule_.model(), entry->change), needs_);
    if (!is_kept) {
        for (; kept_.size() >= most_kept_; kept_.pop_front()) kept_.front()->solution.reset();
        kept_.push_back(entry);
    }
    return *entry->solution;
}

Estimate IncrementalEvaluator::estimate(std::size_t target, Count k, Precision precision) {
    const Entry& entry = current(k);
    auto& tallies = entry->tallies;
    for (const CachedTally& known : tallies) {
        if (known.target == target && known.precision >= precision && still_applies(known, k)) {
            return known.estimate;
        }
    }
    auto near = precision == Precision::rough ? borrowed(target, entry) : std::nullopt;
    CachedTally fresh =
        near ? std::move(*near) : work_out(target, k, solution_of(entry), precision);
    max_lookahead_ = std::max<Count>(max_lookahead_, std::ssize(fresh.later_servers));
    if (tallies.size() >= most_tallies * targets_.size()) tallies.erase(tallies.begin());
    return tallies.emplace_back(std::move(fresh)).estimate;
}

bool IncrementalEvaluator::still_applies(const CachedTally& known, Count k) const {
    return std::ranges::all_of(known.later_servers,
                               [&](Count servers) { return schedule_.servers(++k) == servers; });
}

// The tally of the same staffing from a nearby population, as when a period comes round again. A
// share of all arrivals differs by less than the distance between the two.
std::optional<IncrementalEvaluator::CachedTally> IncrementalEvaluator::borrowed(
    std::size_t target, const Entry& entry) const {
    const Target& asked = targets_[target];
    if (!asked.needs_threshold() || asked.threshold.definition != Threshold::offered ||
        schedule_.model().capacity != unlimited) {
        return std::nullopt;
    }
    double busiest = 1;  // Arrivals weigh each volume by its factor.
    for (Count volume = 0; volume < volumes_.size(); ++volume) {
        busiest = std::max(busiest, volumes_.factor(volume, entry->k));
    }
    std::optional<CachedTally> best;
    for (const Entry& other : cache_[entry->k]) {
        if (other->tallies.empty() || other->change.before != entry->change.before ||
            other->change.after != entry->change.after) {
            continue;
        }
        const double distance = busiest * volumes_.distance(*other->before, *entry->before);
        for (const CachedTally& known : other->tallies) {
            const double error = known.estimate.error + distance;
            if (known.target != target || error >= (best ? best->estimate.error : most_borrowed) ||
                !still_applies(known, entry->k)) {
                continue;
            }
            best = {target, Precision::rough, known.later_servers, {known.estimate.tally, error}};
        }
    }
    return best;
}

// Returns the last interval whose staffing mattered.
Count IncrementalEvaluator::add_means(Tally& tally, Count k, const Cohort& cohort,
                                      bool at_start) const {
    const double abandon = schedule_.model().abandon_rate;
    if (schedule_.unstaffed()) {
        tally_means_unstaffed(tally, abandon);
        return schedule_.intervals() + (schedule_.periodic() ? k : 0);
    }
    const Extent extent = Extent::of(cohort.patient);
    const Occupied occupied = at_start ? Occupied{{}, extent} : Occupied{extent, {}};
    return look_back(schedule_, at_start ? k : k + 1, {&occupied, 1},
                     [&](Count, const RemainingWait& before, const RemainingWait& after) {
                         tally_means(tally, cohort, at_start ? after : before, abandon);
                     });
}

IncrementalEvaluator::CachedTally IncrementalEvaluator::work_out(std::size_t target, Count k,
                                                                 Interval& interval,
                                                                 Precision precision) const {
    const Target& asked = targets_[target];
    const Count mixture = mixtures_[target];
    CachedTally result{
        target, Precision::fine, {}, {interval.tally(schedule_, mixture, asked.at_start), 0}};
    auto& [tally, error] = result.estimate;
    Count last = k;
    if (asked.needs_means()) {
        last = add_means(tally, k, interval.cohort(mixture, asked.at_start), asked.at_start);
    }
    if (asked.needs_threshold()) {
        const double reach = std::max(asked.threshold.within, asked.threshold.early);
        const double share_affected = reach / schedule_.length(k);  // by later staffing
        double tolerance = Interval::fine_tolerance;
        if (!asked.at_start && precision != Precision::fine) {
            const bool rough = precision == Precision::rough && share_affected < 0.1;
            result.precision = rough ? Precision::rough : Precision::fair;
            tolerance = rough ? 1 : 1e-4;
            error = rough ? share_affected : 3e-4;
        }
        interval.add_threshold(tally, schedule_, mixture, asked.threshold, asked.at_start,
                               tolerance);
        if (result.precision != Precision::rough) {
            const double deadline = schedule_.edge(asked.at_start ? k : k + 1) + reach;
            last = std::max(last,
                            std::min(schedule_.interval_at(deadline), k + schedule_.intervals()));
        }
    }
    for (Count later = k + 1; later <= last; ++later) {
        result.later_servers.push_back(schedule_.servers(later));
    }
    return result;
}

}  // namespace waitcast::exact
