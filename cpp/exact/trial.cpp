#include "exact/trial.hpp"

#include <algorithm>

#include "exact/changes.hpp"
#include "exact/tallying.hpp"

namespace waitcast::exact {
namespace {

constexpr double forgotten = 2e-10;  // Populations this close are the same.
constexpr std::size_t most_cases = 6;
constexpr std::size_t most_verdicts = 16;

// The tally with its threshold's fields off by `error` in the target's favour.
Tally favoured(Tally tally, double error) {
    tally.late -= error;
    tally.answered_in_time += error;
    tally.abandoned_early += 2 * error;
    return tally;
}

}  // namespace

Trial::Trial(Schedule schedule, const std::vector<Target>& targets)
    : schedule_(std::move(schedule)), targets_(targets), cases_(schedule_.intervals()) {
    for (const Target& target : targets) {
        follow_.cohort |= target.needs_means() && !target.at_start;
        follow_.late_positions |= target.needs_threshold() && !target.at_start;
    }
}

void Trial::set_servers(Count first, Count end, Count servers) {
    if (schedule_.servers(first) == servers) return;
    for (Count k = first; k < end; ++k) schedule_.set_servers(k, servers);
    current_ = std::min(current_, first);
}

void Trial::set_start(Grid population, Count servers_before) {
    start_ = std::make_shared<const Grid>(std::move(population));
    servers_before_ = servers_before;
    current_ = 0;
}

const Grid& Trial::population(Count k) { return *end_of(current(k)); }

const Trial::CasePointer& Trial::current(Count k) {
    for (; current_ <= k; ++current_) {
        CasePointer found =
            find(current_, current_ == 0 ? start_ : end_of(cases_[current_ - 1].back()));
        auto& cases = cases_[current_];
        std::erase(cases, found);
        if (cases.size() >= most_cases) cases.erase(cases.begin());
        cases.push_back(std::move(found));
    }
    return cases_[k].back();
}

Trial::CasePointer Trial::find(Count k, const std::shared_ptr<const Grid>& before) {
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
    return std::make_shared<Case>(Case{before, change, k, {}, {}, {}});
}

const std::shared_ptr<const Grid>& Trial::end_of(const CasePointer& chosen) {
    if (!chosen->end) chosen->end = std::make_shared<const Grid>(solution_of(chosen).end());
    return chosen->end;
}

Interval& Trial::solution_of(const CasePointer& chosen) {
    if (!chosen->solution) {
        Grid start = population_after(*chosen->before, schedule_.model(), chosen->change);
        chosen->solution =
            std::make_unique<Interval>(schedule_, chosen->k, std::move(start), follow_);
        for (; kept_.size() >= most_kept_; kept_.pop_front()) kept_.front()->solution.reset();
        kept_.push_back(chosen);
    }
    return *chosen->solution;
}

bool Trial::holds(std::size_t target, Count k) {
    if (schedule_.model().arrival_rate[k] == 0) return true;
    const CasePointer chosen = current(k);
    auto& verdicts = chosen->verdicts;
    for (const Verdict& verdict : verdicts) {
        Count later = k;
        const auto unchanged = [&](Count servers) { return schedule_.servers(++later) == servers; };
        if (verdict.target == target && std::ranges::all_of(verdict.later_servers, unchanged)) {
            return verdict.holds;
        }
    }
    Count last = k;
    Verdict verdict{target, {}, judge(targets_[target], k, solution_of(chosen), last)};
    for (Count later = k + 1; later <= last; ++later) {
        verdict.later_servers.push_back(schedule_.servers(later));
    }
    foresight_ = std::max(foresight_, last - k);
    if (verdicts.size() >= most_verdicts * targets_.size()) verdicts.erase(verdicts.begin());
    return verdicts.emplace_back(std::move(verdict)).holds;
}

// Also sets `last` to the last interval whose staffing mattered.
bool Trial::judge(const Target& target, Count k, Interval& interval, Count& last) const {
    Tally tally = interval.tally(schedule_, target.at_start);
    const Rates rates = schedule_.rates(k);
    if (target.needs_means() && schedule_.unstaffed()) {
        tally_means_unstaffed(tally, rates.abandon);
        last = schedule_.intervals() + (schedule_.periodic() ? k : 0);
    } else if (target.needs_means()) {
        const bool at_start = target.at_start;
        const Cohort first =
            at_start ? fresh_cohort(positions_met(interval.start(), rates)) : Cohort{};
        const Cohort& cohort = at_start ? first : interval.cohort();
        const Extent extent = Extent::of(cohort.patient);
        const Occupied occupied = at_start ? Occupied{{}, extent} : Occupied{extent, {}};
        last = look_back(schedule_, at_start ? k : k + 1, {&occupied, 1},
                         [&](Count, const Outlook& before, const Outlook& after) {
                             tally_means(tally, cohort, at_start ? after : before, rates.abandon);
                         });
    }
    if (!target.needs_threshold()) return target.holds(tally, search_leniency);

    // Most verdicts are clear long before the quadrature is accurate.
    const Threshold& threshold = target.threshold;
    const double reach = std::max(threshold.within, threshold.early);
    const double share_affected = target.at_start ? 1 : reach / schedule_.length(k);
    const auto is_clear = [&](double tolerance, double error) {
        interval.add_threshold(tally, schedule_, threshold, target.at_start, tolerance);
        return target.holds(favoured(tally, error), search_leniency) ==
               target.holds(favoured(tally, -error), search_leniency);
    };
    if (share_affected < 0.1 && is_clear(1, share_affected))
        return target.holds(tally, search_leniency);
    const double deadline = schedule_.edge(target.at_start ? k : k + 1) + reach;
    last = std::max(last, std::min(schedule_.interval_at(deadline), k + schedule_.intervals()));
    if (target.at_start || !is_clear(1e-4, 3e-4)) {
        interval.add_threshold(tally, schedule_, threshold, target.at_start);
    }
    return target.holds(tally, search_leniency);
}

}  // namespace waitcast::exact
