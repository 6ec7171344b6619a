#include "numerics/sampling/random.hpp"

namespace waitcast::sampling {
namespace {

// SplitMix64.
std::uint64_t mixed(std::uint64_t word) {
    word += 0x9e3779b97f4a7c15;
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return word ^ word >> 31;
}

template <class Density, class Inverse>
Ziggurat stacked(double tail, double area, Density density, Inverse inverse) {
    Ziggurat z{};
    z.edge[0] = area / density(tail);
    z.edge[1] = tail;
    for (int i = 1; i < Ziggurat::layers; ++i) {
        z.height[i] = density(z.edge[i]);
        if (i + 1 < Ziggurat::layers) z.edge[i + 1] = inverse(z.height[i] + area / z.edge[i]);
    }
    z.height[Ziggurat::layers] = 1;
    return z;
}

double exponential_density(double x) { return std::exp(-x); }
double normal_density(double x) { return std::exp(-x * x / 2); }

}  // namespace

const Ziggurat exponential_layers =
    stacked(7.69711747013104972, 0.0039496598225815572, exponential_density,
            [](double y) { return -std::log(y); });
const Ziggurat normal_layers = stacked(3.6541528853610088, 0.004928673233974655, normal_density,
                                       [](double y) { return std::sqrt(-2 * std::log(y)); });

Random::Random(std::uint64_t seed, std::uint64_t replication, std::uint64_t purpose) {
    // Every word depends on every key, and the keys can be recovered, so no two streams coincide.
    const std::uint64_t first = mixed(seed);
    const std::uint64_t second = mixed(first ^ replication);
    a_ = mixed(second ^ purpose);
    b_ = mixed(a_ + first);
    c_ = mixed(b_ + second);
    d_ = mixed(c_);
}

double Random::exponential_outside(std::uint64_t layer, double x) {
    const Ziggurat& z = exponential_layers;
    if (layer == 0) return z.edge[1] + exponential();
    const double y = z.height[layer] + uniform() * (z.height[layer + 1] - z.height[layer]);
    return y < exponential_density(x) ? x : exponential();
}

double Random::normal() {
    const Ziggurat& z = normal_layers;
    while (true) {
        const std::uint64_t word = bits();
        const auto layer = word % Ziggurat::layers;
        const double sign = 1 - static_cast<double>(word >> 7 & 2);
        const double x = unit(word) * z.edge[layer];
        if (x < z.edge[layer + 1]) return sign * x;
        while (layer == 0) {
            const double beyond = exponential() / z.edge[1];
            if (2 * exponential() > beyond * beyond) return sign * (z.edge[1] + beyond);
        }
        const double y = z.height[layer] + uniform() * (z.height[layer + 1] - z.height[layer]);
        if (y < normal_density(x)) return sign * x;
    }
}

// Marsaglia and Tsang, "A Simple Method for Generating Gamma Variables".
double Random::gamma(double shape) {
    if (shape < 1) {
        const double boosted = gamma(shape + 1);
        return boosted * std::exp(-exponential() / shape);
    }
    const double d = shape - 1.0 / 3;
    const double c = 1 / std::sqrt(9 * d);
    while (true) {
        const double x = normal();
        const double root = 1 + c * x;
        if (root <= 0) continue;
        const double v = root * root * root;
        const double u = uniform();
        if (u < 1 - 0.0331 * x * x * x * x) return d * v;
        if (std::log(u) < x * x / 2 + d * (1 - v + std::log(v))) return d * v;
    }
}

double Random::lognormal(double cv) {
    const double variance = std::log1p(cv * cv);
    return std::exp(std::sqrt(variance) * normal() - variance / 2);
}

}  // namespace waitcast::sampling
