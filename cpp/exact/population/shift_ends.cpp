#include "exact/population/shift_ends.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/changes.hpp"
#include "exact/population/clearing.hpp"
#include "exact/population/displaced.hpp"
#include "exact/population/forward.hpp"
#include "exact/population/start.hpp"
#include "numerics/counts.hpp"

namespace waitcast::exact {

void ShiftEnds::record(Count k, const StateVector& before) {
    const Model& model = schedule_.model();
    const Change change = schedule_.change(k);
    if (model.shift_end == ShiftEnd::finish) {
        busy_leavers_.push_back(busy_leavers(before, change));
    } else if (!model.counts_displaced() && model.abandon_rate > 0) {
        StateRange& busiest = busiest_.emplace_back(before.line.slice(change.after, change.before));
        const double all_busy = before.line.sum(change.before, unlimited);
        if (all_busy > 0) busiest.add(StateRange::point(change.before), all_busy);
    }
}

void ShiftEnds::complete(std::vector<Tally>& tallies, const StateVector& end) const {
    const Count intervals = schedule_.intervals();
    if (!busy_leavers_.empty()) add_overtime(tallies);
    const Count undisturbed = busiest_.empty() ? intervals : add_displaced(tallies);
    if (schedule_.periodic()) return;

    const Model& model = schedule_.model();
    const StateVector last_crew_meets =
        model.shift_end == ShiftEnd::handoff && undisturbed < intervals
            ? end_with_displaced(undisturbed)
            : population_after(end, model, schedule_.change(intervals));
    const Clearing clearing =
        clearing_of(last_crew_meets, schedule_.rates(intervals), model.shift_end);
    tallies.back().work_left += clearing.work;
    tallies.back().clearing_time = clearing.time;
}

// The displaced are not waiting, so the clearing needs them counted apart after all: from interval
// `first` on.
StateVector ShiftEnds::end_with_displaced(Count first) const {
    Model apart = schedule_.model();
    apart.serves_as_fast_as_they_leave = false;
    StateVector population = starting_population(schedule_);
    for (Count k = 0; k < first; ++k) population = pass_interval(schedule_, k, population);
    for (Count k = first; k < schedule_.intervals(); ++k) {
        population = population_after(population, apart, schedule_.change(k));
        population = pass(std::move(population), schedule_.rates(k), schedule_.length(k)).end;
    }
    return population_after(population, apart, schedule_.change(schedule_.intervals()));
}

void ShiftEnds::add_overtime(std::vector<Tally>& tallies) const {
    double working = 0;
    double services = 0;  // mean service times in the horizon
    const auto lap = [&] {
        for (Count k = 0; k < schedule_.intervals(); ++k) {
            const double rate = schedule_.rates(k).service;
            const double length = schedule_.length(k);
            working += busy_leavers_[k];
            tallies[k].overtime = working * discounted(length, rate);
            working *= std::exp(-rate * length);
            services += rate * length;
        }
    };
    lap();
    if (!schedule_.periodic()) {
        tallies.back().work_left = working / schedule_.rates(schedule_.intervals()).service;
        return;
    }
    working /= -std::expm1(-services);  // with what is left from all earlier periods
    lap();
}

Count ShiftEnds::add_displaced(std::vector<Tally>& tallies) const {
    const Count intervals = schedule_.intervals();
    const Count first = schedule_.periodic() ? schedule_.peak() : 0;
    Displaced displaced;
    Count undisturbed = 0;
    for (Count i = 0; i < intervals; ++i) {
        const Count k = (first + i) % intervals;
        displaced.change(schedule_.change(k), busiest_[k]);
        const Rates rates = schedule_.rates(k);
        const double leaving = std::max(displaced.pass(rates, schedule_.length(k)), 0.0);
        Tally& tally = tallies[k];
        if (schedule_.model().shift_end == ShiftEnd::preempt) {
            tally.interrupted_abandonments = leaving;
        } else {  // They were being served, not waiting.
            tally.overtime = leaving / rates.service;
            tally.queue_time = std::max(tally.queue_time - tally.overtime, 0.0);
        }
        if (displaced.chance() < 1e-12) undisturbed = k + 1;
    }
    return undisturbed;
}

}  // namespace waitcast::exact
