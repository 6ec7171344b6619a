#pragma once

#include <vector>

#include "exact/staffing/staffing.hpp"

namespace waitcast::exact {

// One target in one interval.
struct BlockConstraint {
    Count interval;
    std::size_t target;
};

// For each block, the constraints that its staffing is chosen to meet. An interval's constraints
// fall to its own block, unless the target allows a wait so long that a later block decides it.
std::vector<std::vector<BlockConstraint>> assign_constraints(const StaffingRequest& request);

// The block that holds interval k.
Count block_of(const StaffingRequest& request, Count k);

// A plan to start from: the steady-state need for the load that has built up by mid-interval.
std::vector<Count> first_guess(const StaffingRequest& request, const TargetVolumes& asked);

}  // namespace waitcast::exact
