#pragma once

#include <vector>

#include "numerics/sampling/random.hpp"

namespace waitcast::simulation {

using sampling::Random;

// The shape of a service or patience time, scaled to mean 1.
class Law {
public:
    enum Kind { exponential, lognormal, gamma, fixed, empirical };

    // `cv` is for the lognormal and gamma laws, and `samples` for the empirical one.
    Law(Kind kind, double cv, std::vector<double> samples);

    [[gnu::always_inline]] double draw(Random& random) const {
        return kind_ == exponential ? random.exponential() : draw_other(random);
    }

    // What is left of a time that is under way at a random moment.
    double draw_remainder(Random& random) const;

    double variance() const { return variance_; }

    // A time that hardly any remainder outlasts: about one in 20,000.
    double memory() const;

private:
    double draw_other(Random& random) const;

    Kind kind_;
    double variance_;
    double log_spread_ = 0;
    std::vector<double> samples_, running_sums_;
};

}  // namespace waitcast::simulation
