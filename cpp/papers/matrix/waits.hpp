#pragma once

// DETS: the product in Theorem 1 of Konrad and Liu, "Real-Time Estimations for the Waiting-Time
// Distribution in Time-Varying Queues", multiplied out from the left.

#include <utility>

#include "papers/matrix/budget.hpp"
#include "papers/matrix/customers.hpp"

namespace waitcast::matrix {

// One customer's wait, followed forwards. Each answer is for min(W, A), where W is the potential
// wait and A is exponential at the rate `abandon`, which is 0 for W itself.
class WaitWalk {
public:
    // A `myopic` walk takes the present servers and speed to last for ever: equation 2.
    WaitWalk(const Schedule& schedule, const Customer& customer, double abandon, bool myopic);

    // Times must not go back.
    double survival(double time);

    // These are for a walk that has not moved yet.
    double quantile(double share) const;
    std::pair<double, double> mean_and_variance();

private:
    bool never_ends() const;
    Count next_change(double limit) const;
    double waited_at(Count k) const;
    void change(Count k);

    const Schedule* schedule_;
    const Customer* customer_;
    double abandon_;
    bool myopic_;
    Budget budget_;
    Chances ahead_;
    Count k_;
    double waited_ = 0;
};

}  // namespace waitcast::matrix
