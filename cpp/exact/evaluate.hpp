#pragma once

#include <vector>

#include "exact/volumes.hpp"
#include "model/target.hpp"

namespace waitcast::exact {

// For each interval, per arrival offered.
struct Evaluation {
    std::vector<Tally> tallies;
    std::vector<std::vector<Tally>> by_target;  // with the fields that the target reads
};

struct Evaluations {
    std::vector<Evaluation> by_mixture;  // on average, and at each of the error's deviates
    int level;                           // of the rule that the average needed
};

Evaluations evaluate(const Schedule& schedule, const Threshold& threshold,
                     const std::vector<Target>& targets, const ForecastError& error = {});

}  // namespace waitcast::exact
