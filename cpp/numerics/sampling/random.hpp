#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "model/model.hpp"

namespace waitcast::sampling {

// Layers of equal area under a falling density (Marsaglia and Tsang, "The Ziggurat Method").
struct Ziggurat {
    static constexpr int layers = 256;
    std::array<double, layers + 1> edge;  // falling; edge[1] is where the tail starts
    std::array<double, layers + 1> height;
};

extern const Ziggurat exponential_layers;
extern const Ziggurat normal_layers;

// A stream of random numbers (xoshiro256++), decided by its three keys alone. The standard
// library's distributions differ between compilers, so none is used.
class Random {
public:
    // `purpose` tells apart the streams of one replication.
    Random(std::uint64_t seed, std::uint64_t replication, std::uint64_t purpose = 0);

    std::uint64_t bits() {
        const std::uint64_t result = std::rotl(a_ + d_, 23) + a_;
        const std::uint64_t shifted = b_ << 17;
        c_ ^= a_;
        d_ ^= b_;
        b_ ^= c_;
        a_ ^= d_;
        c_ ^= shifted;
        d_ = std::rotl(d_, 45);
        return result;
    }

    // Strictly between 0 and 1, and 1 - u is as likely as u.
    double uniform() { return unit(bits()); }

    // From 0 to size - 1.
    Count below(Count size) { return static_cast<Count>(uniform() * static_cast<double>(size)); }

    // With mean 1, and never 0.
    [[gnu::always_inline]] double exponential() {
        const std::uint64_t word = bits();
        const auto layer = word % Ziggurat::layers;
        const double x = unit(word) * exponential_layers.edge[layer];
        if (x < exponential_layers.edge[layer + 1]) [[likely]] {
            return x;
        }
        return exponential_outside(layer, x);
    }

    double normal();
    double gamma(double shape);   // with scale 1
    double lognormal(double cv);  // with mean 1

private:
    static double unit(std::uint64_t word) {
        return static_cast<double>(static_cast<std::int64_t>(word >> 11 | 1)) * 0x1p-53;
    }

    double exponential_outside(std::uint64_t layer, double x);

    std::uint64_t a_, b_, c_, d_;
};

}  // namespace waitcast::sampling
