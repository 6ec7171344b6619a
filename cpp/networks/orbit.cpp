#include "networks/orbit.hpp"

#include <algorithm>
#include <cmath>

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
double longest_step(const OrbitMoments& crowd, const Rates& rates, const Redialling& redialling) {
    double served = 0, lost = 0, redials = 0;
    for (Count n = crowd.first; n < crowd.end(); ++n) {
        const StateMoments& level = crowd.levels[n - crowd.first];
        const Count busy = std::min(n, rates.servers);
        served += level.chance * rates.service * static_cast<double>(busy);
        lost += level.chance * rates.abandon * static_cast<double>(n - busy);
        redials += level.orbit * redialling.rate;
        if (n < rates.capacity) continue;
        lost += level.chance * rates.arrival + level.orbit * redialling.rate;
    }
    const auto allowed = [](double in, double out) {
        const double squared = (in - out) * (in - out);
        return squared > 0 ? most_smear * (in + out) / squared : infinity;
    };
    return std::min(allowed(rates.arrival + redials, served + lost),
                    allowed(redialling.probability * lost, redials));
}

// Moves the crowd through a time at these rates, and gives its average over that time.
// `handing` servers stay on until relieved, as they would on average if all were busy.
OrbitMoments pass(OrbitMoments& crowd, double& handing, const Rates& rates,
                  const Redialling& redialling, double length) {
    const double pace = std::max({rates.service, rates.abandon, redialling.rate / 2});
    const double steps =
        std::clamp(std::ceil(steps_per_time_scale * length * pace), 1.0, most_steps);
    const auto on_duty = static_cast<double>(rates.servers);
    const double tick = length / (steps * ticks_per_step);
    OrbitMoments mean{crowd.first, {}};
    for (double left = steps * ticks_per_step; left > 0;) {
        const double ticks = std::clamp(std::floor(longest_step(crowd, rates, redialling) / tick),
                                        1.0, std::min(left, ticks_per_step));
        const double span = ticks * tick, before = handing;
        handing = std::max((on_duty + handing) * std::exp(-rates.service * span) - on_duty, 0.0);
        Rates working = rates;
        if (handing > 0) working.servers += std::llround((before + handing) / 2);
        crowd.step(working, redialling, span);
        mean.add(crowd, span / length);
        left -= ticks;
    }
    return mean;
}

Feedback feedback(const OrbitMoments& mean, const Rates& rates, const Redialling& redialling,
                  const Threshold& threshold) {
    const std::vector<Outcome> met = outcomes(rates, threshold, mean.first, mean.end());
    std::vector<double> weights(mean.levels.size());
    const auto seen = [&](double StateMoments::* by) {
        std::ranges::transform(mean.levels, weights.begin(), by);
        return average(met, weights);
    };
    Feedback result{};
    result.redial_rate = redialling.rate * mean.mean_orbit();
    result.first_call = seen(&StateMoments::chance);
    result.redial = result.redial_rate > 0 ? seen(&StateMoments::orbit) : result.first_call;
    result.poisson = seen(&StateMoments::poisson);
    for (Count n = mean.first; n < mean.end(); ++n) {
        const StateMoments& level = mean.levels[n - mean.first];
        const auto busy = static_cast<double>(std::min(n, rates.servers));
        const double waiting = static_cast<double>(n) - busy;
        result.busy += busy * level.chance;
        result.poisson_busy += busy * level.poisson;
        result.waiting += waiting * level.chance;
        result.poisson_waiting += waiting * level.poisson;
    }
    return result;
}

// The mean number of servers who must stay on after a change, when `handing` did before it.
double displaced(const OrbitMoments& crowd, double handing, const Change& change) {
    const double working = static_cast<double>(change.before) + handing;
    double mean = 0;
    for (Count n = std::max(crowd.first, change.after); n < crowd.end(); ++n) {
        const double busy = std::min(static_cast<double>(n), working);
        mean += std::max(busy - static_cast<double>(change.after), 0.0) *
                crowd.levels[n - crowd.first].chance;
    }
    return mean;
}

// Repeats `round` until it leaves the crowd as it found it.
template <class Round>
void settle(const OrbitMoments& crowd, Count most_rounds, Round&& round) {
    const auto same = [](double a, double b) {
        return std::abs(a - b) <= settled_change * (1 + a);
    };
    for (Count i = 0; i < most_rounds; ++i) {
        const double present = crowd.mean_present(), orbit = crowd.mean_orbit();
        round();
        if (same(present, crowd.mean_present()) && same(orbit, crowd.mean_orbit())) return;
    }
    throw NoRegimeError("redials-unsettled",
                        "The redials do not settle to a steady or periodic level. Use "
                        "{@start=empty}, more {#servers} or a lower {@retry_probability}.");
}

}  // namespace

std::vector<Feedback> follow_orbit(const Schedule& schedule, const Redialling& redialling,
                                   const Threshold& threshold) {
    OrbitMoments crowd{schedule.start().present, {{.chance = 1, .poisson = 1}}};
    double handing = 0;
    if (schedule.start().kind == Start::steady) {
        const Rates rates = schedule.rates(0);
        const double span = most_steps * std::max(1 / rates.service, 1 / redialling.rate);
        settle(crowd, most_warm_up / 10, [&] { pass(crowd, handing, rates, redialling, span); });
    }
    std::vector<Feedback> result(schedule.intervals());
    const auto round = [&] {
        for (Count k = 0; k < schedule.intervals(); ++k) {
            const Change change = schedule.change(k);
            if (schedule.model().shift_end == ShiftEnd::finish) crowd.finish(change);
            if (schedule.model().shift_end == ShiftEnd::handoff) {
                handing = displaced(crowd, handing, change);
            }
            const Rates rates = schedule.rates(k);
            const OrbitMoments mean = pass(crowd, handing, rates, redialling, schedule.length(k));
            result[k] = feedback(mean, rates, redialling, threshold);
        }
    };
    if (schedule.periodic()) {
        settle(crowd, std::max<Count>(most_warm_up / schedule.intervals(), 50), round);
    } else {
        round();
    }
    return result;
}

}  // namespace waitcast::networks
