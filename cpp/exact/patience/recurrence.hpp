#pragma once

#include "model/model.hpp"

namespace waitcast::exact {

// Replaces each value by itself plus its ratio times the new value before it, and returns the last.
// `Step` is 1 or -1. Taking four at a time shortens the chain of dependent operations fourfold.
template <int Step>
inline double run_recurrence(const double* ratios, double* values, Count size, double last) {
    for (; size >= 4; size -= 4, ratios += 4 * Step, values += 4 * Step) {
        const double r0 = ratios[0], r1 = ratios[Step], r2 = ratios[2 * Step],
                     r3 = ratios[3 * Step];
        const double x0 = values[0], x2 = values[2 * Step];
        const double lower = values[Step] + r1 * x0, upper = values[3 * Step] + r3 * x2;
        const double lower_ratio = r1 * r0, upper_ratio = r3 * r2;
        const double middle = lower + lower_ratio * last;
        values[0] = x0 + r0 * last;
        values[Step] = middle;
        values[2 * Step] = x2 + r2 * middle;
        values[3 * Step] = last = (upper + upper_ratio * lower) + upper_ratio * lower_ratio * last;
    }
    for (; size > 0; --size, ratios += Step, values += Step)
        *values = last = *values + *ratios * last;
    return last;
}

}  // namespace waitcast::exact
