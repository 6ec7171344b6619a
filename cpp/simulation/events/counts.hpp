#pragma once

#include "simulation/counts.hpp"
#include "simulation/events/system.hpp"

namespace waitcast::simulation {

// How often the event simulator finds each number of customers, of all queues together, at each of
// these times. They must be in order.
std::vector<Histogram> sample_counts(const SystemSetup& setup, std::span<const double> times,
                                     const sampling::Sampling& sampling);

}  // namespace waitcast::simulation
