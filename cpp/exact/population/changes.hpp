#pragma once

// What a staffing change does to the population, and to the positions of waiting customers.

#include "numerics/state_vector.hpp"

namespace waitcast::exact {

StateVector population_after(const StateVector& population, const Model& model,
                             const Change& change);

// The expected number of servers who are busy when their shift ends.
double busy_leavers(const StateVector& population, const Change& change);

// Where the customers in one row of positions go. A negative position is an answer.
struct Move {
    Count displaced;
    Count shift;
};
Move move_of(Count displaced, const Model& model, const Change& change);

// Returns the chance of being answered at once, by a server who joins.
double move_positions(StateVector& positions, const Model& model, const Change& change);

Extent extent_after(Extent extent, const Model& model, const Change& change);

// The positions that an arrival takes, where it is admitted and must wait.
StateVector positions_met(const StateVector& population, const Rates& rates);

// The positions that anyone waiting in this population can hold.
Extent extent_of_waiting(const StateVector& population, Count servers);

}  // namespace waitcast::exact
