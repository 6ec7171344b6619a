#pragma once

#include <vector>

#include "model/target.hpp"

namespace waitcast::exact {

struct Staffing {
    std::vector<Count> servers;  // for each interval
    int sweeps;
};

// A plan in which every interval meets every target and no block can lose a server. Intervals for
// which none is found stand at their most.
Staffing staff(const StaffingRequest& request);

}  // namespace waitcast::exact
