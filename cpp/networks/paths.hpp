#pragma once

#include <span>
#include <vector>

#include "numerics/sampling/replicate.hpp"

namespace waitcast::networks {

// A network whose rates are constant within each interval, apart from terms that count the
// customers of some nodes between two levels. The tables are flat, and their last index is named.
struct Network {
    std::span<const double> edges;
    std::span<const double> start;       // [node]
    std::span<const double> jumps;       // [transition, node]
    std::span<const double> base;        // [interval, transition]: the rate without any term
    std::span<const Count> transitions;  // [term]: to whose rate it adds
    std::span<const double> counted;     // [term, node]: 1 where the node counts
    std::span<const double> weights;     // [interval, term]
    std::span<const double> levels;      // [interval, low or high, term]
};

// Fills states[replication, time, node]. The times rise, and lie within the edges.
void simulate_paths(const Network& network, std::span<const double> times,
                    const sampling::Sampling& sampling, std::span<double> states);

}  // namespace waitcast::networks
