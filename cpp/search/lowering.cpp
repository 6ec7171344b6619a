// A trial makes one cheaper move in each of many places that lie far apart. A miss is blamed on
// the nearest move, and the others are tried again without it, so the plan in hand always holds.
// A move that failed is not tried again until the plan near it changes.

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "search/search.hpp"

namespace waitcast::search {
namespace {

using Move = std::vector<Shape::Change>;

constexpr Count nobody = -1;
constexpr Count most_groups_for_wide_exchanges = 8;

// A smooth plan takes no saving of which more than a share comes back as overtime. That share is
// smaller once the overtime is notable.
constexpr double notable_overtime = 0.03;
constexpr double usual_overtime_share = 0.5, strict_overtime_share = 0.2;
constexpr double shift_worth = 0.4;  // servers that a move which saves none is taken to save

struct Failure {
    Count witness = nobody;  // the constraint that missed; nobody where overtime was at fault
    double headroom = 0;     // the witness's, before the move
    double depth = 0;        // of its miss
    bool doubtful = false;   // Another move of the trial may have been the cause.
    Count isolation = 1;     // times the usual distance from other moves, when it is tried again
    Levels surroundings;
};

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

class Lowering {
public:
    explicit Lowering(Search& search)
        : search_(search),
          problem_(search.problem()),
          constraints_(search.constraints()),
          blocks_(problem_.block_count()),
          strides_(search.levels().size(), 1),
          shifted_(search.levels().size()) {
        const double length =
            (problem_.edges.back() - problem_.edges.front()) / static_cast<double>(blocks_);
        distance_ =
            std::max<Count>(static_cast<Count>(std::min(problem_.memory / length, 1e9)) + 1, 2);
    }

    void run() {
        descend();
        if (search_.shape().is_free()) return;
        may_shift_ = true;
        descend();
    }

    void descend() {
        for (bool tried = true; std::exchange(tried, false);) {
            std::vector<char> had_turn(blocks_);
            while (true) {
                std::vector<Move> moves = far_apart_moves(had_turn);
                if (moves.empty()) break;
                tried = true;
                while (!moves.empty()) {
                    if (!search_.can_afford(1)) return;
                    moves = try_together(moves);
                }
            }
        }
    }

private:
    const Standing& standing() const { return search_.standing(); }
    Count block_of(Shape::Change change) const { return change.at % blocks_; }

    double saving(const Move& move) const {
        double sum = 0;
        for (const auto& [at, by] : move) {
            sum -= problem_.costs[at / blocks_] * problem_.length(at % blocks_) *
                   static_cast<double>(by);
        }
        return sum;
    }

    // The levels of every group in the move's blocks, and in those beside them.
    Levels surroundings(const Move& move) const {
        Levels near;
        for (const Shape::Change change : move) {
            for (const Count by : {-1, 0, 1}) {
                const auto b = problem_.shifted(block_of(change), by);
                for (Count g = 0; b && g < problem_.group_count(); ++g) {
                    near.push_back(search_.levels()[problem_.at(g, *b)]);
                }
            }
        }
        return near;
    }

    // Why the move is sure to fail, if it is.
    const Failure* known_failure(const Move& move) const {
        const auto entry = failures_.find(move);
        if (entry == failures_.end()) return nullptr;
        const Failure& failure = entry->second;
        if (failure.doubtful || failure.surroundings != surroundings(move)) return nullptr;
        if (failure.witness == nobody) return &failure;
        const double drift = standing().headroom[failure.witness] - failure.headroom;
        return std::abs(drift) <= failure.depth / 2 ? &failure : nullptr;
    }

    Move drop(Count at, Count size) const {
        return search_.shape().with_neighbours(search_.levels(), {at, -size}, search_.floor());
    }

    // A run of a smooth plan cannot fall if a part of it cannot.
    bool part_misses(const Move& run) const {
        return run.size() > 1 && std::ranges::any_of(run, [&](Shape::Change change) {
                   const Move part = drop(change.at, 1);
                   const Failure* failure =
                       part.size() < run.size() ? known_failure(part) : nullptr;
                   return failure && failure->witness != nobody;
               });
    }

    // By the slopes: the least headroom left after a move within block b, in servers' worth.
    double promise(const Move& move, Count b) const {
        double least = infinity;
        for (const Count c : constraints_.of_block(b)) {
            if (constraints_.excused(c)) continue;
            const Count row = constraints_[c].row;
            double change = 0, largest = 1e-9;
            for (const auto& [at, by] : move) {
                const double slope = search_.slopes().at(at / blocks_, row, b);
                change += slope * static_cast<double>(by);
                largest = std::max(largest, slope);
            }
            const double share = constraints_[c].daily ? standing().used[problem_.at(row, b)] /
                                                             constraints_.used(standing(), c)
                                                       : 1;
            if (share > 0)
                least = std::min(least, (standing().headroom[c] / share + change) / largest);
        }
        return least;
    }

    // The cheaper mixes of groups for block b that the slopes think likeliest to hold.
    std::optional<Move> best_exchange(Count b) const {
        const Count groups = problem_.group_count();
        const bool wide = groups <= most_groups_for_wide_exchanges;
        std::optional<Move> best;
        std::pair best_score(-0.35, 0.0);  // its promise up to 0, and then its saving
        std::vector<Count> removed, added;
        for_each_choice(groups, wide ? 3 : 1, removed, [&](const std::vector<Count>& out) {
            for_each_choice(groups, wide ? 2 : 1, added, [&](const std::vector<Count>& in) {
                if (out.empty() || std::ranges::find_first_of(in, out) != in.end()) return;
                Move move;
                for (Count g = 0; g < groups; ++g) {
                    const Count by = std::ranges::count(in, g) - std::ranges::count(out, g);
                    if (by == 0) continue;
                    const Count i = problem_.at(g, b), level = search_.levels()[i] + by;
                    if (level < search_.floor()[i] || level > problem_.most[i]) return;
                    move.push_back({i, by});
                }
                const std::pair score(std::min(promise(move, b), 0.0), saving(move));
                if (score.second <= 1e-9 * problem_.length(b) * problem_.costs[out[0]]) return;
                if (score > best_score && !known_failure(move)) best = move, best_score = score;
            });
        });
        return best;
    }

    // One thin block can bar many drops. So a drop may pay for a server where it caused a miss,
    // though that saves nothing yet. No block gives or takes twice, so that this ends.
    std::optional<Move> with_relief(Move move, const Failure& failure) const {
        if (failure.witness == nobody || constraints_[failure.witness].daily) return std::nullopt;
        const Count at = problem_.at(move[0].at / blocks_, constraints_[failure.witness].first);
        Levels levels = search_.levels();
        if (levels[at] >= problem_.most[at]) return std::nullopt;
        for (const Shape::Change change : move) levels[change.at] += change.by;
        for (const auto change :
             search_.shape().with_neighbours(levels, {at, 1}, search_.floor())) {
            if (levels[change.at] != search_.levels()[change.at]) return std::nullopt;
            move.push_back(change);
        }
        const bool repeats =
            std::ranges::any_of(move, [&](Shape::Change change) { return shifted_[change.at]; });
        if (repeats || saving(move) < -1e-9 * problem_.length(at % blocks_) || known_failure(move))
            return std::nullopt;
        return move;
    }

    std::optional<Move> next_move(Count b) const {
        const bool is_free = search_.shape().is_free();
        if (problem_.group_count() > 1 && is_free) {
            if (const auto exchange = best_exchange(b)) return exchange;
        }
        for (Count g = 0; g < problem_.group_count(); ++g) {
            const Count at = problem_.at(g, b), spare = search_.levels()[at] - search_.floor()[at];
            if (spare <= 0) continue;
            const Move move = drop(at, std::min(strides_[at], spare));
            // Sampling is too dear to spend on proving what the slopes already say.
            if (problem_.sampled && is_free && promise(move, b) < -0.35) continue;
            const Failure* failure = known_failure(move);
            if (!failure && !part_misses(move)) return move;
            if (!failure || !may_shift_) continue;
            if (const auto shift = with_relief(move, *failure)) return shift;
        }
        return std::nullopt;
    }

    // Blocks take turns, so that all come down evenly.
    std::vector<Move> far_apart_moves(std::vector<char>& had_turn) const {
        std::vector<Move> moves;
        std::vector<char> changed(blocks_), crowded(blocks_);
        for (Count b = 0; b < blocks_; ++b) {
            if (had_turn[b] || crowded[b]) continue;
            const std::optional<Move> move = next_move(b);
            had_turn[b] = true;
            if (!move) continue;
            const auto failure = failures_.find(*move);
            const Count isolation = failure == failures_.end() ? 1 : failure->second.isolation;
            const Count distance = std::min(distance_ * isolation, blocks_);
            std::vector<Count> near;
            for (const Shape::Change change : *move) {
                if (crowded[block_of(change)]) had_turn[b] = false;
                for (Count by = -distance; by <= distance; ++by) {
                    if (const auto other = problem_.shifted(block_of(change), by))
                        near.push_back(*other);
                }
            }
            if (std::ranges::any_of(near, [&](Count other) { return changed[other]; }))
                had_turn[b] = false;
            if (!had_turn[b]) continue;
            for (const Count other : near) crowded[other] = true;
            for (const Shape::Change change : *move) changed[block_of(change)] = true;
            moves.push_back(*move);
        }
        return moves;
    }

    // For each block, the move that answers for it, and how much other moves are felt there.
    struct Blame {
        std::vector<Count> move;
        std::vector<double> interference;
    };

    // A move is felt for longer after it than before it, and ever less. So others are felt at a
    // block no more than at the quietest block on the way to them.
    Blame blame(const std::vector<Move>& moves, const Standing& after) const {
        std::vector<Count> mover(blocks_, nobody);
        for (Count m = 0; m < std::ssize(moves); ++m) {
            for (const Shape::Change change : moves[m]) mover[block_of(change)] = m;
        }
        std::vector<double> felt(blocks_, -1), nearest(blocks_, infinity);  // -1: no arrivals
        for (Count row = 0; row < problem_.row_count(); ++row) {
            for (Count b = 0; b < blocks_; ++b) {
                const double from = standing().used[problem_.at(row, b)];
                if (from > 0)
                    felt[b] = std::max(felt[b],
                                       std::abs(std::log(after.used[problem_.at(row, b)] / from)));
            }
        }
        const auto sweep = [&](bool forwards, auto&& visit) {
            for (Count i = 0; i < (problem_.periodic ? 3 : 1) * blocks_; ++i) {
                visit(forwards ? i % blocks_ : blocks_ - 1 - i % blocks_);
            }
        };
        Blame result{mover, std::vector(blocks_, 0.0)};
        for (const bool forwards : {true, false}) {
            Count last = nobody;
            double distance = 0;
            sweep(forwards, [&](Count b) {
                distance += forwards ? 1 : 1.5;
                if (mover[b] != nobody) last = mover[b], distance = 0;
                if (last != nobody && distance < nearest[b])
                    nearest[b] = distance, result.move[b] = last;
            });
        }
        for (const bool forwards : {true, false}) {
            Count last = nobody;
            double quietest = infinity, carried = 0;  // since the last move, and from those before
            sweep(forwards, [&](Count b) {
                const double reaching = last == nobody || std::isinf(quietest) ? 0 : quietest;
                if (mover[b] != nobody) {
                    if (mover[b] != last) carried = reaching;
                    last = mover[b], quietest = infinity;
                } else if (felt[b] >= 0) {
                    quietest = std::min(quietest, felt[b]);
                }
                const double level = result.move[b] == last ? carried : reaching;
                // Later moves do not reach back through this one's own blocks.
                if (forwards || mover[b] == nobody)
                    result.interference[b] = std::max(result.interference[b], level);
            });
        }
        return result;
    }

    // For each move, why it failed, if it did.
    std::vector<std::optional<Failure>> verdicts(const std::vector<Move>& moves,
                                                 const Standing& after) const {
        std::vector<std::optional<Failure>> failures(moves.size());
        const auto fail = [&](Count m, Count c, double headroom, double depth, bool doubtful) {
            std::optional<Failure>& failure = failures[m];
            doubtful &= moves.size() > 1;
            if (failure &&
                std::pair(!failure->doubtful, failure->depth) > std::pair(!doubtful, depth))
                return;
            failure = Failure{c, headroom, depth, doubtful, 1, {}};
        };
        if (!after.evaluated) {
            for (Count m = 0; m < std::ssize(moves); ++m)
                fail(m, 0, standing().headroom[0], infinity, true);
            return failures;
        }
        const auto [owner, interference] = blame(moves, after);
        for (Count c = 0; c < constraints_.size(); ++c) {
            if (constraints_[c].daily || !constraints_.misses(after, c)) continue;
            const Count b = constraints_[c].first;
            const double depth = -after.headroom[c];
            fail(owner[b], c, standing().headroom[c], depth,
                 !problem_.sampled && depth < interference[b]);
        }
        if (!search_.shape().is_free()) {
            double paid = 0;
            for (Count i = 0; i < std::ssize(strides_); ++i)
                paid += static_cast<double>(search_.levels()[i]) * problem_.length(i % blocks_);
            const double so_far =
                std::reduce(standing().overtime.begin(), standing().overtime.end());
            const double share =
                so_far > notable_overtime * paid ? strict_overtime_share : usual_overtime_share;
            std::vector<double> overtime(moves.size());
            for (Count b = 0; b < blocks_; ++b)
                overtime[owner[b]] += after.overtime[b] - standing().overtime[b];
            for (Count m = 0; m < std::ssize(moves); ++m) {
                const Count at = moves[m][0].at;
                const double hours = std::max(saving(moves[m]) / problem_.costs[at / blocks_],
                                              shift_worth * problem_.length(at % blocks_));
                if (!failures[m] && overtime[m] > share * hours) fail(m, nobody, 0, 0, false);
            }
        }
        // A day's headroom goes to the moves in the best served blocks first.
        for (Count c = 0; c < constraints_.size(); ++c) {
            if (!constraints_[c].daily || !constraints_.misses(after, c)) continue;
            const Constraint& day = constraints_[c];
            std::vector<double> harm(moves.size()), rank(moves.size());
            const double total = constraints_.used(standing(), c);
            for (Count b = day.first; b <= day.last; ++b) {
                const Count i = problem_.at(day.row, b);
                harm[owner[b]] += (after.used[i] - standing().used[i]) / total;
                if (after.used[i] > 0)
                    rank[owner[b]] =
                        std::max(rank[owner[b]], after.used[i] / constraints_.arrivals(day.row, b));
            }
            std::vector<Count> order(moves.size());
            std::iota(order.begin(), order.end(), 0);
            std::ranges::stable_sort(order, {}, [&](Count m) { return rank[m]; });
            double left = standing().headroom[c];
            for (const Count m : order) {
                if (failures[m]) continue;
                if (harm[m] > left) {
                    fail(m, c, left, harm[m] - left, !problem_.sampled && left > 0.8 * harm[m]);
                } else {
                    left -= harm[m];
                }
            }
            if (std::ranges::none_of(failures,
                                     [](const auto& failure) { return failure.has_value(); })) {
                fail(order.back(), c, standing().headroom[c], -after.headroom[c], true);
            }
        }
        return failures;
    }

    // Takes the moves if all hold. Otherwise returns those that were not to blame.
    std::vector<Move> try_together(const std::vector<Move>& moves) {
        Levels levels = search_.levels();
        for (const Move& move : moves) {
            for (const auto& [at, by] : move) levels[at] += by;
        }
        Standing after = search_.read(levels);
        const auto failures = verdicts(moves, after);
        std::vector<Move> blameless;
        for (std::size_t m = 0; m < moves.size(); ++m) {
            if (!failures[m]) {
                blameless.push_back(moves[m]);
                continue;
            }
            Failure& kept = failures_[moves[m]];
            const Count isolation =
                std::min(kept.isolation * (failures[m]->doubtful ? 3 : 1), blocks_);
            kept = *failures[m];
            kept.isolation = isolation;
            kept.surroundings = surroundings(moves[m]);
            for (const auto& [at, by] : moves[m]) strides_[at] = std::max<Count>(-by / 2, 1);
        }
        if (blameless.size() < moves.size()) return blameless;
        // A stride doubles while it uses little of the headroom. A smooth plan comes down evenly.
        for (const Move& move : moves) {
            for (const auto& [at, by] : move) {
                shifted_[at] |= move.back().by > 0;
                const double left = constraints_.spare(after, at % blocks_);
                const bool ample = left > 2 * (constraints_.spare(standing(), at % blocks_) - left);
                const Count longest = search_.shape().is_free() ? max_count : levels[at] / 30;
                strides_[at] = std::max<Count>(
                    ample && !is_daily(at % blocks_) ? std::min(-2 * by, longest) : 1, 1);
            }
        }
        search_.accept(std::move(levels), std::move(after));
        return {};
    }

    bool is_daily(Count b) const {
        return std::ranges::any_of(constraints_.of_block(b),
                                   [&](Count c) { return constraints_[c].daily; });
    }

    Search& search_;
    const Problem& problem_;
    const Constraints& constraints_;
    Count blocks_;
    Count distance_;  // blocks that lie between two moves, at least
    Levels strides_;
    bool may_shift_ = false;
    std::vector<char> shifted_;
    std::map<Move, Failure> failures_;
};

}  // namespace

void lower(Search& search) {
    if (search.standing().evaluated) Lowering(search).run();
}

}  // namespace waitcast::search
