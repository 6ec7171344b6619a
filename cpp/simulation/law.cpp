#include "simulation/law.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "numerics/counts.hpp"

namespace waitcast::simulation {
namespace {

double normal_tail(double deviate) { return std::erfc(deviate / std::numbers::sqrt2) / 2; }

// P(X > x) for a gamma variable of scale 1: a series below the mean, and a continued fraction
// above.
double gamma_tail(double shape, double x) {
    if (x <= 0) return 1;
    if (shape > 1e6) {  // The cube root is then normal to 1e-8 (Wilson and Hilferty).
        return normal_tail((std::cbrt(x / shape) - 1 + 1 / (9 * shape)) * 3 * std::sqrt(shape));
    }
    const double first = poisson_chance(shape, x);
    if (!(first > 0)) return x < shape ? 1 : 0;
    if (x < shape + 1) {
        double sum = 1;
        for (double term = 1, n = shape + 1; term > 1e-16 * sum; ++n) sum += term *= x / n;
        return 1 - first * sum;
    }
    double denominator = x + 1 - shape, upper = infinity, lower = 1 / denominator;
    double fraction = lower;
    for (double n = 1; std::abs(upper * lower - 1) > 1e-14; ++n) {
        denominator += 2;
        lower = 1 / (denominator + n * (shape - n) * lower);
        upper = denominator + n * (shape - n) / upper;
        fraction *= upper * lower;
    }
    return first * shape * fraction;
}

}  // namespace

Law::Law(Kind kind, double cv, std::vector<double> times, std::vector<double> shares,
         double balking)
    : kind_(kind),
      memoryless_(kind == exponential && balking == 0),
      balking_(balking),
      variance_(kind == exponential ? 1 : cv * cv),
      times_(std::move(times)),
      shares_(std::move(shares)) {
    if (kind == lognormal) log_spread_ = std::sqrt(std::log1p(variance_));
    if (kind == empirical) scale_samples();
    if (kind == curve) scale_curve();
}

void Law::scale_samples() {
    std::ranges::sort(times_);
    const auto size = static_cast<double>(times_.size());
    given_mean_ = std::accumulate(times_.begin(), times_.end(), 0.0) / size;
    variance_ = 0;
    double sum = 0;
    for (double& sample : times_) {
        sample /= given_mean_;
        variance_ += (sample - 1) * (sample - 1) / size;
        running_sums_.push_back(sum += sample);
    }
}

void Law::scale_curve() {
    if (times_.front() > 0) {
        times_.insert(times_.begin(), 0);
        shares_.insert(shares_.begin(), 1);
    }
    const auto hazard = [&](Count from, Count to) {
        if (shares_[to] == 0) return shares_[from] > 0 ? infinity : 1;
        return std::log(shares_[from] / shares_[to]) / (times_[to] - times_[from]);
    };
    const Count last = std::ssize(times_) - 1;
    running_sums_.push_back(0);
    for (Count i = 0; i < last; ++i) {
        hazards_.push_back(hazard(i, i + 1));
        running_sums_.push_back(running_sums_[i] + curve_area(i, times_[i + 1] - times_[i]));
    }
    Count higher = last;
    while (higher > 0 && shares_[higher] == shares_[last]) --higher;
    hazards_.push_back(shares_[last] > 0 ? hazard(higher, last) : 1);
    given_mean_ = running_sums_[last] + shares_[last] / hazards_[last];
    for (Count i = 0; i <= last; ++i) {
        times_[i] /= given_mean_;
        running_sums_[i] /= given_mean_;
        hazards_[i] *= given_mean_;
    }
}

Count Law::point_before(double time) const {
    return std::ranges::upper_bound(times_, time) - times_.begin() - 1;
}

double Law::curve_area(Count point, double span) const {
    if (hazards_[point] < infinity) return shares_[point] * discounted(span, hazards_[point]);
    return shares_[point] * span * (1 - span / (times_[point + 1] - times_[point]) / 2);
}

// The time at which the curve falls to a share, which is above 0.
double Law::curve_time(double share) const {
    const Count i = std::ranges::upper_bound(shares_, share, std::greater()) - shares_.begin() - 1;
    if (i < 0) return 0;
    if (hazards_[i] < infinity) return times_[i] + std::log(shares_[i] / share) / hazards_[i];
    return times_[i] + (times_[i + 1] - times_[i]) * (1 - share / shares_[i]);
}

double Law::draw_other(Random& random) const {
    if (balking_ == 0) return draw_staying(random);
    return random.uniform() < balking_ ? 0 : draw_staying(random) / (1 - balking_);
}

double Law::draw_staying(Random& random) const {
    switch (kind_) {
        case exponential:
            return random.exponential();
        case lognormal:
            return std::exp(log_spread_ * (random.normal() - log_spread_ / 2));
        case gamma:
            return variance_ * random.gamma(1 / variance_);
        case empirical:
            return times_[random.below(std::ssize(times_))];
        case curve:
            return curve_time(random.uniform());
        default:
            return 1;
    }
}

// A time is under way with a chance in proportion to its length, and a uniform part of it is left.
double Law::draw_remainder(Random& random) const {
    if (kind_ == exponential) return random.exponential();
    double whole = 1;
    if (kind_ == lognormal) whole = (1 + variance_) * draw_staying(random);
    if (kind_ == gamma) whole = variance_ * random.gamma(1 / variance_ + 1);
    if (kind_ == empirical) {
        const double reached = random.uniform() * running_sums_.back();
        whole = times_[std::ranges::lower_bound(running_sums_, reached) - running_sums_.begin()];
    }
    return whole * random.uniform();
}

double Law::memory() const {
    constexpr double of_exponential = 10;
    double longest = 0;
    if (kind_ == lognormal) longest = std::exp(log_spread_ * (3.5 + log_spread_ / 2));
    if (kind_ == gamma) longest = of_exponential * variance_;
    if (kind_ == empirical) longest = times_.back();
    if (kind_ == curve) longest = curve_time(std::exp(-of_exponential));
    return std::max(longest, of_exponential) / (1 - balking_);
}

double Law::survival(double time) const {
    if (time < 0) return 1;
    return time < infinity ? (1 - balking_) * staying_survival(time * (1 - balking_)) : 0;
}

double Law::limited_mean(double time) const {
    if (time <= 0) return 0;
    return time < infinity ? staying_limited_mean(time * (1 - balking_)) : 1;
}

double Law::staying_survival(double time) const {
    const Count i = point_before(time);
    switch (kind_) {
        case exponential:
            return std::exp(-time);
        case lognormal:
            return normal_tail(std::log(time) / log_spread_ + log_spread_ / 2);
        case gamma:
            return gamma_tail(1 / variance_, time / variance_);
        case empirical:
            return 1 - static_cast<double>(i + 1) / static_cast<double>(times_.size());
        case curve:
            if (hazards_[i] < infinity)
                return shares_[i] * std::exp(hazards_[i] * (times_[i] - time));
            return shares_[i] * (times_[i + 1] - time) / (times_[i + 1] - times_[i]);
        default:
            return time < 1 ? 1 : 0;
    }
}

double Law::staying_limited_mean(double time) const {
    const Count i = point_before(time);
    double shorter = 0;  // E(X; X <= time)
    switch (kind_) {
        case exponential:
            return -std::expm1(-time);
        case curve:
            return running_sums_[i] + curve_area(i, time - times_[i]);
        case fixed:
            return std::min(time, 1.0);
        case lognormal:
            shorter = normal_tail(log_spread_ / 2 - std::log(time) / log_spread_);
            break;
        case gamma:
            shorter = 1 - gamma_tail(1 / variance_ + 1, time / variance_);
            break;
        case empirical:
            shorter = i < 0 ? 0 : running_sums_[i] / static_cast<double>(times_.size());
    }
    return shorter + time * staying_survival(time);
}

}  // namespace waitcast::simulation
