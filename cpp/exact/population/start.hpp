#pragma once

#include "model/schedule.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::exact {

// The population just before the first interval's staffing change.
StateVector starting_population(const Schedule& schedule);

// The same for a periodic run: a first guess, and the answer from a guess.
StateVector warmed_up(const Schedule& schedule);
StateVector periodic_population(const Schedule& schedule, StateVector guess);

// Throws NoRegimeError where a periodic run would grow without end.
void check_periodic_regime(const Schedule& schedule);

// The population at the end of interval k, from that just before its change.
StateVector pass_interval(const Schedule& schedule, Count k, const StateVector& before);

// Refuses at once a run whose mean path goes past the limit on customers.
void check_size(const Schedule& schedule);

}  // namespace waitcast::exact
