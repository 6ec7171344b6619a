#include "search/slopes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/monitor.hpp"

namespace waitcast::search {
namespace {

// Slopes times the square root of the servers.
constexpr double usual_slope = 1.5;
constexpr double least_slope = 0.1;  // of a group that has the skill

constexpr double wanted_noise = 0.03;  // of the headroom, in the blocks that share a slope
constexpr double trust_penalty = 0.1;  // servers' cost, for a step as large as the root of a level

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
                    const Levels& low, const Levels& high) const {
    std::vector<double> worst(problem_.block_count()), owed(needs.size()), left(needs.size());
    for (Count c = 0; c < constraints_.size(); ++c) {
        const Constraint& day = constraints_[c];
        if (!day.daily) continue;
        left[c] = constraints_.used(standing, c);
        owed[c] = needs[c] * left[c];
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
            const double need = constraint.daily ? owed[c] / std::max(left[c], 1e-300) : needs[c];
            by_row[constraint.row] = std::max(by_row[constraint.row], need);
        }
        if (std::ranges::max(by_row) == -infinity) continue;
        const std::vector<double> gains = step_block(levels, b, by_row, low, high);
        for (const Count c : constraints_.of_block(b)) {
            const double used = standing.used[problem_.at(constraints_[c].row, b)];
            owed[c] -= used * gains[constraints_[c].row];
            left[c] -= used;
        }
    }
    return levels;
}

// A small integer program, solved by local search on its cost plus a growing penalty for unmet
// needs. While the penalty is mild the block is too thin, and so trades up to more useful groups
// before it adds a server.
std::vector<double> Slopes::step_block(Levels& levels, Count b, const std::vector<double>& needs,
                                       const Levels& low, const Levels& high) const {
    const Count groups = problem_.group_count(), rows = problem_.row_count(), nobody = groups;
    const double unit = std::max(std::ranges::max(problem_.costs), 1e-300);
    std::vector<double> gains(rows), best_slope(rows, 1e-9);
    for (Count row = 0; row < rows; ++row) {
        for (Count g = 0; g < groups; ++g)
            best_slope[row] = std::max(best_slope[row], at(g, row, b));
    }
    std::vector<Count> moved(groups);
    const auto slope = [&](Count g, Count row) { return g == nobody ? 0 : at(g, row, b); };
    const auto shortfall = [&](Count added, Count removed) {
        double sum = 0;  // of squares, in servers
        for (Count row = 0; row < rows; ++row) {
            const double gain = gains[row] + slope(added, row) - slope(removed, row);
            const double missing = std::max(needs[row] - gain, 0.0) / best_slope[row];
            sum += missing * missing;
        }
        return sum;
    };
    const auto price = [&](Count g, Count by) {
        if (g == nobody) return 0.0;
        const Count i = problem_.at(g, b), level = levels[i] + moved[g] + by;
        if (by > 0 ? level > high[i] : level < low[i]) return infinity;
        const auto farther = static_cast<double>(2 * moved[g] * by + 1);
        return problem_.costs[g] / unit * static_cast<double>(by) +
               trust_penalty * farther / static_cast<double>(levels[i] + 4);
    };
    for (double penalty = 0.5; penalty < 1e9; penalty *= 4) {
        while (true) {
            const double now = shortfall(nobody, nobody);
            double best = -1e-9 * (1 + penalty * now);
            Count added = nobody, removed = nobody;
            for (Count in = 0; in <= groups; ++in) {
                for (Count out = 0; out <= groups; ++out) {
                    const double cost = price(in, 1) + price(out, -1);
                    if (in == out || cost - penalty * now >= best) continue;
                    const double change = cost + penalty * (shortfall(in, out) - now);
                    if (change < best) best = change, added = in, removed = out;
                }
            }
            if (added == removed) break;
            if (added != nobody) ++moved[added];
            if (removed != nobody) --moved[removed];
            for (Count row = 0; row < rows; ++row)
                gains[row] += slope(added, row) - slope(removed, row);
        }
        if (shortfall(nobody, nobody) == 0) break;
    }
    for (Count g = 0; g < groups; ++g) levels[problem_.at(g, b)] += moved[g];
    return gains;
}

}  // namespace waitcast::search
