#pragma once

// The wait of one customer whom more urgent arrivals may overtake.

#include <span>
#include <vector>

#include "exact/priorities/levels.hpp"
#include "exact/waiting/waits.hpp"

namespace waitcast::exact {

class PriorityWaits {
public:
    // Customers of one level, who arrive at these times on the schedule's clock. `ahead` is empty
    // where the queue was not observed. There is a model for each volume, and `weights` add up
    // to 1.
    PriorityWaits(std::vector<Priorities> models, std::vector<double> weights, Count level,
                  std::vector<double> times, std::span<const Count> ahead);

    // Each is of min(W, A), where A is exponential at the rate `abandon`.
    double survival(Count customer, double time, double abandon) const;
    double quantile(Count customer, double share, double abandon) const;
    Moments moments(Count customer, double abandon) const;

private:
    void find_positions(const Priorities& model, std::vector<StateRange>& positions) const;
    double longest_wait(Count customer) const;

    std::vector<Priorities> models_;
    std::vector<double> weights_;
    Count level_;
    std::vector<double> times_;
    std::vector<Count> ahead_;
    std::vector<std::vector<StateRange>> positions_;  // by volume and customer
};

}  // namespace waitcast::exact
