#pragma once

#include <algorithm>
#include <cmath>

#include "exact/waiting/outcome.hpp"
#include "numerics/constants.hpp"

namespace waitcast::exact {

// The integral of a share from `from` to `to`, by nested rules and then by halves. The rules
// include both ends, since that is where the integrand has its thin layers.
template <class Integrand>
Outcome integrate(Integrand&& at, double from, double to, double tolerance, int depth = 0) {
    const double length = to - from;
    Outcome values[13];
    Outcome sum;
    double last_change = 0;
    for (int level = 0, known = 0; level < 4; ++level) {
        for (; known < lobatto::sizes[level]; ++known) {
            values[known] = at(known == 1 ? to : from + length * lobatto::nodes[known]);
        }
        Outcome finer;
        for (int i = 0; i < known; ++i)
            finer = finer + values[i] * (length * lobatto::weights[level][i]);
        const double change =
            std::max(std::abs(finer.late - sum.late), std::abs(finer.answered - sum.answered));
        sum = finer;
        // The change is the coarser rule's error. Each rule about doubles the degree, so the
        // finer one gains at least as much again as the coarser one did.
        const double gain = level >= 2 && change < last_change ? change / last_change : 1;
        if (level > 0 && change * gain <= tolerance) return sum;
        last_change = change;
    }
    if (std::abs(length) <= tolerance || depth >= 40) return sum;
    const double middle = from + length / 2;
    return integrate(at, from, middle, 0.7 * tolerance, depth + 1) +
           integrate(at, middle, to, 0.7 * tolerance, depth + 1);
}

}  // namespace waitcast::exact
