#pragma once

#include <vector>

#include "numerics/state_vector.hpp"

namespace waitcast {

// Speeds up the iteration of a linear map on distributions (Anderson, "Iterative Procedures for
// Nonlinear Integral Equations"): the next guess is the mixture of past images whose residual is
// least.
class Anderson {
public:
    static constexpr int memory = 16;

    StateVector next(const StateVector& guess, const StateVector& image);

private:
    StateVector last_residual_, last_image_;
    std::vector<StateVector> directions_;  // orthonormal differences of residuals
    std::vector<StateVector> images_;      // the same combinations of images
};

}  // namespace waitcast
