#pragma once

#include <vector>

#include "numerics/sampling/random.hpp"

namespace waitcast::simulation {

using sampling::Random;

// The shape of a service or patience time, scaled to mean 1.
class Law {
public:
    enum Kind { exponential, lognormal, gamma, fixed, empirical, curve };

    // `cv` is for the lognormal and gamma laws. `times` are the empirical law's samples, or those
    // at which a curve has its `shares`. A further share, `balking`, of all times is 0. Curves and
    // balking are for patience only: they have no `draw_remainder` or `variance`.
    Law(Kind kind, double cv, std::vector<double> times, std::vector<double> shares = {},
        double balking = 0);

    [[gnu::always_inline]] double draw(Random& random) const {
        return memoryless_ ? random.exponential() : draw_other(random);
    }

    // With this mean. If that is infinite, only those who balk ever leave.
    [[gnu::always_inline]] double draw_patience(Random& random, double mean) const {
        if (mean < infinity) return draw(random) * mean;
        return balking_ > 0 && random.uniform() < balking_ ? 0 : infinity;
    }

    // What is left of a time that is under way at a random moment.
    double draw_remainder(Random& random) const;

    double variance() const { return variance_; }
    double balking() const { return balking_; }

    // The mean of the samples or the curve, in their own unit.
    double given_mean() const { return given_mean_; }

    // A time that hardly any remainder outlasts: about one in 20,000.
    double memory() const;

    // P(X > time), and E min(X, time).
    double survival(double time) const;
    double limited_mean(double time) const;

private:
    void scale_samples();
    void scale_curve();
    double draw_other(Random& random) const;

    // These are of the times of those who do not balk, scaled to mean 1.
    double draw_staying(Random& random) const;
    double staying_survival(double time) const;
    double staying_limited_mean(double time) const;

    // The last of `times_` that is not after this one, or -1.
    Count point_before(double time) const;
    double curve_area(Count point, double span) const;
    double curve_time(double share) const;

    Kind kind_;
    bool memoryless_;
    double balking_;
    double variance_;
    double log_spread_ = 0;
    double given_mean_ = 1;
    std::vector<double> times_;
    std::vector<double> running_sums_;  // of the samples, or of the area under the curve
    std::vector<double> shares_;
    std::vector<double> hazards_;  // from each point on; infinite for a straight fall to 0
};

}  // namespace waitcast::simulation
