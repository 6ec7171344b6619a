// A threshold is first judged as if the interval's rates held for ever, which has a closed form.
// Only arrivals whose deadline lies beyond a change need a correction, found by quadrature.

#include "exact/interval.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/backlog.hpp"
#include "exact/population/changes.hpp"
#include "exact/population/populations.hpp"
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

void Interval::Needs::include(const Target& target) {
    cohort |= target.needs_means() && !target.at_start;
    if (!target.needs_threshold()) return;
    late_arrivals |= !target.at_start;
    longest_threshold = std::max(longest_threshold, target.threshold.within);
}

Interval::Interval(const Schedule& schedule, const Volumes& volumes, Count k,
                   const Populations& start, Needs needs)
    : volumes_(volumes),
      k_(k),
      rates_(schedule.rates(k)),
      length_(schedule.length(k)),
      longest_threshold_(needs.longest_threshold) {
    const Count positions = volumes.redrawn() ? answerable_positions(schedule) * 5 / 4 + 8 : 0;
    runs_.reserve(volumes.size());
    for (Count volume = 0; volume < volumes.size(); ++volume) {
        const Rates rates = volumes.rates(schedule, volume, k);
        const ForwardOptions plain = options_at(schedule, volumes, volume, positions);
        ForwardOptions options = plain;
        options.cohort = needs.cohort;
        options.late_span = needs.late_arrivals ? needs.longest_threshold : 0;
        const StateVector& population = at_volume(start, volume);
        runs_.push_back({rates, plain, population, pass(population, rates, length_, options)});
    }
    arrivals_.reserve(volumes.mixtures());
    for (Count mixture = 0; mixture < volumes.mixtures(); ++mixture) {
        arrivals_.push_back({volumes.by_customers(mixture, k)});
    }
}

// How far back in line an arrival could stand, and still be answered within a threshold.
Count Interval::answerable_positions(const Schedule& schedule) const {
    const double deadline = schedule.edge(k_ + 1) + longest_threshold_;
    double throughput = rates_.throughput();
    Count joining = 0;
    for (Count k = k_; (k = schedule.next_change(k, deadline)) != Schedule::none;) {
        if (k - k_ > schedule.intervals()) return 2 * max_count;
        throughput = std::max(throughput, schedule.rates(k).throughput());
        joining += schedule.change(k).joining();
    }
    return joining + most_events(throughput * longest_threshold_);
}

bool Interval::suits(const Schedule& schedule) const {
    const Count positions = runs_.front().options.exact_positions;
    return positions == unlimited || answerable_positions(schedule) <= positions;
}

Populations Interval::end(const Schedule& schedule) const {
    Populations ends;
    ends.reserve(runs_.size());
    for (const AtVolume& run : runs_) ends.push_back(run.solution.end);
    return inherited(std::move(ends), schedule, volumes_, k_ + 1);
}

Cohort Interval::cohort(Count mixture, bool at_start) const {
    const Volumes::Mixture& shares = arrivals_[mixture].shares;
    if (at_start) {
        const StateVector met = mixed(shares, [&](Count volume) { return runs_[volume].start; });
        return fresh_cohort(positions_met(without_lattice(met), rates_));
    }
    Cohort total;
    for (const auto [volume, weight] : shares) total.add(runs_[volume].solution.cohort, weight);
    return without_lattice(std::move(total), rates_);
}

Tally Interval::tally(const Schedule& schedule, Count mixture, bool at_start) {
    Arrivals& arrivals = arrivals_[mixture];
    if (!at_start && arrivals.tally) return *arrivals.tally;
    const auto of = [&](const AtVolume& run) {
        return tally_population(at_start ? run.start : run.solution.mean, rates_, schedule.model(),
                                length_, at_start ? Folded{} : run.solution.folded);
    };
    const Volumes::Mixture& by_time = volumes_.mixture(mixture);
    Tally total = by_time.size() == 1 ? of(runs_[by_time.front().volume]) : Tally{};
    for (std::size_t i = 0; by_time.size() > 1 && i < by_time.size(); ++i) {
        total.add(of(runs_[by_time[i].volume]), arrivals.shares[i].weight, by_time[i].weight);
    }
    if (!at_start) arrivals.tally = total;
    return total;
}

void Interval::add_threshold(Tally& tally, const Schedule& schedule, Count mixture,
                             const Threshold& threshold, bool at_start, double tolerance) {
    Arrivals& arrivals = arrivals_[mixture];
    tolerance = std::max(tolerance, fine_tolerance * volumes_.coarseness() / 5);
    tally_threshold(tally, threshold, rates_.abandon, [&](double within) {
        if (!at_start) return outcome(schedule, arrivals, within, tolerance);
        const Count last = schedule.interval_at(schedule.edge(k_) + within);
        return outcome_through(cohort(mixture, true).patient, schedule, k_, last, within);
    });
}

// A time by which every arrival has been answered for certain, if there is one below `limit`.
double Interval::longest_wait(const Schedule& schedule, const Arrivals& arrivals,
                              double limit) const {
    Count present = 0;
    for (const auto& share : arrivals.shares) {
        const StateVector end = without_lattice(runs_[share.volume].solution.end);
        present = std::max(present, number_in_system(end, rates_.servers).end());
    }
    double completions = mean_for_certain(present);
    double wait = length_;
    for (Count k = k_ + 1; wait < limit && !schedule.endless(k) && !schedule.unstaffed(); ++k) {
        if (k - k_ > most_changes_in_wait) refuse_long_waits();
        wait += schedule.length(k);
        completions -= schedule.rates(k).throughput() * schedule.length(k);
        if (completions <= 0) return wait;
    }
    return limit;
}

Outcome Interval::outcome(const Schedule& schedule, Arrivals& arrivals, double within,
                          double tolerance) {
    if (within > length_) within = std::min(within, longest_wait(schedule, arrivals, within));
    const auto [entry, is_new] = arrivals.unchanged.try_emplace(within);
    if (is_new) {
        double backlog = 0;  // which is all late
        for (const auto [volume, weight] : arrivals.shares) {
            backlog += weight * runs_[volume].solution.mean.deep.sum();
        }
        const StateVector met = mixed(arrivals.shares, [&](Count volume) {
            return positions_met(runs_[volume].solution.mean, rates_);
        });
        entry->second = outcome_held(met, rates_, within) + Outcome{backlog, 0};
    }
    return entry->second + effect_of_changes(schedule, arrivals, within, tolerance);
}

// Arrivals are indexed by their time before the end. Their deadlines pass one change after
// another as that time shrinks, and the integrand is smooth between those points.
Outcome Interval::effect_of_changes(const Schedule& schedule, Arrivals& arrivals, double within,
                                    double tolerance) {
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
            const LateArrival& arrival = late_arrival(arrivals, within, before_end, tolerance);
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

const Interval::LateArrival& Interval::late_arrival(Arrivals& arrivals, double within,
                                                    double before_end, double tolerance) {
    const std::array key{within, before_end, tolerance};
    if (const auto known = arrivals.late.find(key); known != arrivals.late.end()) {
        return known->second;
    }
    if (arrivals.late.size() >= most_remembered) arrivals.late.clear();
    StateVector met = mixed(arrivals.shares, [&](Count volume) {
        return positions_before_end(runs_[volume], before_end, tolerance);
    });
    StateVector positions = push(std::move(met), rates_, before_end);
    const Outcome unchanged = outcome_held(positions, rates_, within - before_end);
    return arrivals.late[key] = {std::move(positions), unchanged};
}

StateVector Interval::positions_before_end(AtVolume& run, double time, double tolerance) const {
    const ForwardSolution& solution = run.solution;
    if (time <= 0) return positions_met(solution.end, rates_);
    if (solution.late_positions.covers(time, tolerance / 3)) {
        StateVector positions{
            {solution.first_late_position, solution.late_positions.before_end(time)}, {}};
        positions.trim(1e-12);
        return positions;
    }
    if (time >= length_) return positions_met(run.start, rates_);
    auto& known = run.populations;
    if (known.size() >= most_remembered) known.erase(std::prev(known.end(), 2));
    const auto earlier = known.lower_bound(time);
    StateVector population =
        earlier == known.end()
            ? pass(run.start, run.rates, length_ - time, run.options).end
            : pass(earlier->second, run.rates, earlier->first - time, run.options).end;
    return positions_met(known[time] = std::move(population), rates_);
}

}  // namespace waitcast::exact
