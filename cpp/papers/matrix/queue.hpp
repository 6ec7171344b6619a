#pragma once

// The queue's own distribution, which both papers take as given. It comes from the same products
// of exponentials as the waits, so that it owes nothing to the exact engine.

#include "model/schedule.hpp"
#include "papers/matrix/budget.hpp"
#include "papers/matrix/chances.hpp"

namespace waitcast::matrix {

class QueueWalk {
public:
    // `until` is the last time that will be asked for. A periodic run must have a regime.
    QueueWalk(const Schedule& schedule, double until);

    // Times must not go back.
    const Chances& at(double time);

private:
    void start_steady();
    void start_periodic();

    const Schedule& schedule_;
    Budget budget_;
    Chances chances_;
    Count k_ = 0;
    double now_ = 0;
};

}  // namespace waitcast::matrix
