#pragma once

#include "simulation/setup.hpp"

namespace waitcast::simulation {

// How long to run from empty for a steady or periodic start; 0 for any other.
// `most_volume` is the largest factor on the arrival rates to allow for.
double warm_up_time(const Setup& setup, double most_volume);

}  // namespace waitcast::simulation
