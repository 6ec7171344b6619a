#pragma once

#include "numerics/state_vector.hpp"

namespace waitcast::exact {

// The distribution of the number displaced, on its own. It does not depend on those behind them.
class Displaced {
public:
    // `present` is the number in system before the change. It may be cut off below the new
    // staffing, and lumped together from the old.
    void change(const Change& change, const StateRange& present);

    // Returns the expected number who leave by themselves, not by a server coming free.
    double pass(const Rates& rates, double time);

    // The chance that anyone is displaced.
    double chance() const { return chances_.sum(); }

private:
    StateRange chances_;  // of r, at r - 1
};

}  // namespace waitcast::exact
