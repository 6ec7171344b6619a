#pragma once

// What a staffing change does to the population, and to the positions of waiting customers.

#include "exact/numerics/grid.hpp"

namespace waitcast::exact {

Grid population_after(const Grid& population, const Model& model, const Change& change);

// The expected number of servers who are busy when their shift ends.
double busy_leavers(const Grid& population, const Change& change);

// Where the customers in one row of positions go. A negative position is an answer.
struct Move {
    Count displaced;
    Count shift;
};
Move move_of(Count displaced, const Model& model, const Change& change);

// Returns the chance of being answered at once, by a server who joins.
double move_positions(Grid& positions, const Model& model, const Change& change);

Extent extent_after(Extent extent, const Model& model, const Change& change);

// The positions that an arrival takes, where it is admitted and must wait.
Grid positions_met(const Grid& population, const Rates& rates);

// The positions that anyone waiting in this population can hold.
Extent extent_of_waiting(const Grid& population, Count servers);

}  // namespace waitcast::exact
