#pragma once

#include <vector>

#include "exact/priorities/levels.hpp"
#include "model/measures.hpp"

namespace waitcast::exact {

// By class and interval, per arrival offered. Each has the whole group's server time, and its
// clearing time. There is a threshold for each class.
std::vector<std::vector<Tally>> evaluate_priorities(const Priorities& model,
                                                    const std::vector<Threshold>& thresholds);

}  // namespace waitcast::exact
