#pragma once

#include <vector>

#include "exact/volumes.hpp"
#include "model/target.hpp"

namespace waitcast::exact {

struct Staffing {
    std::vector<Count> servers;  // for each interval
    int sweeps;
    int level;  // of the rule that averaged over forecast error
    bool feasible;
};

struct TargetVolumes {
    Volumes volumes;
    std::vector<Count> mixtures;  // by target: the one that it is asked of
};

// A plan in which every interval meets every target and no block can lose a server. Intervals for
// which none is found stand at their most. `mixtures` is as above.
Staffing staff(const StaffingRequest& request, const ForecastError& error,
               std::vector<Count> mixtures);

}  // namespace waitcast::exact
