#pragma once

#include <vector>

#include "exact/numerics/grid.hpp"

namespace waitcast::exact {

// Speeds up the iteration of a linear map on distributions (Anderson, "Iterative Procedures for
// Nonlinear Integral Equations"): the next guess is the mixture of past images whose residual is
// least.
class Anderson {
public:
    static constexpr int memory = 16;

    Grid next(const Grid& guess, const Grid& image);

private:
    Grid last_residual_, last_image_;
    std::vector<Grid> directions_;  // orthonormal differences of residuals
    std::vector<Grid> images_;      // the same combinations of images
};

}  // namespace waitcast::exact
