#pragma once

// The wait at constant staffing as a sum of exponential times, and its Laplace transform (Liu and
// Zhang, "Simulating Customer Wait-Time Metrics in Nonstationary Queues", equations 7 and 11).

#include <vector>

#include "model/schedule.hpp"
#include "papers/laplace/inversion.hpp"
#include "papers/matrix/customers.hpp"

namespace waitcast::laplace {

struct Moments {
    double mean;
    double variance;
};

class Wait {
public:
    // Refuses a wait that a later change in the schedule could reach, or that displaced customers
    // have a part in: they leave at a rate of their own, which breaks the product form.
    Wait(const Schedule& schedule, const matrix::Customer& customer);

    // Each is of min(W, A), where A is exponential at the rate `abandon`, which is 0 for W itself.
    double survival(double time, double abandon) const;
    double quantile(double share, double abandon) const;
    Moments moments(double abandon) const;

private:
    Count most() const { return fewest_ + std::ssize(chances_) - 1; }
    double chance(Count ahead) const { return ahead < fewest_ ? 0 : chances_[ahead - fewest_]; }
    Batch transform(const Batch& points) const;

    Rates rates_;
    Count fewest_ = 0;
    std::vector<double> chances_;  // of having to wait, with `fewest_` ahead and so on
    double delayed_ = 0;
};

}  // namespace waitcast::laplace
