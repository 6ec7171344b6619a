#pragma once

#include <vector>

#include "model/target.hpp"

namespace waitcast::exact {

// For each interval, per arrival offered.
struct Evaluation {
    std::vector<Tally> tallies;
    std::vector<std::vector<Tally>> by_target;  // with the fields that the target reads
};

Evaluation evaluate(const Schedule& schedule, const Threshold& threshold,
                    const std::vector<Target>& targets);

}  // namespace waitcast::exact
