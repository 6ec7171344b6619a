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

    void complete(std::vector<Tally>& tallies) const;

private:
    void add_overtime(std::vector<Tally>& tallies) const;
    void add_displaced(std::vector<Tally>& tallies) const;

    const Schedule& schedule_;
    std::vector<double> busy_leavers_;
    std::vector<StateRange>
        busiest_;  // the part of each population that a fall in staffing displaces
};

}  // namespace waitcast::exact
