#pragma once

// The step that SOLSA and ISA share: hold the number in the system at its distribution under the
// last plan, and ask how many servers would then be enough.

#include "model/target.hpp"
#include "simulation/counts.hpp"

namespace waitcast::simulation {

// What an arrival meets who finds a number drawn from `present`, if times are exponential and these
// rates last. This is equation 2 of Konrad and Liu's SOLSA, for every measure.
Tally conditional_tally(const Histogram& present, const Rates& rates, const Threshold& threshold);

// The fewest servers, up to `most`, with which that arrival meets the target.
Count conditional_servers(const Histogram& present, Rates rates, const Target& target, Count guess,
                          Count most);

}  // namespace waitcast::simulation
