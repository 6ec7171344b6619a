#pragma once

#include <vector>

#include "model/target.hpp"

namespace waitcast::exact {

// Shares out a target for whole days as a bound for each interval. The bounds follow the demand
// smoothly, so the plan does too; a search for the fewest hours would zigzag to harvest overtime.
// One factor for each day loosens or tightens its bounds, and is set by bisection.
class DailyTargetSplit {
public:
    DailyTargetSplit(const StaffingRequest& request, std::size_t target);

    double bound(Count k) const;

    // `holds` is whether the day's target does, under the present bounds.
    void bisect(Count day, bool holds);
    void settle_on_safe_side(Count day);
    bool tighten(Count day);  // Returns false where it can go no further.

    static constexpr int bisections = 11;

private:
    struct Bracket {
        double safe, now, unsafe;  // logarithms of the factor on what the target allows
    };

    const Target& target_;
    std::vector<double> shape_;
    std::vector<Bracket> brackets_;
};

}  // namespace waitcast::exact
