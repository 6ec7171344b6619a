#pragma once

// Any patience, with exponential service, under `finish` and without a capacity.

#include <vector>

#include "model/measures.hpp"
#include "model/schedule.hpp"
#include "simulation/law.hpp"

namespace waitcast::exact {

struct EstimatedTallies {
    std::vector<Tally> tallies;  // for each interval, per arrival offered
    double error;  // the largest: absolute for shares, and relative for times above a service time
};

// The patience has the shape `law`, and the mean of the schedule's model. The grid is refined until
// the error is within `tolerance`, or a finer one would take too long.
EstimatedTallies evaluate_any_patience(const Schedule& schedule, const simulation::Law& law,
                                       const Threshold& threshold, double tolerance);

}  // namespace waitcast::exact
