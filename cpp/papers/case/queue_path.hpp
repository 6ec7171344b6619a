#pragma once

#include "model/schedule.hpp"
#include "numerics/sampling/random.hpp"

namespace waitcast::conditional {

// One random path of the number in system. It follows no customer.
class QueuePath {
public:
    QueuePath(Count present, const sampling::Random& random) : present_(present), random_(random) {}

    Count present() const { return present_; }
    Count displaced() const { return displaced_; }

    void pass(const Rates& rates, double time);

    // Returns the number of servers who go into overtime under `finish`.
    Count change(const Change& change, ShiftEnd rule);

private:
    Count present_;
    Count displaced_ = 0;  // among those present
    sampling::Random random_;
};

}  // namespace waitcast::conditional
