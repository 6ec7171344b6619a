#pragma once

#include <functional>
#include <span>
#include <vector>

#include "numerics/sampling/moments.hpp"
#include "numerics/sampling/replicate.hpp"
#include "simulation/station.hpp"

namespace waitcast::simulation {

// What to measure.
struct Question {
    Threshold threshold;

    // For each interval: the virtual customers who stand for its arrivals, or 0 for the real ones;
    // and how many arrivals each customer that is counted stands for.
    std::vector<Count> probes;
    std::vector<double> weights;

    bool at_starts = false;  // The figures are for each interval's first moment.
    bool recording = false;

    // A user's function, which replaces each wait by its value. Any thread may call it.
    std::function<void(std::span<double>)> function;
    bool of_actual_wait = false;
};

struct Evaluation {
    sampling::TallyMoments moments;
    std::vector<Record> records;
};

// The result refers to the question's weights.
Evaluation evaluate(const Setup& setup, const Question& question, const sampling::Sampling& how);

}  // namespace waitcast::simulation
