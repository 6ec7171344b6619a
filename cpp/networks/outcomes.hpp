#pragma once

#include <array>
#include <span>
#include <vector>

#include "model/target.hpp"

namespace waitcast::networks {

// What one arrival can expect while staffing stays as it is. In order, as `Outcome` in
// python/waitcast/networks/orbit.py: blocked, answered at once, answered in time after a wait,
// answered late, abandoned early, abandoned later, P(W > T), and the means of W, of min(W, A) and
// of W where answered.
inline constexpr int outcome_fields = 10;
using Outcome = std::array<double, outcome_fields>;

// For an arrival that finds each number from `first` to `end` - 1 in the system.
std::vector<Outcome> outcomes(const Rates& rates, const Threshold& threshold, Count first,
                              Count end);

// Their average under these weights; all zero where the weights are.
Outcome average(std::span<const Outcome> outcomes, std::span<const double> weights);

}  // namespace waitcast::networks
