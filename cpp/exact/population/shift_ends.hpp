#pragma once

#include <vector>

#include "exact/volumes.hpp"
#include "model/tally.hpp"

namespace waitcast::exact {

// What the population leaves out when it is the number in system alone: overtime under `finish`,
// and what becomes of the displaced. Both follow from the population at each change.
class ShiftEnds {
public:
    ShiftEnds(const Schedule& schedule, const Volumes& volumes)
        : schedule_(schedule), volumes_(volumes) {}

    // For each interval in turn, with the populations just before its change.
    void record(Count k, const Populations& before);

    // Adds those, and what follows the last edge, at which the populations are `end`.
    using Tables = std::vector<std::vector<Tally>*>;  // by mixture and interval
    void complete(const Tables& tables, const Populations& end) const;

private:
    void add_overtime(const Tables& tables) const;

    // Returns the last interval that starts with nobody displaced, which may be the endless one.
    Count add_displaced(const Tables& tables) const;

    Populations end_with_displaced(Count first) const;

    const Schedule& schedule_;
    const Volumes& volumes_;

    // Each by interval and mixture.
    std::vector<double> busy_leavers_;
    std::vector<StateRange> busiest_;  // the part of the population that a fall displaces
};

}  // namespace waitcast::exact
