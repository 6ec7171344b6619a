// Solves on grids whose steps halve, and extrapolates the last three to a step of 0 (Richardson).

#include "exact/patience/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "exact/patience/offered_wait.hpp"
#include "exact/population/overload.hpp"
#include "exact/population/start.hpp"
#include "exact/population/steady.hpp"
#include "model/monitor.hpp"
#include "model/no_regime.hpp"

namespace waitcast::exact {
namespace {

constexpr double most_refining_work = 2e8;  // A grid that took more is not refined again.
constexpr double nobody = 1e-9;             // A smaller share answered is rounding noise.

double real(Count count) { return static_cast<double>(count); }

// The greatest common divisor, or some length below `least` if it is shorter than that.
double common_length(double one, double other, double least) {
    while (other >= least) one = std::exchange(other, std::abs(std::remainder(one, other)));
    return other < 1e-9 * least ? one : 0;
}

// A queue's distribution changes over about the square root of its servers in events, unless an
// overload drives it faster. Where it costs little, the edges and the threshold fall on the grid.
double coarsest_step(const Schedule& schedule, const Threshold& threshold) {
    const Model& model = schedule.model();
    double pace = 0, steps = 0, shortest = infinity;
    double busiest = real(schedule.start().present);
    for (Count k = 0; k < schedule.intervals(); ++k) {
        busiest = std::max(busiest, 2 * model.arrival_rate[k] / model.service_rate[k] + 4);
    }
    for (Count k = 0; k < schedule.intervals(); ++k) {
        const Rates rates = schedule.rates(k);
        const double throughput = std::min(real(rates.servers), busiest) * rates.service;
        const double leaving = rates.service + std::min(rates.abandon, throughput);
        const double spread = std::sqrt(throughput * leaving);
        pace = std::max({pace, spread, (rates.arrival - throughput) / 2});
        shortest = std::min(shortest, schedule.length(k));
    }
    const double step = std::min(1 / pace, schedule.edge(schedule.intervals()));
    double unit = schedule.length(0);
    for (Count k = 0; k < schedule.intervals(); ++k) {
        if (unit > 0) unit = common_length(unit, schedule.length(k), std::min(step / 3, shortest));
        steps += schedule.length(k) / step;
    }
    if (7 * steps * 30 > most_grid_work) refuse_grid_work();
    if (unit < step / 64) return step;
    const double finer = common_length(unit, threshold.within, step / 2);
    if (finer > 0) unit = finer;
    return unit / std::ceil(unit / step * 0.85);
}

bool is_on_grid(const Schedule& schedule, double within, double step) {
    const auto is_whole = [&](double time) {
        return std::abs(std::remainder(time, step)) < 1e-6 * step;
    };
    for (Count k = 0; k < schedule.intervals(); ++k) {
        if (!is_whole(schedule.length(k))) return false;
    }
    return is_whole(within);
}

void check_regime(const Schedule& schedule, const Patience& patience) {
    const Schedule staying = schedule.scaled(patience.mean < infinity ? 1 : patience.survival(0));
    // Where everyone leaves in the end, the mean patience does not tell how long the queue gets.
    if (schedule.periodic() && patience.mean == infinity) check_periodic_regime(staying);
    if (schedule.start().kind == Start::steady && !has_steady_state(staying.rates(0))) {
        refuse_steady_start();
    }
    check_size(staying);
}

// The integral of a function that never rises, between two points at which it is known.
template <class Function>
double falling_area(Function&& at, double from, double to, double first, double last,
                    double tolerance) {
    const double middle = (from + to) / 2, between = at(middle);
    const double bend = std::abs(first + last - 2 * between);
    if ((bend * 10 + (first - last) * 1e-3) * (to - from) <= tolerance) {
        return (first + 4 * between + last) / 6 * (to - from);
    }
    Monitor::poll();
    return falling_area(at, from, middle, first, between, tolerance) +
           falling_area(at, middle, to, between, last, tolerance);
}

// With no server ever, everyone waits out their patience, and the number waiting is Poisson.
std::vector<Tally> unstaffed(const Schedule& schedule, const Patience& patience,
                             const Threshold& threshold, double tolerance) {
    const Count intervals = schedule.intervals();
    const FateTable table(patience, threshold, std::min(patience.mean, schedule.length(0)) / 16,
                          tolerance);
    const auto& rates = schedule.model().arrival_rate;
    const double present = real(schedule.start().present);
    const double earlier_rate = schedule.start().kind == Start::steady ? rates[0] : 0;
    const auto waited = [&](double time) { return patience.limited_mean(time); };
    std::vector<Tally> tallies(intervals);
    for (Count k = 0; k < intervals; ++k) {
        Monitor::poll();
        Tally& tally = tallies[k];
        const double length = schedule.length(k), edge = schedule.edge(k);
        tally.offered = tally.admitted = tally.delayed = tally.late = 1;
        tally.abandoned = patience.mean < infinity ? 1 : 1 - patience.survival(0);
        tally.abandoned_early = 1 - patience.survival(threshold.early);
        tally.potential_wait = infinity;
        tally.actual_wait = patience.mean;
        tally.length = length;
        tally.queue_time += present * (waited(edge + length) - waited(edge));
        if (earlier_rate > 0) {
            const double gone = table.rectangle(edge, length, 0)[fate::actual_wait];
            tally.queue_time += earlier_rate * length * (patience.mean - gone);
        }
        if (rates[k] == 0) continue;
        double counted = length / 2 * table.triangle(length)[fate::answered];  // per arrival
        tally.queue_time += rates[k] * length * counted;
        const Count end =
            schedule.periodic() ? k + 1 + std::max<Count>(intervals, 10'000) : intervals;
        for (Count m = k + 1; m < end && counted < patience.mean * (1 - 1e-10); ++m) {
            const double gap = schedule.edge(m) - edge - length, span = schedule.length(m);
            const double time = span * table.rectangle(gap, length, span)[fate::answered];
            tallies[m % intervals].queue_time += rates[k] * length * time;
            counted += time;
        }
        if (!schedule.periodic()) continue;
        // What lasts for so many periods is spread evenly over one.
        const double rest =
            rates[k] * length * (patience.mean - counted) / schedule.edge(intervals);
        for (Count m = 0; m < intervals; ++m) tallies[m].queue_time += rest * schedule.length(m);
    }
    if (schedule.periodic()) return tallies;

    const double horizon = schedule.edge(intervals);
    const auto somebody_waits = [&](double time) {
        double mean = earlier_rate > 0 ? earlier_rate * (patience.mean - waited(time)) : 0;
        for (Count k = 0; k < intervals; ++k) {
            mean +=
                rates[k] * (waited(time - schedule.edge(k)) - waited(time - schedule.edge(k + 1)));
        }
        return 1 - std::exp(-mean) * std::pow(1 - patience.survival(time), present);
    };
    double& clearing = tallies.back().clearing_time;
    if (patience.mean == infinity) {
        clearing = somebody_waits(horizon) > 0 ? infinity : 0;
        return tallies;
    }
    for (double from = horizon, span = patience.mean; somebody_waits(from) > 1e-10; span *= 2) {
        clearing += falling_area(somebody_waits, from, from + span, somebody_waits(from),
                                 somebody_waits(from + span), 1e-7 * patience.mean);
        from += span;
    }
    return tallies;
}

// The size against which a field's error is judged.
double scale_of(double Tally::* field, const Tally& tally, double service_time) {
    double unit = 1;
    if (field == &Tally::potential_wait || field == &Tally::actual_wait ||
        field == &Tally::answered_wait || field == &Tally::clearing_time) {
        unit = service_time;
    } else if (field == &Tally::busy_time || field == &Tally::queue_time ||
               field == &Tally::overtime || field == &Tally::work_left) {
        // An interval that is a mere instant has too little time to be judged against it.
        unit = std::max({tally.server_time, tally.length, service_time / 10});
    }
    return std::max(unit, std::abs(tally.*field));
}

// Each pair of grids gives a result without the squared step. A quarter of their difference
// overstates the error of a smooth problem, and still covers the cubic terms that changes of
// staffing leave.
EstimatedTallies extrapolated(const Schedule& schedule, const std::vector<Tally>& coarse,
                              const std::vector<Tally>& middle, const std::vector<Tally>& fine) {
    EstimatedTallies result{fine, 0};
    for (Count k = 0; k < schedule.intervals(); ++k) {
        Tally& tally = result.tallies[k];
        for (const auto& [name, field] : tally_fields) {
            const double first = middle[k].*field + (middle[k].*field - coarse[k].*field) / 3;
            const double second = fine[k].*field + (fine[k].*field - middle[k].*field) / 3;
            tally.*field = std::max(second + (second - first) / 15, 0.0);
            const double scale = scale_of(field, fine[k], 1 / schedule.rates(k).service);
            const double error = std::abs(second - first) / 4 / scale;
            result.error = std::isnan(error) ? infinity : std::max(result.error, error);
        }
        tally.length = schedule.length(k);
        tally.server_time = tally.length * real(schedule.servers(k));
        if (tally.answered < nobody)
            tally.answered = tally.answered_in_time = tally.answered_wait = 0;
    }
    return result;
}

}  // namespace

EstimatedTallies evaluate_any_patience(const Schedule& schedule, const simulation::Law& law,
                                       const Threshold& threshold, double tolerance) {
    const Patience patience{law, 1 / schedule.model().abandon_rate};
    check_regime(schedule, patience);
    if (schedule.unstaffed())
        return {unstaffed(schedule, patience, threshold, tolerance), tolerance / 10};

    const double step = coarsest_step(schedule, threshold);
    const FateTable table(patience, threshold, step, tolerance);
    // A jump within a cell errs erratically, whether it is the patience's or the threshold's.
    const double margin =
        (is_on_grid(schedule, threshold.within, step) ? 1 : 2.5) + 6 * table.largest_jump();
    double last_error = 0;
    std::vector<Tally> coarse, middle;
    for (Count parts = 1;; parts *= 2) {
        GridSolution fine = solve_on_grid(schedule, patience, table, {step, parts});
        Monitor::report(real(parts) / real(parts + 4));
        if (!coarse.empty()) {
            EstimatedTallies result = extrapolated(schedule, coarse, middle, fine.tallies);
            result.error *= margin;
            // No error falls faster than the cube of the step, but by a chance agreement.
            const double expected = std::exchange(last_error, result.error) / 8;
            result.error = std::max(result.error, expected) + table.bias();
            if (result.error <= tolerance || fine.work > most_refining_work) return result;
        }
        coarse = std::exchange(middle, std::move(fine.tallies));
    }
}

}  // namespace waitcast::exact
