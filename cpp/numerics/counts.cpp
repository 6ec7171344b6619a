// The probabilities follow Loader, "Fast and Accurate Computation of Binomial Probabilities".

#include "numerics/counts.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace waitcast {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;
constexpr double surprise = 32.3;  // -log(1e-14)

// log(n!) less Stirling's approximation to it.
double stirling_error(double n) {
    double shift = 0;
    if (n < 15) {
        double m = n;
        double product = 1;
        while (m < 15) product *= ++m;
        shift = (m + 0.5) * std::log(m) - (n + 0.5) * std::log(n) - (m - n) - std::log(product);
        n = m;
    }
    const double x = 1 / (n * n);
    return shift +
           (1. / 12 - x * (1. / 360 - x * (1. / 1260 - x * (1. / 1680 - x * (1. / 1188))))) / n;
}

// count log(count / mean) + mean - count, where `excess` is count - mean and at most a tenth of
// their sum.
double small_deviance(double count, double excess) {
    const double v = excess / (2 * count - excess);
    double series = 0;
    for (int odd = 17; odd > 1; odd -= 2) series = (series + 1.0 / odd) * v * v;
    return v * (excess + 2 * count * series);
}

bool is_small(double count, double excess) { return std::abs(excess) < 0.1 * (2 * count - excess); }

double deviance(double count, double mean) {
    const double excess = count - mean;
    if (is_small(count, excess)) return small_deviance(count, excess);
    return count * std::log(count / mean) - excess;
}

Count to_count(double value) { return static_cast<Count>(std::clamp(value, 0.0, 1e15)); }

}  // namespace

double poisson_chance(double count, double mean) {
    if (count == 0) return std::exp(-mean);
    if (mean == 0) return 0;
    return std::exp(-stirling_error(count) - deviance(count, mean)) / std::sqrt(two_pi * count);
}

double deaths_chance(double deaths, double final_rate, double rate, double time) {
    if (deaths == 0) return std::exp(-final_rate * time);
    const double mean = (final_rate + deaths * rate) * discounted(time, rate);
    if (rate == 0) return poisson_chance(deaths, mean);
    if (final_rate == 0) return std::pow(-std::expm1(-rate * time), deaths);
    const double survivors = final_rate / rate;
    const double particles = survivors + deaths;
    const double excess = mean - deaths;  // of the survivors over their mean
    const double surviving =
        is_small(survivors, excess)
            ? small_deviance(survivors, excess)
            : survivors * (std::log(survivors / particles) + rate * time) - excess;
    return poisson_chance(deaths, mean) * std::sqrt(particles / survivors) *
           std::exp(stirling_error(particles) - stirling_error(survivors) - surviving);
}

double discounted(double time, double rate) {
    return rate == 0 ? time : -std::expm1(-rate * time) / rate;
}

Count fewest_events(double mean) {
    if (mean < surprise) return 0;
    return to_count(mean - std::sqrt(2 * surprise * std::min(mean, 1e16)));
}

Count most_events(double mean) {
    if (mean > 2) return to_count(mean + std::sqrt(2 * surprise * mean) + surprise / 3 + 1);
    Count events = 0;
    for (double chance = mean; chance > 1e-16; chance *= mean / static_cast<double>(events + 1)) {
        ++events;
    }
    return events;
}

double largest_mean_below(Count events) {
    const double room = std::max(static_cast<double>(events) - surprise / 3 - 2, 0.0);
    const double root = std::sqrt(surprise / 2 + room) - std::sqrt(surprise / 2);
    return root * root;
}

double mean_for_certain(Count events) {
    const double root =
        std::sqrt(surprise / 2) + std::sqrt(surprise / 2 + static_cast<double>(events));
    const auto count = static_cast<double>(events);
    // One Newton step on Chernoff's bound, which is convex, so that the step stays on the safe
    // side.
    const double mean = root * root;
    if (events == 0) return surprise;
    return mean - (mean - count + count * std::log(count / mean) - surprise) / (1 - count / mean);
}

double harmonic(double base, double slope, Count terms) {
    if (slope == 0) return static_cast<double>(terms) / base;
    double sum = 0;
    for (; terms > 0 && base < 100 * slope; --terms, base += slope) sum += 1 / base;
    if (terms == 0) return sum;
    // The rest by Euler and Maclaurin.
    const double rise = slope * static_cast<double>(terms);
    const auto correction = [&](double at) {
        const double x = slope / at;
        return (0.5 + x * (1. / 12 - x * x * (1. / 120 - x * x / 252))) / at;
    };
    return sum + std::log1p(rise / base) / slope + correction(base) - correction(base + rise);
}

}  // namespace waitcast
