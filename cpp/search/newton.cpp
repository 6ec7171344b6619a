// Steps of all blocks at once, on measured slopes.

#include <algorithm>
#include <cmath>

#include "search/search.hpp"

namespace waitcast::search {
namespace {

constexpr Count mix_reach = 4;  // blocks on each side, which share a mix of groups

// Each need moves towards the mean of its neighbours', as far as noise explains their differences.
void shrink_noise(std::vector<double>& needs, const Constraints& constraints,
                  const Standing& standing) {
    const std::vector<double> raw = needs;
    for (Count c = 0; c < constraints.size(); ++c) {
        double count = 0, sum = 0, squares = 0;
        for (Count j = std::max<Count>(c - 3, 0); j < std::min(c + 4, constraints.size()); ++j) {
            if (constraints[j].row != constraints[c].row || constraints.excused(j)) continue;
            ++count, sum += raw[j], squares += raw[j] * raw[j];
        }
        if (count < 3) continue;
        const double mean = sum / count, spread = (squares - sum * mean) / (count - 1);
        const double noise = standing.noise[c] * standing.noise[c];
        if (noise > 0) needs[c] += (mean - raw[c]) * noise / std::max(spread, noise);
    }
}

}  // namespace

// One evaluation for each group, with all its blocks moved. Up and down take turns, so that the
// slopes come to be central differences.
void Search::measure_slopes() {
    const double weight = measurements_ == 0 ? 1 : 0.5;
    for (Count g = 0; g < problem_.group_count(); ++g) {
        Levels probe = levels_;
        std::vector<Count> steps(problem_.block_count());
        for (Count b = 0; b < problem_.block_count(); ++b) {
            const Count i = problem_.at(g, b), size = root_of(levels_[i], 0.35);
            const bool up =
                measurements_ % 2 == 0 ? levels_[i] < problem_.most[i] : levels_[i] <= size;
            steps[b] = up ? size : -std::min(size, levels_[i]);
            if (problem_.fewest[i] == problem_.most[i]) steps[b] = 0;
            probe[i] += steps[b];
        }
        if (probe == levels_) continue;
        const Standing after = read(probe);
        if (after.evaluated) slopes_->learn(g, levels_, steps, standing_, after, weight);
    }
    ++measurements_;
}

Levels Search::newton_step(double damping, bool is_rough) const {
    std::vector<double> needs;
    for (const double headroom : standing_.headroom) {
        // Headroom grows faster the more there is of it.
        needs.push_back(-damping * headroom / (1 + 0.2 * std::max(headroom, 0.0)));
    }
    if (share_ < 1) shrink_noise(needs, constraints_, standing_);
    // The first steps go far, and the later ones only correct.
    Slopes::Bounds bounds{floor_, problem_.most, steady_mix(levels_), is_rough ? 0.1 : 1.0};
    for (std::size_t i = 0; i < levels_.size(); ++i) {
        const Count reach =
            root_of(levels_[i], is_rough || problem_.group_count() == 1 ? 1.5 : 0.4);
        bounds.low[i] = std::max(bounds.low[i], levels_[i] - reach);
        bounds.high[i] = std::min(bounds.high[i], levels_[i] + reach + 1);
    }
    Levels next = slopes_->step(levels_, needs, standing_, bounds);
    if (!is_rough) return next;
    const std::vector<double> steady = steady_mix(next);
    for (Count b = 0; b < problem_.block_count(); ++b) {
        double remainder = 0;
        for (Count g = 0; g < problem_.group_count(); ++g) {
            const Count i = problem_.at(g, b);
            next[i] =
                std::clamp<Count>(std::llround(steady[i] + remainder), floor_[i], problem_.most[i]);
            remainder += steady[i] - static_cast<double>(next[i]);
        }
    }
    return next;
}

// Many mixes of groups cost about the same, so a block by itself would choose by chance. Here each
// keeps its total, and its mix departs from the first guess's as its neighbours' do on average.
std::vector<double> Search::steady_mix(const Levels& levels) const {
    const Count groups = problem_.group_count(), blocks = problem_.block_count();
    std::vector<double> steady(levels.begin(), levels.end());
    if (groups == 1) return steady;
    std::vector<double> totals(blocks), guessed(blocks);
    for (Count i = 0; i < std::ssize(levels); ++i) {
        totals[problem_.block_of(i)] += static_cast<double>(levels[i]);
        guessed[problem_.block_of(i)] += static_cast<double>(guess_[i]);
    }
    const auto as_guessed = [&](Count g, Count b) {
        return totals[b] * static_cast<double>(guess_[problem_.at(g, b)]) /
               std::max(guessed[b], 1.0);
    };
    const Count reach = std::min(blocks / 6, mix_reach);
    for (Count b = 0; b < blocks; ++b) {
        double sum = 0;
        for (Count g = 0; g < groups; ++g) {
            double departure = 0, scale = 1e-300;
            for (Count by = -reach; by <= reach; ++by) {
                const auto other = problem_.shifted(b, by);
                if (!other) continue;
                const auto nearness = static_cast<double>(reach + 1 - std::abs(by));
                departure += nearness * (static_cast<double>(levels[problem_.at(g, *other)]) -
                                         as_guessed(g, *other));
                scale += nearness * totals[*other];
            }
            const Count i = problem_.at(g, b);
            steady[i] =
                std::clamp(as_guessed(g, b) + departure * totals[b] / scale,
                           static_cast<double>(floor_[i]), static_cast<double>(problem_.most[i]));
            sum += steady[i];
        }
        for (Count g = 0; sum > 0 && g < groups; ++g) steady[problem_.at(g, b)] *= totals[b] / sum;
    }
    return steady;
}

}  // namespace waitcast::search
