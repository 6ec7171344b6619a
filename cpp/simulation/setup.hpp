#pragma once

#include <optional>
#include <vector>

#include "simulation/law.hpp"
#include "simulation/timeline.hpp"

namespace waitcast::simulation {

// All that the replications share, and none changes.
struct Setup {
    Setup(Schedule schedule, Law service, Law patience, Law preempted_patience,
          double forecast_error, std::optional<std::vector<double>> replayed);

    Schedule schedule;
    Law service, patience, preempted_patience;
    double forecast_error;
    std::optional<std::vector<double>> replayed;  // arrival times in order, in place of random ones

    Timeline timeline;
    std::vector<double> edges;  // from time 0
    double rounding;            // Times closer than this are the same.
    double warm_up = 0;

    double horizon() const { return edges.back(); }

    // Customers, intervals and changes of server in one replication: a measure of its cost.
    double steps() const;
};

// The purposes of a replication's random streams. Each has its own, so that the day's customers
// are the same whatever the servers, the warm-up and the questions asked.
enum Stream : std::uint64_t { customers, background, shift_ends, virtual_customers, volume };

}  // namespace waitcast::simulation
