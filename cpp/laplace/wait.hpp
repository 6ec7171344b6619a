#pragma once

// The wait at constant staffing as a sum of exponential times, and its Laplace transform (Liu and
// Zhang, "Simulating Customer Wait-Time Metrics in Nonstationary Queues", equations 7 and 11).

#include <span>
#include <vector>

#include "laplace/inversion.hpp"
#include "model/schedule.hpp"

namespace waitcast::laplace {

struct Moments {
    double mean;
    double variance;
};

class Wait {
public:
    // For an arrival at `time`. chances[i] is that of having to wait with `fewest + i` ahead.
    // Refuses a wait that a later change in the schedule could reach.
    Wait(const Schedule& schedule, double time, Count fewest, std::vector<double> chances);

    // The same for whoever is admitted, from the chance of each number in the system.
    static Wait admitted(const Schedule& schedule, double time, std::span<const double> present);

    // Each is of min(W, A), where A is exponential at the rate `abandon`, which is 0 for W itself.
    double survival(double time, double abandon) const;
    double quantile(double share, double abandon) const;
    Moments moments(double abandon) const;

private:
    Count most() const { return fewest_ + std::ssize(chances_) - 1; }
    double chance(Count ahead) const { return ahead < fewest_ ? 0 : chances_[ahead - fewest_]; }
    Batch transform(const Batch& points) const;

    Rates rates_;
    Count fewest_;
    std::vector<double> chances_;
    double delayed_;
};

}  // namespace waitcast::laplace
