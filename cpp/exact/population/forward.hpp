#pragma once

// The forward equations, over a time in which no rate changes.

#include "exact/population/folding.hpp"
#include "numerics/state_vector.hpp"
#include "numerics/system.hpp"

namespace waitcast::exact {

// The customers who arrive during that time, as shares of one arrival spread evenly over it.
struct Cohort {
    // Their positions at the end: had nobody of them left; of those who have not; and of the
    // latter, weighted by the time that they have waited.
    StateVector patient, staying, waited;

    // Their totals so far, as in `Tally`, for those who had to wait.
    double potential_wait = 0;
    double actual_wait = 0;
    double answered = 0;
    double answered_wait = 0;

    void add(const Cohort& other, double weight);
};

struct ForwardSolution {
    StateVector end;
    StateVector mean;  // over the time
    Folded folded;     // how far the mean counts stand-ins for the displaced
    Cohort cohort;

    // The positions that an arrival takes, shortly before the end.
    Interpolant late_positions;
    Count first_late_position = 0;
};

struct ForwardOptions {
    bool cohort = false;
    double late_span = 0;  // of the positions that are wanted before the end

    // How many times the usual error is allowed. At 1 a solution is well within 1e-8.
    double coarseness = 1;

    // What stays further back in line than this may go on the lattice; see backlog.hpp.
    Count exact_positions = unlimited;
};

ForwardSolution pass(StateVector population, const Rates& rates, double duration,
                     ForwardOptions options = {});

}  // namespace waitcast::exact
