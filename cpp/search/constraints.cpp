#include "search/constraints.hpp"

#include <algorithm>
#include <cmath>

namespace waitcast::search {
namespace {

double share_used(double slack) {
    if (std::isnan(slack)) return std::exp(most_headroom);
    return std::clamp(1 - slack, std::exp(-most_headroom), std::exp(most_headroom));
}

}  // namespace

Constraints::Constraints(const Problem& problem)
    : problem_(problem),
      by_block_(problem.block_count()),
      arrivals_(problem.row_count() * problem.block_count()) {
    for (Count k = 0; k < problem.intervals(); ++k) {
        block_of_.push_back(std::ranges::upper_bound(problem.blocks, k) - problem.blocks.begin() -
                            1);
    }
    for (Count row = 0; row < problem.row_count(); ++row) {
        const Requirement& requirement = problem.requirements[row];
        const bool daily = !requirement.days.empty();
        for (Count k = 0, day_end = 0; k < problem.intervals(); ++k) {
            if (!(requirement.arrivals[k] > 0)) continue;
            const Count b = answering_block(requirement, k);
            arrivals_[problem.at(row, b)] += requirement.arrivals[k];
            if (k < day_end) {
                all_.back().last = b;
                continue;
            }
            all_.push_back({row, k, b, b, daily});
            if (daily) day_end = *std::ranges::upper_bound(requirement.days, k);
        }
    }
    for (Count c = 0; c < size(); ++c) {
        for (Count b = all_[c].first; b <= all_[c].last; ++b) by_block_[b].push_back(c);
    }
    excused_.resize(all_.size());
}

Count Constraints::answering_block(const Requirement& requirement, Count k) const {
    return requirement.days.empty() ? requirement.deciders[k] : block_of_[k];
}

Standing Constraints::standing(const std::optional<Reading>& reading, double margin) const {
    Standing result{std::vector(all_.size(), -1.0), std::vector(all_.size(), 0.0), arrivals_,
                    std::vector(by_block_.size(), 0.0), reading.has_value()};
    if (!reading) return result;
    const Count intervals = problem_.intervals();
    for (Count c = 0; c < size(); ++c) {
        const Count cell = all_[c].row * intervals + all_[c].interval;
        const double error = std::isfinite(reading->error[cell]) ? reading->error[cell] : 0;
        const double used = share_used(reading->slack[cell] - margin * error);
        result.headroom[c] = -std::log(used);
        result.noise[c] = error / used;
    }
    std::ranges::fill(result.used, 0);
    for (Count k = 0; k < intervals; ++k) {
        result.overtime[block_of_[k]] += reading->overtime[k];
        for (Count row = 0; row < problem_.row_count(); ++row) {
            const Requirement& requirement = problem_.requirements[row];
            result.used[problem_.at(row, answering_block(requirement, k))] +=
                requirement.arrivals[k] * share_used(reading->own_slack[row * intervals + k]);
        }
    }
    return result;
}

// The largest of n normal errors is near sqrt(2 ln n). Intervals much shorter than the queue's
// memory err together, and so count for less.
double Constraints::safe_margin() const {
    const double horizon = problem_.edges.back() - problem_.edges.front();
    const double apart = 2 * horizon / problem_.memory * static_cast<double>(problem_.row_count());
    const double count = std::max(std::min(static_cast<double>(size()), apart), 3.0);
    return std::sqrt(2 * std::log(count)) + 0.7;
}

bool Constraints::all_hold(const Standing& standing) const {
    for (Count c = 0; c < size(); ++c) {
        if (misses(standing, c)) return false;
    }
    return true;
}

double Constraints::spare(const Standing& standing, Count b) const {
    double least = most_headroom;
    for (const Count c : by_block_[b]) {
        if (!excused_[c]) least = std::min(least, standing.headroom[c]);
    }
    return least;
}

double Constraints::used(const Standing& standing, Count c) const {
    double sum = 0;
    for (Count b = all_[c].first; b <= all_[c].last; ++b) {
        sum += standing.used[problem_.at(all_[c].row, b)];
    }
    return sum;
}

}  // namespace waitcast::search
