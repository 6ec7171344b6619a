#include "exact/staffing/incremental_evaluator.hpp"

#include <algorithm>
#include <utility>

#include "exact/population/changes.hpp"
#include "exact/tallying.hpp"

namespace waitcast::exact {
namespace {

constexpr double forgotten = 2e-10;  // Populations this close are the same.
constexpr std::size_t most_cases = 6;
constexpr std::size_t most_findings = 16;

}  // namespace

IncrementalEvaluator::IncrementalEvaluator(Schedule schedule, const std::vector<Target>& targets,
                                           std::size_t kept)
    : schedule_(std::move(schedule)),
      targets_(targets),
      cases_(schedule_.intervals()),
      most_kept_(kept) {
    for (const Target& target : targets) {
        follow_.cohort |= target.needs_means() && !target.at_start;
        follow_.late_positions |= target.needs_threshold() && !target.at_start;
    }
}

void IncrementalEvaluator::set_servers(Count first, Count end, Count servers) {
    for (Count k = first; k < end; ++k) schedule_.set_servers(k, servers);
    disturb(first, end + 1);
}

void IncrementalEvaluator::set_start(StateVector population) {
    const Count servers_before = schedule_.servers(schedule_.intervals() - 1);
    if (start_ && servers_before == servers_before_ && start_->distance(population) == 0) return;
    start_ = std::make_shared<const StateVector>(std::move(population));
    servers_before_ = servers_before;
    disturb(0, 1);
}

void IncrementalEvaluator::disturb(Count first, Count end) {
    current_ = std::min(current_, first);
    disturbed_ = std::max(disturbed_, end);
    rejoined_ = unlimited;
}

const StateVector& IncrementalEvaluator::population(Count k) { return *end_of(current(k)); }

const IncrementalEvaluator::CasePointer& IncrementalEvaluator::current(Count k) {
    while (current_ <= k) {
        CasePointer found =
            find(current_, current_ == 0 ? start_ : end_of(cases_[current_ - 1].back()));
        auto& cases = cases_[current_];
        if (cases.empty() || cases.back() != found) disturbed_ = std::max(disturbed_, current_ + 2);
        std::erase(cases, found);
        if (cases.size() >= most_cases) cases.erase(cases.begin());
        cases.push_back(std::move(found));
        reached_ = std::max(reached_, ++current_);
        if (current_ >= disturbed_) {
            rejoined_ = std::exchange(current_, reached_);
            disturbed_ = 0;
        }
    }
    return cases_[k].back();
}

IncrementalEvaluator::CasePointer IncrementalEvaluator::find(
    Count k, const std::shared_ptr<const StateVector>& before) {
    Change change = schedule_.change(k);
    if (k == 0 && schedule_.periodic()) {
        change = {servers_before_, change.after, std::max<Count>(servers_before_ - change.after, 0),
                  false};
    }
    for (const CasePointer& known : cases_[k]) {
        if (known->change.before != change.before || known->change.after != change.after) continue;
        if (known->before == before || known->before->distance(*before) < forgotten) {
            known->before = before;  // so that the next search is by address, and one copy is freed
            return known;
        }
    }
    return std::make_shared<CachedInterval>(CachedInterval{before, change, k, {}, {}, {}});
}

const std::shared_ptr<const StateVector>& IncrementalEvaluator::end_of(const CasePointer& chosen) {
    if (!chosen->end) chosen->end = std::make_shared<const StateVector>(solution_of(chosen).end());
    return chosen->end;
}

Interval& IncrementalEvaluator::solution_of(const CasePointer& chosen) {
    if (!chosen->solution) {
        StateVector start = population_after(*chosen->before, schedule_.model(), chosen->change);
        chosen->solution =
            std::make_unique<Interval>(schedule_, chosen->k, std::move(start), follow_);
        for (; kept_.size() >= most_kept_; kept_.pop_front()) kept_.front()->solution.reset();
        kept_.push_back(chosen);
    }
    return *chosen->solution;
}

Estimate IncrementalEvaluator::estimate(std::size_t target, Count k, Precision precision) {
    const CasePointer& chosen = current(k);
    auto& findings = chosen->findings;
    for (const CachedTally& finding : findings) {
        Count later = k;
        const auto unchanged = [&](Count servers) { return schedule_.servers(++later) == servers; };
        if (finding.target == target && finding.precision >= precision &&
            std::ranges::all_of(finding.later_servers, unchanged)) {
            return finding.estimate;
        }
    }
    CachedTally finding = work_out(target, k, solution_of(chosen), precision);
    foresight_ = std::max<Count>(foresight_, std::ssize(finding.later_servers));
    if (findings.size() >= most_findings * targets_.size()) findings.erase(findings.begin());
    return findings.emplace_back(std::move(finding)).estimate;
}

// Returns the last interval whose staffing mattered.
Count IncrementalEvaluator::add_means(Tally& tally, Count k, const Interval& interval,
                                      bool at_start) const {
    const Rates rates = schedule_.rates(k);
    if (schedule_.unstaffed()) {
        tally_means_unstaffed(tally, rates.abandon);
        return schedule_.intervals() + (schedule_.periodic() ? k : 0);
    }
    const Cohort first = at_start ? fresh_cohort(positions_met(interval.start(), rates)) : Cohort{};
    const Cohort& cohort = at_start ? first : interval.cohort();
    const Extent extent = Extent::of(cohort.patient);
    const Occupied occupied = at_start ? Occupied{{}, extent} : Occupied{extent, {}};
    return look_back(schedule_, at_start ? k : k + 1, {&occupied, 1},
                     [&](Count, const RemainingWait& before, const RemainingWait& after) {
                         tally_means(tally, cohort, at_start ? after : before, rates.abandon);
                     });
}

IncrementalEvaluator::CachedTally IncrementalEvaluator::work_out(std::size_t target, Count k,
                                                                 Interval& interval,
                                                                 Precision precision) const {
    const Target& asked = targets_[target];
    CachedTally finding{
        target, Precision::fine, {}, {interval.tally(schedule_, asked.at_start), 0}};
    auto& [tally, error] = finding.estimate;
    Count last = asked.needs_means() ? add_means(tally, k, interval, asked.at_start) : k;
    if (asked.needs_threshold()) {
        const double reach = std::max(asked.threshold.within, asked.threshold.early);
        const double share_affected = reach / schedule_.length(k);  // by later staffing
        double tolerance = Interval::fine_tolerance;
        if (!asked.at_start && precision != Precision::fine) {
            const bool rough = precision == Precision::rough && share_affected < 0.1;
            finding.precision = rough ? Precision::rough : Precision::fair;
            tolerance = rough ? 1 : 1e-4;
            error = rough ? share_affected : 3e-4;
        }
        interval.add_threshold(tally, schedule_, asked.threshold, asked.at_start, tolerance);
        if (finding.precision != Precision::rough) {
            const double deadline = schedule_.edge(asked.at_start ? k : k + 1) + reach;
            last = std::max(last,
                            std::min(schedule_.interval_at(deadline), k + schedule_.intervals()));
        }
    }
    for (Count later = k + 1; later <= last; ++later) {
        finding.later_servers.push_back(schedule_.servers(later));
    }
    return finding;
}

}  // namespace waitcast::exact
