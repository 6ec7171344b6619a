#include "search/slopes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/monitor.hpp"
#include "search/block_program.hpp"

namespace waitcast::search {
namespace {

// Slopes times the square root of the servers.
constexpr double usual_slope = 1.5;
constexpr double least_slope = 0.1;  // of a group that has the skill

constexpr double uneven = 0.8;         // headroom by which a block may differ from its day's
constexpr double wanted_noise = 0.03;  // of the headroom, in the blocks that share a slope

}  // namespace

Slopes::Slopes(const Problem& problem, const Constraints& constraints, const Levels& levels)
    : problem_(problem),
      constraints_(constraints),
      values_(problem.group_count() * problem.row_count() * problem.block_count()) {
    for (Count row = 0; row < problem.row_count(); ++row) {
        for (Count b = 0; b < problem.block_count(); ++b) {
            const double slope = usual_slope / root_of_servers(levels, row, b);
            for (const Count group : problem.requirements[row].groups) {
                values_[index(group, row, b)] = slope;
            }
        }
    }
}

bool Slopes::serves(Count group, Count row) const {
    const std::vector<Count>& groups = problem_.requirements[row].groups;
    return std::ranges::find(groups, group) != groups.end();
}

double Slopes::root_of_servers(const Levels& levels, Count row, Count b) const {
    Count servers = 1;
    for (const Count group : problem_.requirements[row].groups)
        servers += levels[problem_.at(group, b)];
    return std::sqrt(static_cast<double>(servers));
}

void Slopes::learn(Count group, const Levels& levels, const std::vector<Count>& steps,
                   const Standing& before, const Standing& after, double weight) {
    const Count blocks = problem_.block_count();
    std::vector<double> variance(problem_.row_count()), count(problem_.row_count());
    for (Count c = 0; c < constraints_.size(); ++c) {
        const Constraint& constraint = constraints_[c];
        const auto spanned = static_cast<double>(constraint.last - constraint.first + 1);
        variance[constraint.row] += std::pow(std::min(before.noise[c], 1.0), 2) * spanned;
        ++count[constraint.row];
    }
    std::vector<double> gain(blocks), effort(blocks);
    for (Count row = 0; row < problem_.row_count(); ++row) {
        for (Count b = 0; b < blocks; ++b) {
            const double from = before.used[problem_.at(row, b)],
                         to = after.used[problem_.at(row, b)];
            const double arrivals = constraints_.arrivals(row, b);
            gain[b] = effort[b] = 0;
            if (!(arrivals > 0) || steps[b] == 0) continue;
            // A block that uses little of its allowance says little about the slope at the target.
            const double trust = std::min((from + to) / arrivals, 1.0);
            gain[b] = trust * std::log(from / to) * (steps[b] > 0 ? 1 : -1);
            effort[b] =
                trust * static_cast<double>(std::abs(steps[b])) / root_of_servers(levels, row, b);
        }
        const double pooled = variance[row] / std::max(count[row], 1.0) / std::pow(wanted_noise, 2);
        const Count reach =
            std::min<Count>(static_cast<Count>(pooled / 2) + 1, std::min<Count>(blocks, 50));
        const bool has_skill = serves(group, row);
        for (Count b = 0; b < blocks; ++b) {
            double gains = 0, efforts = 0;
            for (Count by = -reach; by <= reach; ++by) {
                const auto other = problem_.shifted(b, by);
                if (!other) continue;
                const auto nearness = static_cast<double>(reach + 1 - std::abs(by));
                gains += nearness * gain[*other];
                efforts += nearness * effort[*other];
            }
            if (!(efforts > 0)) continue;
            const double scaled =
                has_skill ? std::max(gains / efforts, least_slope) : gains / efforts;
            double& value = values_[index(group, row, b)];
            value += weight * (scaled / root_of_servers(levels, row, b) - value);
        }
    }
}

// A day's need is shared out as the blocks are stepped, worst served first. So those get what
// rounding adds, and the best served give up what is spare.
Levels Slopes::step(Levels levels, const std::vector<double>& needs, const Standing& standing,
                    const Bounds& bounds) const {
    std::vector<double> worst(problem_.block_count()), owed(needs.size()), left(needs.size());
    std::vector<double> usual(needs.size());  // the share of its allowance that a day uses
    for (Count c = 0; c < constraints_.size(); ++c) {
        const Constraint& day = constraints_[c];
        if (!day.daily) continue;
        left[c] = constraints_.used(standing, c);
        owed[c] = needs[c] * left[c];
        double days_arrivals = 0;
        for (Count b = day.first; b <= day.last; ++b)
            days_arrivals += constraints_.arrivals(day.row, b);
        usual[c] = left[c] / days_arrivals;
        for (Count b = day.first; b <= day.last; ++b) {
            const double arrivals = constraints_.arrivals(day.row, b);
            if (arrivals > 0) {
                worst[b] = std::max(worst[b], standing.used[problem_.at(day.row, b)] / arrivals);
            }
        }
    }
    std::vector<Count> order(worst.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](Count b) { return worst[b]; });
    for (const Count b : order) {
        Monitor::poll();
        std::vector<double> by_row(problem_.row_count(), -infinity);
        for (const Count c : constraints_.of_block(b)) {
            const Constraint& constraint = constraints_[c];
            if (constraints_.excused(c) || !(constraints_.arrivals(constraint.row, b) > 0))
                continue;
            double need = needs[c];
            if (constraint.daily) {
                const double used = standing.used[problem_.at(constraint.row, b)];
                const double excess =
                    std::log(used / constraints_.arrivals(constraint.row, b) / usual[c]);
                need = owed[c] / std::max(left[c], 1e-300) + excess -
                       std::clamp(excess, -uneven, uneven);
            }
            by_row[constraint.row] = std::max(by_row[constraint.row], need);
        }
        if (std::ranges::max(by_row) == -infinity) continue;
        const std::vector<double> gains = step_block(levels, b, by_row, bounds);
        for (const Count c : constraints_.of_block(b)) {
            const double used = standing.used[problem_.at(constraints_[c].row, b)];
            owed[c] -= used * gains[constraints_[c].row];
            left[c] -= used;
        }
    }
    return levels;
}

std::vector<double> Slopes::step_block(Levels& levels, Count b, const std::vector<double>& needs,
                                       const Bounds& bounds) const {
    const Count groups = problem_.group_count(), rows = problem_.row_count();
    const double unit = std::ranges::max(problem_.costs);
    std::vector<GroupTerms> terms;
    for (Count g = 0; g < groups; ++g) {
        const Count i = problem_.at(g, b);
        const double curvature = bounds.caution / static_cast<double>(levels[i] + 4);
        const double pull = 2 * curvature * (static_cast<double>(levels[i]) - bounds.centre[i]);
        terms.push_back({std::span(values_).subspan(index(g, 0, b), rows),
                         problem_.costs[g] / unit + pull, curvature, bounds.low[i] - levels[i],
                         bounds.high[i] - levels[i]});
    }
    const std::vector<Count> changes = cheapest_changes(terms, needs);
    std::vector<double> gains(rows);
    for (Count g = 0; g < groups; ++g) {
        levels[problem_.at(g, b)] += changes[g];
        for (Count row = 0; row < rows; ++row)
            gains[row] += at(g, row, b) * static_cast<double>(changes[g]);
    }
    return gains;
}

}  // namespace waitcast::search
