#pragma once

#include <algorithm>
#include <cmath>

namespace waitcast {

// The time at which a continuous survival function falls to `level`, given that it starts above,
// at `first`, and is there by `limit`, which may be infinite. Works on the log of the cumulative
// hazard, which is nearly straight, by false position with the Anderson-Bjorck rule.
template <class Survival>
double crossing(Survival&& survival, double first, double level, double guess, double limit) {
    const auto straightened = [&](double value) {
        return std::log(std::clamp(-std::log(std::max(value, 1e-300) / first), 1e-300, 700.0));
    };
    const double goal = straightened(level);
    const auto excess = [&](double time) { return straightened(survival(time)) - goal; };

    double latest = guess, at_latest = excess(guess);
    double other = latest, at_other = at_latest;
    for (double factor = 1.5; (at_latest < 0) == (at_other < 0); factor *= std::min(factor, 2.0)) {
        if (at_latest < 0 && latest >= limit) return limit;
        if (latest < 1e-300) return 0;
        other = latest;
        at_other = at_latest;
        latest = at_latest < 0 ? std::min(latest * factor, limit) : latest / factor;
        at_latest = excess(latest);
    }
    for (int round = 0; round < 200; ++round) {
        if (std::abs(at_latest) < 1e-12 || std::abs(latest - other) < 1e-12 * latest) break;
        // Where the function has hit a clamp, its value says nothing of the distance.
        const bool informative = std::max(std::abs(at_latest), std::abs(at_other)) < 30;
        const double share = informative ? at_latest / (at_latest - at_other) : 0.5;
        const double next = latest * std::pow(other / latest, share);
        const double at_next = excess(next);
        if ((at_next < 0) != (at_latest < 0)) {
            other = latest;
            at_other = at_latest;
        } else if (informative) {
            const double shrink = 1 - at_next / at_latest;
            at_other *= shrink > 0 ? shrink : 0.5;
        }
        latest = next;
        at_latest = at_next;
    }
    return latest;
}

}  // namespace waitcast
