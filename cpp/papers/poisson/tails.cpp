#include "papers/poisson/tails.hpp"

#include <algorithm>
#include <cmath>

#include "papers/matrix/quantile.hpp"
#include "papers/poisson/poisson.hpp"

namespace waitcast::poisson {
namespace {

// The tail depends on a stage only through y_i, so neighbours of one level join, by identity 9.
std::vector<Stage> joined(const std::vector<Stage>& stages) {
    std::vector<Stage> result;
    for (const Stage& stage : stages) {
        if (result.empty() || result.back().level != stage.level) {
            result.push_back({stage.level, 1, 0});  // on a clock that counts completions
        }
        result.back().length += stage.completions();
    }
    return result;
}

// exp(-a_i) sigma_i(n), over a range of n, from the same for stage i + 1.
ByNumber<double> sigma(const Stage& stage, Count next_level, double later_completions,
                       const ByNumber<double>& next, std::pair<Count, Count> range,
                       Budget& budget) {
    const auto [low, high] = range;
    if (high < low) return {};
    const Poisson now(stage.completions());
    const Poisson later(later_completions);

    // What each number left at the stage's end adds: its term of eta_i, and sigma_i+1.
    ByNumber<double> adds{std::max(low - now.last(), stage.level), {}};
    for (Count m = adds.first; m <= high - now.first(); ++m) {
        const double eta = later.at_most(m - next_level) - later.at_most(m - stage.level);
        adds.values.push_back(eta + (m >= next.first && m <= next.last() ? next[m] : 0));
    }
    budget.spend(static_cast<double>(high - low + 20) *
                 static_cast<double>(now.last() - now.first()));
    ByNumber<double> result{low, std::vector<double>(high - low + 1)};
    for (Count j = now.first(); j <= now.last(); ++j) {
        for (Count n = std::max(low, stage.level + j); n <= high; ++n) {
            result.values[n - low] += now.exactly(j) * adds[n - j];
        }
    }
    return result;
}

}  // namespace

// All three are the Poisson sum of equation 14 and a correction. Theorem 1's is sigma_0. The lower
// bound keeps its first term, eta_0, and the upper bound is that term with S_K in place of S_1.
double survival(const Schedule& schedule, const Customer& customer, double time, Bound bound) {
    if (time < 0) return 1;
    if (std::isinf(time)) return schedule.unstaffed() ? 1 : 0;
    if (customer.states.empty()) return 0;
    Budget budget;
    const Stages all_stages = stages(schedule, customer, time, bound == Bound::upper, budget);
    if (all_stages.outlast_wait) return 0;

    std::vector<Stage> list = joined(all_stages.list);
    for (std::size_t i = list.size() - 1; i-- > 0;) {
        list[i].level = std::max(list[i].level, list[i + 1].level);  // S_i
    }
    if (bound == Bound::none) {
        list = joined(list);
    } else if (list.size() > 2) {
        if (bound == Bound::upper) list[1].level = list.back().level;
        for (; list.size() > 2; list.pop_back()) list[1].length += list.back().length;
    }

    const auto ranges = likely_numbers(list, customer);
    ByNumber<double> correction;
    double completions = list.back().completions();  // a_i
    for (std::size_t i = list.size() - 1; i-- > 0;) {
        correction = sigma(list[i], list[i + 1].level, completions, correction, ranges[i], budget);
        completions += list[i].completions();
    }
    const Poisson all(completions);
    double total = 0;
    for (Count n = ranges[0].first; n <= ranges[0].second; ++n) {
        const double extra = correction.values.empty() ? 0 : correction[n];
        total += customer.states[{0, n}] * (all.at_most(n - list[0].level) + extra);
    }
    return std::min(total, 1.0);
}

double quantile(const Schedule& schedule, const Customer& customer, double share, Bound bound) {
    if (share == 0) return 0;
    if (share == 1) return matrix::longest_wait(schedule, customer);
    if (schedule.unstaffed()) return infinity;
    return matrix::turning_time(schedule, customer, [&](double time) {
        return survival(schedule, customer, time, bound) > 1 - share;
    });
}

}  // namespace waitcast::poisson
