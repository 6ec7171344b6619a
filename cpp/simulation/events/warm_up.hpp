#pragma once

#include "simulation/events/system.hpp"

namespace waitcast::simulation {

// Sets how long to run from empty for a steady or periodic start; 0 for any other. `busiest` is
// the largest deviate of forecast error to allow for, where one factor holds for ever.
void choose_warm_up(SystemSetup& setup, double busiest);

}  // namespace waitcast::simulation
