#pragma once

// A distribution that is wide and smooth, or whose effects are, needs only every so many states.
// Each state's probability is shared among the nearest points of a lattice by the weights of
// Lagrange interpolation, which keeps the first eight moments. Some weights are negative.

#include "numerics/state_vector.hpp"

namespace waitcast {

// Point j is state j * lattice_spacing. A state shares with so many points on either side.
inline constexpr Count lattice_spacing = 16;
inline constexpr Count lattice_reach = 4;

StateRange to_lattice(const StateRange& states);
StateRange from_lattice(const StateRange& points);

// The distribution of the sum of two independent numbers.
StateRange convolved(const StateRange& one, const StateRange& other);

}  // namespace waitcast
