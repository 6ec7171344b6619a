#pragma once

// Series in which term i is the one before it times a ratio of two linear functions of i.

#include <algorithm>
#include <vector>

#include "model/model.hpp"
#include "numerics/kernels.hpp"

namespace waitcast {

// The ratios that lead on from term `pivot`, and those that lead back from it.
inline Ratios rising(Ratios r, Count pivot) {
    const auto next = static_cast<double>(pivot + 1);
    return {r.top + next * r.top_step, r.top_step, r.bottom + next * r.bottom_step, r.bottom_step};
}

inline Ratios falling(Ratios r, Count pivot) {
    const auto at = static_cast<double>(pivot);
    return {r.bottom + at * r.bottom_step, -r.bottom_step, r.top + at * r.top_step, -r.top_step};
}

// Appends up to `most` further terms, and stops soon after they fall to `negligible`.
inline void extend(std::vector<double>& terms, Ratios ratios, Count most, double negligible) {
    for (Count done = 0; done < most && terms.back() > negligible;) {
        const Count run = std::min(most - done, 16 + done / 8 * 4);
        terms.resize(terms.size() + run);
        double* const added = terms.data() + terms.size() - run;
        kernels().running_product(added[-1], rising(ratios, done - 1), added, run);
        done += run;
    }
}

}  // namespace waitcast
