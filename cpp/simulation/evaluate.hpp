#pragma once

#include <vector>

#include "numerics/sampling/moments.hpp"
#include "numerics/sampling/replicate.hpp"
#include "simulation/setup.hpp"
#include "simulation/visit.hpp"

namespace waitcast::simulation {

// What to measure.
struct QueueQuestion {
    Threshold threshold;

    // For each interval: the virtual customers who stand for its arrivals, or 0 for the real ones;
    // and how many arrivals each customer that is counted stands for.
    std::vector<Count> probes;
    std::vector<double> weights;

    bool at_starts = false;  // The figures are for each interval's first moment.
    // Further rows of figures, each list with the first interval of every row and the last's end.
    std::vector<std::vector<Count>> pools;

    WaitFunction function;
    RecordSink keep_records;  // if any are wanted
};

// By interval, and then for each of the pools. The result refers to the question's weights.
std::vector<sampling::TallyMoments> evaluate(const Setup& setup, const QueueQuestion& question,
                                             const sampling::Sampling& sampling);

}  // namespace waitcast::simulation
