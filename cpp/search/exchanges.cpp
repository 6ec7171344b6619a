// What the slopes expect of moves within one block.

#include "search/exchanges.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace waitcast::search {
namespace {

constexpr Count most_groups_for_wide_exchanges = 8;

// Calls visit(groups) for each way to choose at most `most` servers, repeats allowed.
void for_each_choice(Count groups, int most, std::vector<Count>& chosen, auto&& visit) {
    visit(chosen);
    if (most == 0) return;
    for (Count g = chosen.empty() ? 0 : chosen.back(); g < groups; ++g) {
        chosen.push_back(g);
        for_each_choice(groups, most - 1, chosen, visit);
        chosen.pop_back();
    }
}

// Roughly the overtime that a move within one block adds, by making its groups fall more often.
double cost_of_falls(const Problem& problem, const Levels& levels, const Move& move) {
    double cost = 0;
    for (const auto& [at, by] : move) {
        const Count g = problem.group_of(at);
        for (const Count side : {-1, 1}) {
            const auto b = problem.shifted(problem.block_of(at), side);
            if (!b || problem.at(g, *b) == at) continue;
            const Count gap = levels[at] - levels[problem.at(g, *b)];
            cost += problem.costs[g] * static_cast<double>(std::abs(gap + by) - std::abs(gap));
        }
    }
    return std::max(cost, 0.0) * problem.memory / 4;
}

}  // namespace

double promise(const Search& search, const Move& move, Count b) {
    const Problem& problem = search.problem();
    const Constraints& constraints = search.constraints();
    const Standing& standing = search.standing();
    double least = infinity;
    for (const Count c : constraints.of_block(b)) {
        const Count row = constraints[c].row;
        const double used = standing.used[problem.at(row, b)];
        if (constraints.excused(c) || !(used > 0)) continue;
        double change = 0, largest = 1e-9;
        for (const auto& [at, by] : move) {
            const double slope = search.slopes().at(problem.group_of(at), row, b);
            change += slope * static_cast<double>(by);
            largest = std::max(largest, slope);
        }
        const double share = constraints[c].daily ? used / constraints.used(standing, c) : 1;
        least = std::min(least, (standing.headroom[c] / share + change) / largest);
    }
    return least;
}

std::optional<Move> best_exchange(const Search& search, Count b, double least_promise,
                                  const std::function<bool(const Move&)>& is_known_to_fail) {
    const Problem& problem = search.problem();
    const Count groups = problem.group_count();
    const bool wide = groups <= most_groups_for_wide_exchanges;
    std::optional<Move> best;
    std::pair best_score(least_promise, 0.0);  // its promise up to 0, and then its saving
    std::vector<Count> removed, added;
    for_each_choice(groups, wide ? 3 : 1, removed, [&](const std::vector<Count>& out) {
        for_each_choice(groups, wide ? 2 : 1, added, [&](const std::vector<Count>& in) {
            if (out.empty() || std::ranges::find_first_of(in, out) != in.end()) return;
            Move move;
            for (Count g = 0; g < groups; ++g) {
                const Count by = std::ranges::count(in, g) - std::ranges::count(out, g);
                if (by == 0) continue;
                const Count i = problem.at(g, b), level = search.levels()[i] + by;
                if (level < search.floor()[i] || level > problem.most[i]) return;
                move.push_back({i, by});
            }
            const double saved =
                saving(problem, move) - cost_of_falls(problem, search.levels(), move);
            if (saved <= 1e-9 * problem.length(b) * problem.costs[out[0]]) return;
            const std::pair score(std::min(promise(search, move, b), 0.0), saved);
            if (score <= best_score || is_known_to_fail(move)) return;
            best = move;
            best_score = score;
        });
    });
    return best;
}

}  // namespace waitcast::search
