#pragma once

#include <vector>

#include "model/schedule.hpp"
#include "model/tally.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::exact {

// What the population leaves out when it is the number in system alone: overtime under `finish`,
// and what becomes of the displaced. Both follow from the population at each change.
class ShiftEnds {
public:
    explicit ShiftEnds(const Schedule& schedule) : schedule_(schedule) {}

    // For each interval in turn, with the population just before its change.
    void record(Count k, const StateVector& before);

    // Adds those, and what follows the last edge, at which the population is `end`.
    void complete(std::vector<Tally>& tallies, const StateVector& end) const;

private:
    void add_overtime(std::vector<Tally>& tallies) const;

    // Returns the last interval that starts with nobody displaced, which may be the endless one.
    Count add_displaced(std::vector<Tally>& tallies) const;

    StateVector end_with_displaced(Count first) const;

    const Schedule& schedule_;
    std::vector<double> busy_leavers_;
    std::vector<StateRange>
        busiest_;  // the part of each population that a fall in staffing displaces
};

}  // namespace waitcast::exact
