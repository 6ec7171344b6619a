#pragma once

// Abate and Whitt, "Numerical Inversion of Laplace Transforms of Probability Distributions".

#include <array>
#include <functional>

namespace waitcast::laplace {

// Complex numbers side by side, so that a transform's loop over them becomes vector code.
struct Batch {
    static constexpr int size = 16;
    std::array<double, size> real{};
    std::array<double, size> imaginary{};
};

// P(W > time) within about 1e-9, for a positive time, from E[exp(-sW)] at a batch of points s.
double survival_from(const std::function<Batch(const Batch&)>& transform, double time);

}  // namespace waitcast::laplace
