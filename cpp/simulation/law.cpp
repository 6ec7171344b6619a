#include "simulation/law.hpp"

#include <algorithm>
#include <numeric>

namespace waitcast::simulation {

Law::Law(Kind kind, double cv, std::vector<double> samples)
    : kind_(kind), variance_(kind == exponential ? 1 : cv * cv), samples_(std::move(samples)) {
    if (kind == lognormal) log_spread_ = std::sqrt(std::log1p(variance_));
    if (kind != empirical) return;
    std::ranges::sort(samples_);
    const auto size = static_cast<double>(samples_.size());
    const double mean = std::accumulate(samples_.begin(), samples_.end(), 0.0) / size;
    variance_ = 0;
    double sum = 0;
    for (double& sample : samples_) {
        sample /= mean;
        variance_ += (sample - 1) * (sample - 1) / size;
        running_sums_.push_back(sum += sample);
    }
}

double Law::draw_other(Random& random) const {
    switch (kind_) {
        case lognormal:
            return std::exp(log_spread_ * (random.normal() - log_spread_ / 2));
        case gamma:
            return variance_ * random.gamma(1 / variance_);
        case empirical:
            return samples_[random.below(std::ssize(samples_))];
        default:
            return 1;
    }
}

// A time is under way with a chance in proportion to its length, and a uniform part of it is left.
double Law::draw_remainder(Random& random) const {
    if (kind_ == exponential) return random.exponential();
    double whole = 1;
    if (kind_ == lognormal) whole = (1 + variance_) * draw_other(random);
    if (kind_ == gamma) whole = variance_ * random.gamma(1 / variance_ + 1);
    if (kind_ == empirical) {
        const double reached = random.uniform() * running_sums_.back();
        whole = samples_[std::ranges::lower_bound(running_sums_, reached) - running_sums_.begin()];
    }
    return whole * random.uniform();
}

double Law::memory() const {
    constexpr double of_exponential = 10;
    double longest = 0;
    if (kind_ == lognormal) longest = std::exp(log_spread_ * (3.5 + log_spread_ / 2));
    if (kind_ == gamma) longest = of_exponential * variance_;
    if (kind_ == empirical) longest = samples_.back();
    return std::max(longest, of_exponential);
}

}  // namespace waitcast::simulation
