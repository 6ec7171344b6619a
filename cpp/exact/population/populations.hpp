#pragma once

#include <functional>
#include <span>

#include "model/schedule.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::exact {

// Calls visit(i, k, population) for each times[i], earliest first, with the interval k then in
// force. The times are on the schedule's clock, and within its horizon.
void visit_populations(const Schedule& schedule, std::span<const double> times,
                       const std::function<void(Count, Count, const StateVector&)>& visit);

// The distribution of the number in system at each time.
std::vector<StateRange> distributions(const Schedule& schedule, std::span<const double> times);

}  // namespace waitcast::exact
