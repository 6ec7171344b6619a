#pragma once

#include <vector>

#include "numerics/state_vector.hpp"

namespace waitcast::exact {

// The chances of each number of busy servers while one is still free, by the implicit midpoint
// rule.
class BusyServers {
public:
    // `staying` is the mean chance of outlasting a wait that ends within the step. Unless
    // `queue_exists`, states that the load cannot reach are left out.
    BusyServers(const StateRange& start, const Rates& rates, double step, double staying,
                bool queue_exists);

    struct Exchange {
        double freed = 0;    // the chance that the last free time passes during the step
        double jumping = 0;  // the chance that a jump of the free time passes the step's end
    };

    // `due` is the chance that the next free time lies within the step, as that begins.
    Exchange step(double due);

    const StateRange& chances() const { return chances_; }
    double idle_time() const;  // expected server time, in the steps so far

private:
    StateRange chances_;
    Count servers_;
    double step_;
    double arrivals_ = 0;  // in a step, where the highest state is the last with a free server
    double from_due_ = 0, from_arrivals_ = 0;
    std::vector<double> from_below_, from_above_, inverse_pivots_, midway_, midway_sum_;
};

}  // namespace waitcast::exact
