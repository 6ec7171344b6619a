#pragma once

#include "numerics/state_vector.hpp"

namespace waitcast::exact {

bool has_steady_state(const Rates& rates);

// The number in system at which departures balance arrivals; infinite if there is none.
double balance(const Rates& rates);

// The steady distribution of the number in system, which must exist.
StateRange steady_population(const Rates& rates);

}  // namespace waitcast::exact
