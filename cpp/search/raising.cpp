// Adds servers until every constraint holds, or is shown to be out of reach.

#include <algorithm>
#include <cmath>

#include "search/search.hpp"

namespace waitcast::search {
namespace {

constexpr int patient_raises = 3;  // before a constraint's neighbours are raised with it

}  // namespace

bool Search::raise() {
    std::ranges::fill(misses_, 0);
    while (raise_once()) {
        if (problem_.sampled && standing_.evaluated && !can_afford(1)) return false;
        standing_ = read(levels_);
    }
    return true;
}

// Returns whether anything rose. If not, every constraint holds or is excused.
bool Search::raise_once() {
    if (measurements_ == 0) slopes_.emplace(problem_, constraints_, levels_);
    const Levels before = levels_;
    while (levels_ == before && !constraints_.all_hold(standing_)) {
        excuse_the_hopeless();
        std::vector<double> needs(misses_.size());
        Levels high = levels_;
        for (Count c = 0; c < constraints_.size(); ++c) {
            misses_[c] = constraints_.misses(standing_, c) ? misses_[c] + 1 : 0;
            if (misses_[c] == 0) continue;
            const Constraint& constraint = constraints_[c];
            const double boost = std::exp2(std::clamp(misses_[c] - 2, 0, 10));
            needs[c] = boost * std::max(-standing_.headroom[c], constraint.daily ? 1e-4 : 1e-2);
            for (const Count g : problem_.requirements[constraint.row].groups) {
                for (Count i = problem_.at(g, constraint.first);
                     i <= problem_.at(g, constraint.last); ++i) {
                    high[i] = problem_.most[i];
                }
            }
        }
        // A constraint that holds has no say: raising seldom harms it, and is checked afterwards.
        for (std::size_t c = 0; c < needs.size(); ++c) {
            if (misses_[c] == 0) needs[c] = -most_headroom;
        }
        Levels wanted =
            slopes_->step(levels_, needs, standing_, {levels_, high, steady_mix(levels_), 0.3});
        for (Count c = 0; c < constraints_.size(); ++c) {
            if (misses_[c] > patient_raises) raise_neighbours(wanted, c);
        }
        for (Count i = 0; i < std::ssize(wanted); ++i) {
            const Count more = std::max(wanted[i], floor_[i]) - levels_[i];
            if (more <= 0) continue;
            for (const auto& [at, by] : shape_.with_neighbours(levels_, {i, more}, floor_))
                levels_[at] += by;
        }
    }
    return levels_ != before;
}

// Ever more servers, in ever more blocks and then groups, until the plan is the fullest.
void Search::raise_neighbours(Levels& levels, Count c) const {
    const Constraint& constraint = constraints_[c];
    const int stubbornness = std::min(misses_[c] - patient_raises - 1, 40);
    const Count more = Count{1} << stubbornness, radius = std::min(more, problem_.block_count());
    const std::vector<Count>& skilled = problem_.requirements[constraint.row].groups;
    for (Count g = 0; g < problem_.group_count(); ++g) {
        if (stubbornness < 2 && std::ranges::find(skilled, g) == skilled.end()) continue;
        for (Count by = -radius; by <= constraint.last - constraint.first + radius; ++by) {
            const auto b = problem_.shifted(constraint.first, by);
            if (!b) continue;
            const Count i = problem_.at(g, *b);
            levels[i] = std::max(levels[i], std::min(levels_[i] + more, problem_.most[i]));
        }
    }
}

// A constraint is out of reach if it misses with its own blocks at their most, and with all at
// their most too. Its blocks then stay at their most.
void Search::excuse_the_hopeless() {
    for (Count c = 0; c < constraints_.size(); ++c) {
        if (!constraints_.misses(standing_, c)) continue;
        const Constraint& constraint = constraints_[c];
        std::vector<Count> answering;
        for (const Count g : problem_.requirements[constraint.row].groups) {
            for (Count b = constraint.first; b <= constraint.last; ++b)
                answering.push_back(problem_.at(g, b));
        }
        if (!std::ranges::all_of(answering,
                                 [&](Count i) { return levels_[i] == problem_.most[i]; }))
            continue;
        if (levels_ == problem_.most) fullest_ = standing_;
        if (!fullest_) fullest_ = read(problem_.most);
        if (fullest_->headroom[c] >= 0) continue;
        constraints_.excuse(c);
        for (const Count i : answering) floor_[i] = problem_.most[i];
    }
}

}  // namespace waitcast::search
