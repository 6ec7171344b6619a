#pragma once

#include <span>

#include "numerics/sampling/replicate.hpp"
#include "simulation/setup.hpp"
#include "simulation/visit.hpp"

namespace waitcast::simulation {

// Tables to fill, with a row for each customer and a column for each replication.
// Both hold NaN where the customer was blocked.
struct WaitSamples {
    std::span<double> potential, actual;

    void set(std::size_t entry, const Visit& visit) const {
        constexpr double none = std::numeric_limits<double>::quiet_NaN();
        potential[entry] = visit.blocked ? none : visit.potential_wait;
        actual[entry] = visit.blocked ? none : visit.wait();
    }
};

// For customers who find every server busy, and so many others waiting and displaced.
void sample_observed_waits(const Setup& setup, std::span<const double> times,
                           std::span<const Count> ahead, std::span<const Count> displaced,
                           const sampling::Sampling& sampling, WaitSamples samples);

// For customers who meet whatever queue there is. `times` must be in order.
void sample_waits(const Setup& setup, std::span<const double> times,
                  const sampling::Sampling& sampling, WaitSamples samples);

}  // namespace waitcast::simulation
