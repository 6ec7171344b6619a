#pragma once

#include <span>
#include <vector>

#include "numerics/sampling/replicate.hpp"
#include "simulation/setup.hpp"

namespace waitcast::simulation {

// Weights of the whole numbers from `first` on. They need not sum to 1.
struct Histogram {
    Count first = 0;
    std::vector<double> weights;

    void add(Count number, double weight);
    void add(const Histogram& other);
};

// How often the simulator finds each number in the system. The count at `times[i]` goes to
// histogram `groups[i]`. The times must be in order.
std::vector<Histogram> sample_counts(const Setup& setup, std::span<const double> times,
                                     std::span<const Count> groups, Count group_count,
                                     const sampling::Sampling& sampling);

}  // namespace waitcast::simulation
