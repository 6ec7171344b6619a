#include "search/trial.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace waitcast::search {
namespace {

constexpr double backward_distance = 1.5;  // A move is felt for longer after it than before it.
constexpr double least_saving = 0.4;       // servers that a move which saves none is taken to save
constexpr double attribution_error = 0.2;  // the share of its harm to a day that may be another's

}  // namespace

double saving(const Problem& problem, const Move& move) {
    double sum = 0;
    for (const auto& [at, by] : move) {
        sum -= problem.costs[problem.group_of(at)] * problem.length(problem.block_of(at)) *
               static_cast<double>(by);
    }
    return sum;
}

Trial::Trial(const Problem& problem, const Constraints& constraints, const std::vector<Move>& moves,
             const Standing& before, const Standing& after)
    : problem_(problem),
      constraints_(constraints),
      moves_(moves),
      before_(before),
      after_(after),
      mover_(problem.block_count()),
      nearest_(problem.block_count()),
      interference_(problem.block_count()),
      failures_(moves.size()) {
    assign_blocks();
    if (!after.evaluated) {
        for (Count m = 0; m < std::ssize(moves); ++m)
            fail(m, {0, before.headroom[0], infinity, true});
        return;
    }
    if (!problem.sampled) measure_interference();
    for (Count c = 0; c < constraints.size(); ++c) {
        if (constraints[c].daily || !constraints.misses(after, c)) continue;
        const Count b = constraints[c].first;
        const double depth = -after.headroom[c];
        fail(nearest_[b], {c, before.headroom[c], depth, depth < interference_[b]});
    }
    for (Count c = 0; c < constraints.size(); ++c) {
        if (constraints[c].daily && constraints.misses(after, c)) share_out_day(c);
    }
}

void Trial::sweep(bool forwards, auto&& visit) const {
    const Count blocks = problem_.block_count();
    for (Count i = 0; i < (problem_.periodic ? 3 : 1) * blocks; ++i) {
        visit(forwards ? i % blocks : blocks - 1 - i % blocks);
    }
}

void Trial::assign_blocks() {
    for (Count m = 0; m < std::ssize(moves_); ++m) {
        for (const Shape::Change change : moves_[m]) mover_[problem_.block_of(change.at)] = m;
    }
    std::vector<double> distances(mover_.size(), infinity);
    for (const bool forwards : {true, false}) {
        Count last = 0;
        double distance = infinity;
        sweep(forwards, [&](Count b) {
            distance = mover_[b] ? 0 : distance + (forwards ? 1 : backward_distance);
            last = mover_[b].value_or(last);
            if (distance >= distances[b]) return;
            distances[b] = distance;
            nearest_[b] = last;
        });
    }
}

// A move is felt less the farther one is from it. So other moves are felt at a block no more than
// at the quietest block on the way to them.
void Trial::measure_interference() {
    std::vector<double> felt(mover_.size(), -1);  // It stays -1 in a block that answers for nobody.
    for (Count row = 0; row < problem_.row_count(); ++row) {
        for (Count b = 0; b < problem_.block_count(); ++b) {
            const double from = before_.used[problem_.at(row, b)],
                         to = after_.used[problem_.at(row, b)];
            if (from > 0) felt[b] = std::max(felt[b], std::abs(std::log(to / from)));
        }
    }
    for (const bool forwards : {true, false}) {
        Count last = -1;
        double quietest = infinity;  // since the last move
        double carried = 0;          // into the last move, from those before it
        sweep(forwards, [&](Count b) {
            const double reaching = last < 0 || std::isinf(quietest) ? 0 : quietest;
            if (mover_[b]) {
                if (*mover_[b] != last) carried = reaching;
                last = *mover_[b];
                quietest = infinity;
            } else if (felt[b] >= 0) {
                quietest = std::min(quietest, felt[b]);
            }
            if (!forwards && mover_[b]) return;  // Later moves do not reach back so far.
            interference_[b] = std::max(interference_[b], nearest_[b] == last ? carried : reaching);
        });
    }
}

// A day's headroom goes to the moves in its best served blocks first.
void Trial::share_out_day(Count c) {
    const Constraint& day = constraints_[c];
    std::vector<double> harm(moves_.size()), doubt(moves_.size()), worst_service(moves_.size());
    const double total = constraints_.used(before_, c);
    for (Count b = day.first; b <= day.last; ++b) {
        const Count i = problem_.at(day.row, b), m = nearest_[b];
        if (!(after_.used[i] > 0)) continue;
        harm[m] += (after_.used[i] - before_.used[i]) / total;
        doubt[m] += interference_[b] * after_.used[i] / total;
        if (!mover_[b]) doubt[m] += std::max(after_.used[i] - before_.used[i], 0.0) / total;
        if (mover_[b])
            worst_service[m] =
                std::max(worst_service[m], after_.used[i] / constraints_.arrivals(day.row, b));
    }
    std::vector<Count> order(moves_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](Count m) { return worst_service[m]; });
    double left = before_.headroom[c];
    bool explained = false;
    for (const Count m : order) {
        if (!failures_[m] && harm[m] > left) {
            const bool close = left > (1 - attribution_error) * harm[m] - doubt[m];
            fail(m, {c, left, harm[m] - left, close && !problem_.sampled});
        }
        if (!failures_[m]) left -= harm[m];
        explained |= failures_[m] && harm[m] > 0;
    }
    if (!explained) fail(order.back(), {c, before_.headroom[c], -after_.headroom[c], true});
}

// Of a move's failures, the surest and then the deepest is kept.
void Trial::fail(Count m, Failure failure) {
    failure.doubtful &= moves_.size() > 1;
    const auto weight = [](const Failure& f) { return std::pair(!f.doubtful, f.depth); };
    if (!failures_[m] || weight(failure) > weight(*failures_[m])) failures_[m] = failure;
}

void Trial::limit_overtime(double share) {
    std::vector<double> added(moves_.size());
    for (Count b = 0; b < problem_.block_count(); ++b) {
        added[nearest_[b]] += after_.overtime[b] - before_.overtime[b];
    }
    for (Count m = 0; m < std::ssize(moves_); ++m) {
        const Count at = moves_[m][0].at;
        const double saved =
            std::max(saving(problem_, moves_[m]) / problem_.costs[problem_.group_of(at)],
                     least_saving * problem_.length(problem_.block_of(at)));
        if (!failures_[m] && added[m] > share * saved) failures_[m] = Failure{};
    }
}

Standing Trial::without_failures() const {
    Standing result = before_;
    for (Count b = 0; b < problem_.block_count(); ++b) {
        if (failures_[nearest_[b]]) continue;
        result.overtime[b] = after_.overtime[b];
        for (Count row = 0; row < problem_.row_count(); ++row) {
            result.used[problem_.at(row, b)] = after_.used[problem_.at(row, b)];
        }
    }
    for (Count c = 0; c < constraints_.size(); ++c) {
        if (constraints_[c].daily) {
            const double growth = constraints_.used(result, c) / constraints_.used(before_, c);
            result.headroom[c] = std::max(result.headroom[c] - std::log(growth), 0.0);
        } else if (!failures_[nearest_[constraints_[c].first]]) {
            result.headroom[c] = after_.headroom[c];
        }
    }
    return result;
}

}  // namespace waitcast::search
