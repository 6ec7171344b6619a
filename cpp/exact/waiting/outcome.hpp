#pragma once

// What has become of waiting customers by a deadline.

#include "model/schedule.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::exact {

struct Outcome {
    double late = 0;      // not answered, had they never left
    double answered = 0;  // before hanging up

    Outcome operator+(Outcome other) const {
        return {late + other.late, answered + other.answered};
    }
    Outcome operator-(Outcome other) const { return *this + other * -1; }
    Outcome operator*(double factor) const { return {late * factor, answered * factor}; }
};

// After a time in which the rates hold.
Outcome outcome_held(const StateVector& positions, const Rates& rates, double time);

// From the start of interval k, just after its change, through the changes of the intervals up to
// `last`, which is the one that holds the deadline.
Outcome outcome_through(StateVector positions, const Schedule& schedule, Count k, Count last,
                        double time);

}  // namespace waitcast::exact
