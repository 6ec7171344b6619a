#include "networks/orbit.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/overload.hpp"
#include "model/errors.hpp"
#include "networks/orbit_moments.hpp"

namespace waitcast::networks {
namespace {

constexpr double steps_per_time_scale = 6;
constexpr double most_steps = 24;      // in one interval
constexpr double ticks_per_step = 16;  // A strong drift cuts a step down to one tick.
constexpr double most_smear = 0.25;
constexpr Count most_warm_up = 20'000;   // intervals
constexpr double settled_change = 1e-7;  // of a mean, in one round

// An implicit step adds the square of its drift to the variance: keep that below what chance adds.
double longest_step(const OrbitMoments& moments, const Rates& rates, const Redialling& redialling) {
    double served = 0, lost = 0, redials = 0;
    for (Count n = moments.first; n < moments.end(); ++n) {
        const StateMoments& state = moments.states[n - moments.first];
        const Count busy = std::min(n, rates.servers);
        served += state.chance * rates.service * static_cast<double>(busy);
        lost += state.chance * rates.abandon * static_cast<double>(n - busy);
        redials += state.orbit * redialling.rate;
        if (n < rates.capacity) continue;
        lost += state.chance * rates.arrival + state.orbit * redialling.rate;
    }
    const auto allowed = [](double in, double out) {
        const double squared = (in - out) * (in - out);
        return squared > 0 ? most_smear * (in + out) / squared : infinity;
    };
    return std::min(allowed(rates.arrival + redials, served + lost),
                    allowed(redialling.probability * lost, redials));
}

// Advances the moments through a time at these rates, and gives their average over that time.
// `staying_on` servers stay on until relieved, as they would on average if all were busy.
OrbitMoments pass(OrbitMoments& moments, double& staying_on, const Rates& rates,
                  const Redialling& redialling, double length) {
    const double pace = std::max({rates.service, rates.abandon, redialling.rate / 2});
    const double steps =
        std::clamp(std::ceil(steps_per_time_scale * length * pace), 1.0, most_steps);
    const auto on_duty = static_cast<double>(rates.servers);
    const double tick = length / (steps * ticks_per_step);
    OrbitMoments mean{moments.first, {}};
    for (double left = steps * ticks_per_step; left > 0;) {
        const double ticks = std::clamp(std::floor(longest_step(moments, rates, redialling) / tick),
                                        1.0, std::min(left, ticks_per_step));
        const double span = ticks * tick, before = staying_on;
        staying_on =
            std::max((on_duty + staying_on) * std::exp(-rates.service * span) - on_duty, 0.0);
        Rates working = rates;
        if (staying_on > 0) working.servers += std::llround((before + staying_on) / 2);
        moments.step(working, redialling, span);
        mean.add(moments, span / length);
        left -= ticks;
    }
    return mean;
}

Feedback feedback(const OrbitMoments& mean, const Rates& rates, const Redialling& redialling,
                  const Threshold& threshold) {
    const std::vector<Outcome> met = outcomes(rates, threshold, mean.first, mean.end());
    std::vector<double> weights(mean.states.size());
    const auto seen = [&](double StateMoments::* by) {
        std::ranges::transform(mean.states, weights.begin(), by);
        return average(met, weights);
    };
    Feedback result{};
    result.redial_rate = redialling.rate * mean.mean_orbit();
    result.first_call = seen(&StateMoments::chance);
    result.redial = result.redial_rate > 0 ? seen(&StateMoments::orbit) : result.first_call;
    result.poisson = seen(&StateMoments::poisson);
    for (Count n = mean.first; n < mean.end(); ++n) {
        const StateMoments& state = mean.states[n - mean.first];
        const auto busy = static_cast<double>(std::min(n, rates.servers));
        const double waiting = static_cast<double>(n) - busy;
        result.busy += busy * state.chance;
        result.poisson_busy += busy * state.poisson;
        result.waiting += waiting * state.chance;
        result.poisson_waiting += waiting * state.poisson;
    }
    return result;
}

// The mean number of servers who must stay on after a change, when `staying_on` did before it.
double displaced(const OrbitMoments& moments, double staying_on, const Change& change) {
    const double working = static_cast<double>(change.before) + staying_on;
    double mean = 0;
    for (Count n = std::max(moments.first, change.after); n < moments.end(); ++n) {
        const double busy = std::min(static_cast<double>(n), working);
        mean += std::max(busy - static_cast<double>(change.after), 0.0) *
                moments.states[n - moments.first].chance;
    }
    return mean;
}

// Repeats `round` until it no longer changes the moments.
template <class Round>
void settle(const OrbitMoments& moments, Count most_rounds, Round&& round) {
    const auto same = [](double a, double b) {
        return std::abs(a - b) <= settled_change * (1 + a);
    };
    for (Count i = 0; i < most_rounds; ++i) {
        const double present = moments.mean_present(), orbit = moments.mean_orbit();
        round();
        if (same(present, moments.mean_present()) && same(orbit, moments.mean_orbit())) return;
    }
    throw NoRegimeError("redials-unsettled",
                        "The redials do not settle to a steady or periodic state. Use "
                        "{@start=empty}, more {#servers} or a lower {@retry_probability}.");
}

}  // namespace

std::vector<Feedback> follow_orbit(const Schedule& schedule, const Redialling& redialling,
                                   const Threshold& threshold) {
    OrbitMoments moments{schedule.start().present, {{.chance = 1, .poisson = 1}}};
    double staying_on = 0;
    if (schedule.start().kind == Start::steady) {
        const Rates rates = schedule.rates(0);
        const double span = most_steps * std::max(1 / rates.service, 1 / redialling.rate);
        settle(moments, most_warm_up / 10,
               [&] { pass(moments, staying_on, rates, redialling, span); });
    }
    std::vector<Feedback> result(schedule.intervals());
    const auto round = [&] {
        for (Count k = 0; k < schedule.intervals(); ++k) {
            const Change change = schedule.change(k);
            if (schedule.model().shift_end == ShiftEnd::finish) moments.finish(change);
            if (schedule.model().shift_end == ShiftEnd::handoff) {
                staying_on = displaced(moments, staying_on, change);
            }
            const Rates rates = schedule.rates(k);
            const OrbitMoments mean =
                pass(moments, staying_on, rates, redialling, schedule.length(k));
            result[k] = feedback(mean, rates, redialling, threshold);
        }
    };
    if (schedule.periodic()) {
        exact::check_periodic_regime(schedule);  // Redials only lengthen the queue.
        settle(moments, std::max<Count>(most_warm_up / schedule.intervals(), 50), round);
    } else {
        round();
    }
    return result;
}

}  // namespace waitcast::networks
