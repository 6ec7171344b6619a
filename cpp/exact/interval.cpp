// A threshold is first judged as if the interval's rates held for ever, which has a closed form.
// Only arrivals whose deadline lies beyond a change need a correction, found by quadrature.

#include "exact/interval.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/changes.hpp"
#include "exact/population/window.hpp"
#include "exact/tallying.hpp"
#include "exact/waiting/positions.hpp"
#include "exact/waiting/quadrature.hpp"
#include "model/monitor.hpp"
#include "numerics/counts.hpp"

namespace waitcast::exact {
namespace {

constexpr std::size_t most_remembered = 64;

}  // namespace

Interval::Interval(const Schedule& schedule, Count k, StateVector start, ForwardOptions follow)
    : k_(k),
      rates_(schedule.rates(k)),
      length_(schedule.length(k)),
      start_(std::move(start)),
      passage_(pass(start_, rates_, length_, follow)) {}

Tally Interval::tally(const Schedule& schedule, bool at_start) const {
    if (at_start) return tally_population(start_, rates_, schedule.model(), length_);
    if (!tally_) {
        tally_ =
            tally_population(passage_.mean, rates_, schedule.model(), length_, passage_.folded);
    }
    return *tally_;
}

void Interval::add_threshold(Tally& tally, const Schedule& schedule, const Threshold& threshold,
                             bool at_start, double tolerance) {
    tally_threshold(tally, threshold, rates_.abandon, [&](double within) {
        if (!at_start) return outcome(schedule, within, tolerance);
        const Count last = schedule.interval_at(schedule.edge(k_) + within);
        return outcome_through(positions_met(start_, rates_), schedule, k_, last, within);
    });
}

// A time by which every arrival has been answered for certain, if there is one below `limit`.
double Interval::longest_wait(const Schedule& schedule, double limit) const {
    double completions = mean_for_certain(number_in_system(end(), rates_.servers).end());
    double wait = length_;
    for (Count k = k_ + 1; wait < limit && !schedule.endless(k) && !schedule.unstaffed(); ++k) {
        if (k - k_ > most_changes_in_wait) refuse_long_waits();
        wait += schedule.length(k);
        completions -= schedule.rates(k).throughput() * schedule.length(k);
        if (completions <= 0) return wait;
    }
    return limit;
}

Outcome Interval::outcome(const Schedule& schedule, double within, double tolerance) {
    if (within > length_) within = std::min(within, longest_wait(schedule, within));
    const auto [known, is_new] = unchanged_.try_emplace(within);
    if (is_new) known->second = outcome_held(positions_met(passage_.mean, rates_), rates_, within);
    return known->second + effect_of_changes(schedule, within, tolerance);
}

// Arrivals are indexed by their time before the end. Their deadlines pass one change after
// another as that time shrinks, and the integrand is smooth between those points.
Outcome Interval::effect_of_changes(const Schedule& schedule, double within, double tolerance) {
    const double end = schedule.edge(k_ + 1);
    const auto arrival_reaching = [&](Count k) { return within - (schedule.edge(k) - end); };
    Count last = schedule.next_change(k_, end + within);
    if (last == Schedule::none) return {};

    const double earliest = std::min(arrival_reaching(last), length_);
    if (earliest <= tolerance * length_) return {};
    last = std::max(last, schedule.interval_at(end + within - earliest));
    Outcome total;
    for (double from = earliest; from > 0;) {
        Monitor::poll();
        const Count next = schedule.next_change(last, end + within);
        const double to = next == Schedule::none ? 0 : std::max(arrival_reaching(next), 0.0);
        const auto effect = [&](double before_end) {
            const LateArrival& arrival = late_arrival(within, before_end);
            StateVector positions = arrival.positions;
            const Outcome at_once{
                0, move_positions(positions, schedule.model(), schedule.change(k_ + 1))};
            Outcome change =
                at_once - arrival.unchanged +
                outcome_through(std::move(positions), schedule, k_ + 1, last, within - before_end);
            change.answered *= std::exp(-rates_.abandon * before_end);
            return change;
        };
        if (from - to > 1e-3 * tolerance * length_) {
            const double share = std::max((from - to) / earliest, 1e-3);
            total = total - integrate(effect, from, to, tolerance * length_ * share);
        }
        from = std::min(from, to);
        last = next;
    }
    return total * (1 / length_);
}

const Interval::LateArrival& Interval::late_arrival(double within, double before_end) {
    const std::pair key{within, before_end};
    if (const auto known = late_.find(key); known != late_.end()) return known->second;
    if (late_.size() >= most_remembered) late_.clear();
    StateVector positions = push(positions_before_end(before_end), rates_, before_end);
    const Outcome unchanged = outcome_held(positions, rates_, within - before_end);
    return late_[key] = {std::move(positions), unchanged};
}

StateVector Interval::positions_before_end(double time) {
    if (time <= 0) return positions_met(end(), rates_);
    if (time <= passage_.late_positions.reach()) {
        StateVector positions{
            {passage_.first_late_position, passage_.late_positions.before_end(time)}, {}};
        positions.trim(1e-12);
        return positions;
    }
    if (time >= length_) return positions_met(start_, rates_);
    if (populations_.size() >= most_remembered)
        populations_.erase(std::prev(populations_.end(), 2));
    const auto earlier = populations_.lower_bound(time);
    StateVector population = earlier == populations_.end()
                                 ? pass(start_, rates_, length_ - time).end
                                 : pass(earlier->second, rates_, earlier->first - time).end;
    return positions_met(populations_[time] = std::move(population), rates_);
}

}  // namespace waitcast::exact
