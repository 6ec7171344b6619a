#pragma once

// The estimators of Liu and Zhang, "Simulating Customer Wait-Time Metrics in Nonstationary Queues:
// A Queue-Based Conditional Estimator for Variance Reduction".

#include "numerics/sampling/moments.hpp"
#include "numerics/sampling/replicate.hpp"
#include "papers/case/backward_recursion.hpp"

namespace waitcast::conditional {

// How much each interval counts in the horizon: its expected arrivals (equation 3).
Values interval_weights(const Schedule& schedule);

// Algorithm 2. The weights must outlive the result.
sampling::TallyMoments q_case(const Question& question, const sampling::Sampling& sampling,
                              std::span<const double> weights);

// Algorithm 3, where a replication is one normal draw Z and, if `antithetic`, also -Z.
sampling::TallyMoments g_case(const Question& question, const sampling::Sampling& sampling,
                              std::span<const double> weights, bool antithetic);

}  // namespace waitcast::conditional
