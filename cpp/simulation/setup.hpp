#pragma once

#include <optional>
#include <span>
#include <vector>

#include "simulation/forecast_error.hpp"
#include "simulation/law.hpp"
#include "simulation/timeline.hpp"

namespace waitcast::simulation {

// All that the replications share, and none changes.
struct Setup {
    Setup(Schedule schedule, Law service, Law patience, Law preempted_patience,
          ForecastError forecast_error, std::optional<std::vector<double>> replayed);

    Schedule schedule;
    Law service, patience, preempted_patience;
    ForecastError forecast_error;
    std::optional<std::vector<double>> replayed;  // arrival times in order, in place of random ones

    Timeline timeline;
    std::vector<double> edges;  // from time 0
    double rounding;            // Times closer than this are the same.
    double warm_up = 0;

    double horizon() const { return edges.back(); }

    // The last edge counts as in the last interval.
    Count interval_at(double time) const;

    // Of rising times: the end of those that are on the same day of forecast error as `first`.
    std::size_t end_of_day(std::span<const double> times, std::size_t first) const;

    // Expected within the horizon.
    double arrivals() const;

    // Customers, intervals and changes of server in one replication: a measure of its cost.
    double steps() const;
};

// The purposes of a replication's random streams. Each has its own, so that the day's customers
// are the same whatever the servers, the warm-up and the questions asked.
enum Stream : std::uint64_t {
    customers,
    background,
    shift_ends,
    virtual_customers,
    volume,
    outside_volume,
    redials,
    aftermath,
    stream_count
};

}  // namespace waitcast::simulation
