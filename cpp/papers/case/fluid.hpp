#pragma once

#include "papers/case/backward_recursion.hpp"

namespace waitcast::conditional {

struct FluidResult {
    std::vector<Tally> tallies;
    Values function_means;
};

// The service in the fluid limit, where each time of arrival has one wait.
FluidResult evaluate_fluid(const Question& question);

}  // namespace waitcast::conditional
