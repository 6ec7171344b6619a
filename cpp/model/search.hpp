#pragma once

#include <algorithm>

#include "model/model.hpp"

namespace waitcast {

// A number from `low` to `high` that is enough while the one below it is not, or else `high`.
// Takes two calls when the guess is right or one short, and assumes no monotonicity.
template <class Enough>
Count fewest_enough(Count guess, Count low, Count high, Enough&& enough) {
    Count passes = std::clamp(guess, low, high);
    Count fails = low - 1;
    int tries = 0;
    const auto stride = [&] { return Count{1} << std::max(tries++ - 1, 0); };
    if (enough(passes)) {
        while (passes > low) {
            const Count lower = std::max(passes - stride(), low);
            if (!enough(lower)) {
                fails = lower;
                break;
            }
            passes = lower;
        }
    } else {
        do {
            if (passes == high) return high;
            fails = passes;
            passes = std::min(passes + stride(), high);
        } while (!enough(passes));
    }
    while (passes - fails > 1) {
        const Count middle = fails + (passes - fails) / 2;
        (enough(middle) ? passes : fails) = middle;
    }
    return passes;
}

}  // namespace waitcast
