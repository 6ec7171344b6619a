#pragma once

#include <vector>

#include "search/constraints.hpp"

namespace waitcast::search {

// A linear model of the headroom that one more server of a group gives each requirement, in a
// block whose neighbours move alike. It proposes changes; only an evaluation accepts them.
class Slopes {
public:
    // At first from the square-root rule.
    Slopes(const Problem& problem, const Constraints& constraints, const Levels& levels);

    double at(Count group, Count row, Count b) const { return values_[index(group, row, b)]; }

    // From two evaluations on common random numbers, between which the group moved by `steps`, by
    // block. Noisy blocks borrow from their neighbours. The new slopes count for `weight`.
    void learn(Count group, const Levels& levels, const std::vector<Count>& steps,
               const Standing& before, const Standing& after, double weight);

    // A trust region.
    struct Bounds {
        Levels low, high;
        std::vector<double> centre;  // the levels from which a step is priced
        double caution;  // the price, in servers, of a step as large as the root of a level
    };

    // A Newton step: cheap levels, near these and within the bounds, that give each constraint so
    // much more headroom. A negative need may be spent.
    Levels step(Levels levels, const std::vector<double>& needs, const Standing& standing,
                const Bounds& bounds) const;

private:
    Count index(Count group, Count row, Count b) const {
        return (b * problem_.group_count() + group) * problem_.row_count() + row;
    }
    bool serves(Count group, Count row) const;
    double root_of_servers(const Levels& levels, Count row, Count b) const;

    // The step in one block, for needs by requirement. Returns the headroom that each gains.
    std::vector<double> step_block(Levels& levels, Count b, const std::vector<double>& needs,
                                   const Bounds& bounds) const;

    const Problem& problem_;
    const Constraints& constraints_;
    std::vector<double> values_;
};

}  // namespace waitcast::search
