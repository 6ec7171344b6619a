#pragma once

#include <array>

#include "model/model.hpp"
#include "model/tally.hpp"

namespace waitcast::conditional {

// What an arrival who must wait can expect: Liu and Zhang's pointwise service level (equation 4)
// for every measure at once. The fields are as in `Tally`.
struct ConditionalMeasures {
    enum Field {
        late,
        answered,
        answered_in_time,
        abandoned_early,
        potential_wait,  // The shares come before this one.
        actual_wait,
        answered_wait,
        function,  // the mean of a user's function, less its value for no wait
        fields
    };
    std::array<double, fields> values{};

    double& operator[](int field) { return values[field]; }
    double operator[](int field) const { return values[field]; }
};

// Sums over the moments at which the queue is observed in one interval, each with a weight.
struct Observations {
    double weight = 0;
    double blocked = 0;
    double delayed = 0;
    double busy = 0;
    double waiting = 0;
    double displaced = 0;
    ConditionalMeasures measures;  // of the delayed

    // For one arrival offered. Overtime under `finish` is left out.
    Tally tally(const Model& model, const Rates& rates, double length) const;

    // The matching sum of a user's function, from its value for no wait.
    double function_sum(double at_zero) const;
};

}  // namespace waitcast::conditional
