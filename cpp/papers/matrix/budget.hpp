#pragma once

#include "model/errors.hpp"
#include "model/model.hpp"
#include "model/monitor.hpp"

namespace waitcast::matrix {

// Limits the work for one customer, or for one queue's distribution. The unit is the update of one
// probability, which takes about a nanosecond.
class Budget {
public:
    static constexpr Count most_states = 1'000'000;

    // Refuses at once work that is sure to come.
    void foresee(double work) const {
        if (work > left_) refuse();
    }

    void spend(double work) {
        foresee(work + overhead);
        left_ -= work + overhead;
        Monitor::poll();
    }

    [[noreturn]] static void refuse() {
        throw LimitError("too-much-work",
                         "This queue is past the limit of this method: a million states at once, "
                         "or 2e10 updates of them. Use {@method=exact}.");
    }

private:
    static constexpr double overhead = 2000;  // of any step, however small
    double left_ = 2e10;
};

}  // namespace waitcast::matrix
