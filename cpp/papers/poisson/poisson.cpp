#include "papers/poisson/poisson.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace waitcast::poisson {

// Bernstein's inequality.
double fewest_likely(double mean) {
    const double root = std::sqrt(mean);
    return std::floor(root * std::max(root - 9.4, 0.0));
}
double most_likely(double mean) { return std::ceil(mean + 9.4 * std::sqrt(mean) + 30); }

// Outwards from the mode, so that nothing underflows, and then scaled to sum to 1.
Poisson::Poisson(double mean) : first_(static_cast<Count>(mean)), chances_{1} {
    constexpr double negligible = 1e-20;
    const Count mode = first_;
    for (; first_ > 0 && chances_.back() > negligible; --first_) {
        chances_.push_back(chances_.back() * static_cast<double>(first_) / mean);
    }
    std::ranges::reverse(chances_);
    for (Count j = mode + 1; chances_.back() > negligible; ++j) {
        chances_.push_back(chances_.back() * mean / static_cast<double>(j));
    }
    const double total = std::accumulate(chances_.begin(), chances_.end(), 0.0);
    for (double& chance : chances_) chance /= total;
    cumulative_.resize(chances_.size());
    std::partial_sum(chances_.begin(), chances_.end(), cumulative_.begin());
}

}  // namespace waitcast::poisson
