#pragma once

// Displaced customers matter to those behind them only through the time that they take to go. While
// the rates hold, that time is exactly a mixture of the times that ordinary waiting customers would
// take in their place. Putting those stand-ins there folds the grid into its line.
//
// Some weights are negative where the displaced leave faster than the others. So the line is no
// distribution until the stand-ins have gone, and it knows nothing of a later staffing change.

#include <optional>

#include "numerics/state_vector.hpp"

namespace waitcast::exact {

// The expected customer time until they have all gone: of the displaced, and of their stand-ins.
struct Folded {
    double displaced_time = 0;
    double stand_in_time = 0;
};

// `origin` is the state of the line with nobody waiting: the servers for a population, and 0 for
// positions. Leaves the grid alone, and gives nothing, where the weights would lose accuracy.
std::optional<Folded> fold(StateVector& grid, const Rates& rates, Count origin = 0);

}  // namespace waitcast::exact
