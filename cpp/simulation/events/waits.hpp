#pragma once

#include "simulation/events/system.hpp"
#include "simulation/waits.hpp"

namespace waitcast::simulation {

// For customers of one queue who find no server for them, and so many others to be served first.
// Each of these gives the number of potential waits that a periodic run did not see the end of.
Count sample_observed_waits(const SystemSetup& setup, Count queue, std::span<const double> times,
                            std::span<const Count> ahead, std::span<const Count> displaced,
                            const sampling::Sampling& sampling, WaitSamples samples);

// For first calls that meet whatever there is. `times` must be in order.
Count sample_waits(const SystemSetup& setup, Count queue, std::span<const double> times,
                   const sampling::Sampling& sampling, WaitSamples samples);

// How long the rest of a system runs before an observation, to be in a usual state by then.
double lead_time(const SystemSetup& setup);

}  // namespace waitcast::simulation
