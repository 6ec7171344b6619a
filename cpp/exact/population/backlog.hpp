#pragma once

// Where nobody hangs up, a rare busy day leaves a backlog of thousands that lasts for days. So deep
// in the queue every server is busy, and the number in system only gains one Poisson count and
// loses another. That part of a population is kept on a lattice, as `StateVector::deep`.

#include "exact/population/forward.hpp"

namespace waitcast::exact {

// Moves probability between the line and the lattice, so that the queue of all that is on the
// lattice stays longer than `positions` for this time. Returns whether either part is now signed.
bool separate_backlog(StateVector& population, const Rates& rates, double duration,
                      Count positions);

// Adds the lattice's part to a solution for the line alone.
void pass_backlog(const StateRange& deep, const Rates& rates, double duration, bool with_cohort,
                  ForwardSolution& solution);

// The same, with nothing on the lattice.
StateVector without_lattice(StateVector population);
Cohort without_lattice(Cohort cohort, const Rates& rates);

}  // namespace waitcast::exact
