#pragma once

#include <vector>

#include "model/target.hpp"

namespace waitcast::exact {

struct Evaluation {
    std::vector<Tally> tallies;  // for each interval, per arrival offered
    std::vector<char> met;       // for each target, and within that each interval
};

Evaluation evaluate(const Schedule& schedule, const Threshold& threshold,
                    const std::vector<Target>& targets);

}  // namespace waitcast::exact
