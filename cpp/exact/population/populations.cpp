#include "exact/population/populations.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "exact/population/backlog.hpp"
#include "exact/population/changes.hpp"
#include "exact/population/overload.hpp"
#include "exact/population/start.hpp"
#include "exact/population/window.hpp"
#include "numerics/work_limit.hpp"

namespace waitcast::exact {
namespace {

// The schedule at the volume of its first day.
Schedule scaled(const Schedule& schedule, const Volumes& volumes, Count volume) {
    return schedule.scaled(volumes.factor(volume, 0));
}

Populations pass_intervals(const Schedule& schedule, const Volumes& volumes, Count first, Count end,
                           Populations populations) {
    for (Count k = first; k < end; ++k) {
        populations = pass_interval(schedule, volumes, k, populations);
    }
    return populations;
}

// The largest difference between two cumulative distributions of the number in system.
double largest_gap(const StateVector& one, const StateVector& other, Count servers) {
    StateRange difference = number_in_system(without_lattice(one), servers);
    difference.add(number_in_system(without_lattice(other), servers), -1);
    double largest = 0, gap = 0;
    for (double value : difference.values) largest = std::max(largest, std::abs(gap += value));
    return largest;
}

// Calls visit(i, k, populations) for each times[i], earliest first, with the interval k in force.
template <class Visit>
void visit_populations(const Schedule& schedule, const Volumes& volumes,
                       std::span<const double> times, Visit&& visit) {
    std::vector<Count> order(times.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](Count i) { return times[i]; });

    check_size(schedule, volumes);
    const WorkLimit limit((schedule.intervals() + std::ssize(times)) * volumes.size());
    Count k = 0;
    double now = 0;
    Populations populations = populations_after(starting_populations(schedule, volumes),
                                                schedule.model(), schedule.change(0));
    const auto pass_until = [&](double time) {
        if (time > now) populations = pass(populations, schedule, volumes, k, time - now);
        now = std::max(now, time);
    };
    for (Count i : order) {
        for (const Count last = schedule.interval_at(times[i]); k < last;) {
            pass_until(schedule.edge(k + 1));
            populations = inherited(std::move(populations), schedule, volumes, ++k);
            populations = populations_after(populations, schedule.model(), schedule.change(k));
        }
        pass_until(times[i]);
        visit(i, k, populations);
    }
}

}  // namespace

ForwardOptions options_at(const Schedule& schedule, const Volumes& volumes, Count volume,
                          Count positions) {
    const Model& model = schedule.model();
    const bool may_lump = volumes.redrawn() && model.abandon_rate == 0 &&
                          model.capacity == unlimited && !model.counts_displaced();
    return {.coarseness = volumes.coarseness(volume),
            .exact_positions = may_lump ? positions : unlimited};
}

Populations populations_after(const Populations& before, const Model& model, const Change& change) {
    Populations after;
    after.reserve(before.size());
    for (const StateVector& each : before) after.push_back(population_after(each, model, change));
    return after;
}

Populations inherited(Populations ends, const Schedule& schedule, const Volumes& volumes, Count k) {
    if (!volumes.redraws_at(schedule, k)) return ends;
    return {mixture_of(ends, volumes.mixture(Volumes::average))};
}

Populations pass(const Populations& start, const Schedule& schedule, const Volumes& volumes,
                 Count k, double duration) {
    Populations ends;
    ends.reserve(volumes.size());
    for (Count volume = 0; volume < volumes.size(); ++volume) {
        ends.push_back(pass(at_volume(start, volume), volumes.rates(schedule, volume, k), duration,
                            options_at(schedule, volumes, volume))
                           .end);
    }
    return ends;
}

Populations pass_interval(const Schedule& schedule, const Volumes& volumes, Count k,
                          const Populations& before) {
    const Populations start = populations_after(before, schedule.model(), schedule.change(k));
    return inherited(pass(start, schedule, volumes, k, schedule.length(k)), schedule, volumes,
                     k + 1);
}

Populations starting_populations(const Schedule& schedule, const Volumes& volumes) {
    if (schedule.start().kind == Start::observed) return {starting_population(schedule)};
    if (schedule.periodic() && volumes.redrawn()) {
        check_periodic_regime(schedule);
        Populations guess = warmed_up(schedule, volumes);
        if (warm_up(schedule).is_enough) return guess;
        return periodic_populations(schedule, volumes, std::move(guess));
    }
    Populations starts;
    for (Count volume = 0; volume < volumes.size(); ++volume) {
        starts.push_back(starting_population(scaled(schedule, volumes, volume)));
    }
    return starts;
}

Populations warmed_up(const Schedule& schedule, const Volumes& volumes) {
    return pass_intervals(schedule, volumes, warm_up(schedule).first, schedule.intervals(),
                          {{StateRange::point(0), {}}});
}

Populations periodic_populations(const Schedule& schedule, const Volumes& volumes,
                                 Populations guess) {
    if (volumes.redrawn()) {
        const auto laps = [&](const StateVector& start, Count count) {
            return pass_intervals(schedule, volumes, 0, count * schedule.intervals(), {start})[0];
        };
        return {periodic_population(schedule, guess.front(), laps, volumes.coarseness())};
    }
    Populations starts;
    for (Count volume = 0; volume < volumes.size(); ++volume) {
        starts.push_back(
            periodic_population(scaled(schedule, volumes, volume), at_volume(guess, volume)));
    }
    return starts;
}

// Where each day draws afresh, a run of the busiest days is too unlikely to count.
void check_size(const Schedule& schedule, const Volumes& volumes) {
    if (volumes.redrawn()) return check_size(schedule);
    double busiest = 0;
    for (Count volume = 0; volume < volumes.size(); ++volume) {
        busiest = std::max(busiest, volumes.factor(volume, 0));
    }
    check_size(schedule.scaled(busiest));
}

std::vector<StateVector> populations_at(const Schedule& schedule, std::span<const double> times,
                                        const ForecastError& error, bool as_met) {
    std::vector<StateVector> averages(times.size());
    refine(schedule, error, [&](const Volumes& volumes) {
        double gap = 0;
        visit_populations(schedule, volumes, times, [&](Count i, Count k, const Populations& each) {
            StateVector average = mixture_of(each, volumes.mixture(Volumes::average));
            if (each.size() > 1) {
                const StateVector check = mixture_of(each, volumes.mixture(volumes.mixtures() - 1));
                gap = std::max(gap, largest_gap(average, check, schedule.servers(k)));
                if (as_met) average = mixture_of(each, volumes.by_customers(Volumes::average, k));
            }
            averages[i] = without_lattice(std::move(average));
        });
        return gap;
    });
    return averages;
}

std::vector<StateRange> distributions(const Schedule& schedule, std::span<const double> times,
                                      const ForecastError& error) {
    std::vector<StateRange> numbers;
    for (StateVector& population : populations_at(schedule, times, error, false)) {
        const Count servers = schedule.servers(schedule.interval_at(times[numbers.size()]));
        numbers.push_back(number_in_system(std::exchange(population, {}), servers));
    }
    return numbers;
}

}  // namespace waitcast::exact
