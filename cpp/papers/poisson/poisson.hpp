#pragma once

#include <vector>

#include "model/model.hpp"

namespace waitcast::poisson {

// Outside these a Poisson variable with this mean lies with a chance below 1e-19.
double fewest_likely(double mean);
double most_likely(double mean);

// The paper's y^j / j! overflows, so all its sums are carried as probabilities.
class Poisson {
public:
    explicit Poisson(double mean);

    Count first() const { return first_; }
    Count last() const { return first_ + static_cast<Count>(chances_.size()) - 1; }

    // For j from first() to last().
    double exactly(Count j) const { return chances_[j - first_]; }

    double at_most(Count j) const {
        return j < first_ ? 0 : j > last() ? 1 : cumulative_[j - first_];
    }

private:
    Count first_;
    std::vector<double> chances_;
    std::vector<double> cumulative_;
};

}  // namespace waitcast::poisson
