#pragma once

#include <functional>

#include "model/schedule.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::exact {

// The population just before the first interval's staffing change.
StateVector starting_population(const Schedule& schedule);

// A long horizon forgets its start, so its last part alone, from empty, is a good guess at a
// periodic start. Where customers hang up it is the answer.
struct WarmUp {
    Count first;  // interval
    bool is_enough;
};
WarmUp warm_up(const Schedule& schedule);

// That guess, and the answer from a guess.
StateVector warmed_up(const Schedule& schedule);
StateVector periodic_population(const Schedule& schedule, StateVector guess);

// The same where laps(start, count) gives the population so many periods on, with `coarseness`
// times the usual error.
StateVector periodic_population(const Schedule& schedule, StateVector guess,
                                const std::function<StateVector(const StateVector&, Count)>& laps,
                                double coarseness);

// The population at the end of interval k, from that just before its change.
StateVector pass_interval(const Schedule& schedule, Count k, const StateVector& before);

// Refuses at once a run whose mean path goes past the limit on customers.
void check_size(const Schedule& schedule);

}  // namespace waitcast::exact
