#pragma once

#include <optional>
#include <vector>

#include "exact/volumes.hpp"
#include "model/target.hpp"

namespace waitcast::exact {

// What goes on after shifts have ended, averaged over the volume.
struct Overrun {
    double overtime = 0;  // server time, as is `work_left`
    double work_left = 0;
    double clearing_time = 0;
};

struct Staffing {
    std::vector<Count> servers;  // for each interval
    int sweeps;
    int level;  // of the rule that averaged over forecast error
    bool feasible;
    std::optional<Overrun> overrun;  // where the search has shown it, without an evaluation
};

struct TargetVolumes {
    Volumes volumes;
    std::vector<Count> mixtures;  // by target: the one that it is asked of
};

// Refuses a queue that would be too long even with the most servers.
void check_size(const StaffingRequest& request);

// A plan in which every interval meets every target and no block can lose a server. Intervals for
// which none is found stand at their most. `mixtures` is as above.
Staffing staff(const StaffingRequest& request, const ForecastError& error,
               std::vector<Count> mixtures);

}  // namespace waitcast::exact
