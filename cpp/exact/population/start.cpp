#include "exact/population/start.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/changes.hpp"
#include "exact/population/forward.hpp"
#include "exact/population/overload.hpp"
#include "exact/population/steady.hpp"
#include "exact/population/window.hpp"
#include "model/errors.hpp"
#include "model/no_regime.hpp"
#include "numerics/anderson.hpp"
#include "numerics/counts.hpp"

namespace waitcast::exact {
namespace {

constexpr double usually_settled = 3e-10;
constexpr Count most_warm_up_intervals = 3'000'000;

StateVector pass_intervals(const Schedule& schedule, Count first, Count end,
                           StateVector population) {
    for (Count k = first; k < end; ++k) population = pass_interval(schedule, k, population);
    return population;
}

StateVector steady_start(const Schedule& schedule) {
    const Rates rates = schedule.rates(0);
    if (!has_steady_state(rates)) {
        refuse_steady_start();
    }
    if (balance(rates) > max_count) refuse_customers();
    return {steady_population(rates), {}};
}

}  // namespace

StateVector pass_interval(const Schedule& schedule, Count k, const StateVector& before) {
    StateVector start = population_after(before, schedule.model(), schedule.change(k));
    return pass(std::move(start), schedule.rates(k), schedule.length(k)).end;
}

WarmUp warm_up(const Schedule& schedule) {
    // Two runs that differ by a customer agree once that customer has left, in whatever state.
    const Model& model = schedule.model();
    Count first = schedule.intervals();
    double stays = 0, slowest_stays = 0;  // mean times in the system
    while (first > 0 && stays < (model.abandon_rate > 0 ? 40 : 100)) {
        const Rates rates = schedule.rates(--first);
        const double rate = std::min(rates.service, rates.abandon > 0 ? rates.abandon : infinity);
        const double displaced = model.counts_displaced() ? rates.displaced : infinity;
        stays += rate * schedule.length(first);
        slowest_stays += std::min({rate, rates.abandon, displaced}) * schedule.length(first);
    }
    return {first, slowest_stays >= 40};
}

StateVector warmed_up(const Schedule& schedule) {
    return pass_intervals(schedule, warm_up(schedule).first, schedule.intervals(),
                          {StateRange::point(0), {}});
}

StateVector starting_population(const Schedule& schedule) {
    const Start& start = schedule.start();
    if (start.kind == Start::observed) return {StateRange::point(start.present), {}};
    if (start.kind == Start::steady) return steady_start(schedule);
    check_periodic_regime(schedule);
    StateVector guess = warmed_up(schedule);
    return warm_up(schedule).is_enough ? guess : periodic_population(schedule, std::move(guess));
}

StateVector periodic_population(const Schedule& schedule, StateVector guess) {
    const auto laps = [&](const StateVector& start, Count count) {
        return pass_intervals(schedule, 0, count * schedule.intervals(), start);
    };
    return periodic_population(schedule, std::move(guess), laps, 1);
}

StateVector periodic_population(const Schedule& schedule, StateVector guess,
                                const std::function<StateVector(const StateVector&, Count)>& laps,
                                double coarseness) {
    StateVector standing{standing_queue(schedule), {}};
    if (!standing.empty() && standing.distance(guess) > 1) guess = std::move(standing);
    const Count intervals = schedule.intervals();
    const double settled = usually_settled * coarseness;
    Count budget = std::max(most_warm_up_intervals / (coarseness > 1 ? 30 : 1), 20 * intervals);
    // A patient queue's long tail weighs on its means, and settles last. It gets some further
    // rounds, but not a stricter test, which rounding might never pass.
    int spare_rounds =
        schedule.model().abandon_rate == 0 && coarseness == 1 ? 2 * Anderson::memory : 0;
    // Where the queue forgets slowly, extrapolation over many periods at once does best.
    for (Count periods = 1;; periods *= 2) {
        Anderson anderson;
        for (int round = 0; round < Anderson::memory; ++round) {
            if ((budget -= periods * intervals) < 0) {
                throw LimitError(
                    "periodic-start-unsettled",
                    "The periodic regime was not found: the queue is so close to overload that it "
                    "takes too many periods to settle. Use {@start=empty}, or add {#servers}.");
            }
            StateVector image = laps(guess, periods);
            if (round == 0 && periods == 1 && image.distance(guess) < settled / 20) return image;
            StateVector next = anderson.next(guess, image);
            const double change = std::max(next.distance(guess), image.distance(guess));
            if (round > 0 && change < settled && (change < settled / 100 || --spare_rounds < 0))
                return image;
            guess = std::move(next);
        }
    }
}

void check_size(const Schedule& schedule) {
    auto present = static_cast<double>(schedule.start().present);
    for (Count k = 0; k < schedule.intervals(); ++k) {
        const Rates rates = schedule.rates(k);
        const double length = schedule.length(k);
        // Departures are at most those of either line that bounds their piecewise linear rate.
        const auto relaxed = [&](double inflow, double rate) {
            return present * std::exp(-rate * length) + inflow * discounted(length, rate);
        };
        const double fastest = std::max({rates.service, rates.abandon, rates.displaced});
        const double queued = relaxed(rates.arrival - rates.throughput(), rates.abandon);
        present = std::max(relaxed(rates.arrival, fastest), queued);
        present -= static_cast<double>(schedule.change(k + 1).leaving);
        present = std::clamp(present, 0.0, static_cast<double>(rates.capacity));
        if (present > max_count) refuse_customers();
    }
}

}  // namespace waitcast::exact
