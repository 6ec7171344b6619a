#include "numerics/lattice.hpp"

#include <array>

#include "numerics/kernels.hpp"

namespace waitcast {
namespace {

constexpr Count stencil = 2 * lattice_reach;

// By a state's distance above the point below it, and then by point, from the lowest that it meets.
constexpr auto weights = [] {
    std::array<std::array<double, stencil>, lattice_spacing> table{};
    for (Count offset = 0; offset < lattice_spacing; ++offset) {
        const double place = lattice_reach - 1 + static_cast<double>(offset) / lattice_spacing;
        for (Count point = 0; point < stencil; ++point) {
            double weight = 1;
            for (Count other = 0; other < stencil; ++other) {
                if (other == point) continue;
                weight *= (place - static_cast<double>(other)) / static_cast<double>(point - other);
            }
            table[offset][point] = weight;
        }
    }
    return table;
}();

Count point_below(Count state) {
    return (state - (state < 0 ? lattice_spacing - 1 : 0)) / lattice_spacing;
}

}  // namespace

StateRange to_lattice(const StateRange& states) {
    if (states.empty()) return {};
    const Count first = point_below(states.first), last = point_below(states.end() - 1);
    StateRange points = StateRange::zeros(first + 1 - lattice_reach, last + lattice_reach + 1);
    for (Count below = first; below <= last; ++below) {
        std::array<double, stencil> shares{};
        for (Count offset = 0; offset < lattice_spacing; ++offset) {
            const double chance = states.at(below * lattice_spacing + offset);
            for (Count i = 0; i < stencil; ++i) shares[i] += chance * weights[offset][i];
        }
        for (Count i = 0; i < stencil; ++i) points.values[below - first + i] += shares[i];
    }
    return points;
}

StateRange from_lattice(const StateRange& points) {
    if (points.empty()) return {};
    const Count first = points.first - lattice_reach, end = points.end() + lattice_reach - 1;
    StateRange states = StateRange::zeros(first * lattice_spacing, end * lattice_spacing);
    for (Count below = first; below < end; ++below) {
        double* const cell = &states[below * lattice_spacing];
        for (Count i = 0; i < stencil; ++i) {
            const double density = points.at(below + 1 - lattice_reach + i) / lattice_spacing;
            for (Count offset = 0; offset < lattice_spacing; ++offset) {
                cell[offset] += density * weights[offset][i];
            }
        }
    }
    return states;
}

StateRange convolved(const StateRange& one, const StateRange& other) {
    if (one.empty() || other.empty()) return {};
    if (one.size() < other.size()) return convolved(other, one);
    StateRange sum = StateRange::zeros(one.first + other.first, one.end() + other.end() - 1);
    for (Count i = 0; i < other.size(); ++i) {
        kernels().add_scaled(one.values.data(), one.size(), other.values[i], &sum.values[i]);
    }
    return sum;
}

}  // namespace waitcast
