#pragma once

#include <span>
#include <vector>

#include "model/model.hpp"

namespace waitcast::search {

// A group's part in the small integer program that steps one block.
struct GroupTerms {
    std::span<const double> slopes;  // by requirement, for each server added
    double cost;                     // of each server added; about 1
    double curvature;                // a further cost, times the square of the change
    Count least;                     // the bounds on the change
    Count most;
};

// Cheap changes, by group, whose slopes add up to each requirement's need; or as near as the
// bounds allow. It is a local search, so a cheaper answer may exist.
std::vector<Count> cheapest_changes(std::span<const GroupTerms> groups,
                                    std::span<const double> needs);

}  // namespace waitcast::search
