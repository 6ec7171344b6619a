#pragma once

#include <vector>

#include "search/problem.hpp"

namespace waitcast::search {

// A requirement in one interval, or in one day.
struct Constraint {
    Count row;       // its requirement
    Count interval;  // the first with arrivals
    Count first;     // the blocks that answer for it
    Count last;
    bool daily;
};

// How a plan stands. Headroom is the logarithm of a target's allowance over what is used of it.
// It is negative where the target misses, and close to linear in the servers.
struct Standing {
    std::vector<double> headroom;  // by constraint, less the margin for sampling error
    std::vector<double> noise;     // its standard error
    std::vector<double> used;      // [row * blocks + block]: arrivals times share of allowance used
    std::vector<double> overtime;  // by block
    bool evaluated;                // False where the servers were too few to evaluate.
};

inline constexpr double most_headroom = 4;

class Constraints {
public:
    explicit Constraints(const Problem& problem);

    Count size() const { return std::ssize(all_); }
    const Constraint& operator[](Count c) const { return all_[c]; }
    const std::vector<Count>& of_block(Count b) const { return by_block_[b]; }

    // Those for whom the block answers.
    double arrivals(Count row, Count b) const { return arrivals_[problem_.at(row, b)]; }

    // `margin` is in standard errors.
    Standing standing(const std::optional<Reading>& reading, double margin) const;

    // The margin at which all constraints together seldom miss on other random numbers.
    double safe_margin() const;

    // A constraint that no plan can meet is excused, and never counts as missing.
    void excuse(Count c) { excused_[c] = true; }
    bool excused(Count c) const { return excused_[c]; }
    bool misses(const Standing& standing, Count c) const {
        return standing.headroom[c] < 0 && !excused_[c];
    }
    bool all_hold(const Standing& standing) const;

    // The least headroom among the block's constraints.
    double spare(const Standing& standing, Count b) const;

    // For a daily constraint: the sum of `used` over its blocks.
    double used(const Standing& standing, Count c) const;

private:
    Count answering_block(const Requirement& requirement, Count k) const;

    const Problem& problem_;
    std::vector<Constraint> all_;
    std::vector<std::vector<Count>> by_block_;
    std::vector<Count> block_of_;  // by interval
    std::vector<double> arrivals_;
    std::vector<char> excused_;
};

}  // namespace waitcast::search
