// A trial makes one cheaper move in each of many places that lie far apart, and keeps those near
// which nothing misses. A move that failed is not tried again until the plan near it changes.

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "search/exchanges.hpp"
#include "search/search.hpp"
#include "search/trial.hpp"

namespace waitcast::search {
namespace {

// The servers by which the slopes may expect a move to miss, for it to be tried.
constexpr double sampled_optimism = 0.35, approximate_optimism = 0.5, exact_optimism = 1.5;
// With an approximate evaluator, a trial must be able to save a server in so many blocks.
constexpr Count blocks_a_server = 50;

// A smooth plan takes no saving of which more than a share comes back as overtime. That share is
// smaller once the overtime is notable.
constexpr double notable_overtime = 0.03;
constexpr double usual_overtime_share = 0.5, strict_overtime_share = 0.2;

class Lowering {
public:
    explicit Lowering(Search& search)
        : search_(search),
          problem_(search.problem()),
          constraints_(search.constraints()),
          is_smooth_(!search.shape().is_free()),
          blocks_(problem_.block_count()),
          strides_(search.levels().size(), 1),
          shifted_(search.levels().size()) {
        const double horizon = problem_.edges.back() - problem_.edges.front();
        const double reach =
            std::min(problem_.memory / horizon, 1.0) * static_cast<double>(blocks_);
        has_long_memory_ = reach > 1;
        distance_ = std::max<Count>(static_cast<Count>(reach) + 1, 2);
        // Slopes are measured with all blocks moved, so a long memory makes them too steep.
        const bool slopes_will_do = problem_.sampled || (problem_.approximate && !has_long_memory_);
        trusts_slopes_ = slopes_will_do && !is_smooth_;
    }

    void run() {
        descend();
        may_shift_ = is_smooth_;
        if (may_shift_) descend();
        // Where blocks reach far into each other, old failures prove little. All are tried again,
        // farther apart, until nothing changes.
        if (is_smooth_ || problem_.sampled || !has_long_memory_) return;
        distance_ *= 3;
        trusts_parts_ = false;
        for (Levels before; before != levels();) {
            before = levels();
            failed_.clear();
            descend();
        }
    }

private:
    struct FailedMove {
        Failure failure;
        Levels surroundings;
        Count isolation = 1;  // times the usual distance from other moves, when it is tried again
    };

    const Standing& standing() const { return search_.standing(); }
    const Levels& levels() const { return search_.levels(); }

    double least_promise() const {
        if (problem_.sampled) return -sampled_optimism;
        return trusts_slopes_ ? -approximate_optimism : -exact_optimism;
    }

    bool is_worth_a_trial(const std::vector<Move>& moves) const {
        if (!problem_.approximate || is_smooth_) return true;
        Count saved = 0;
        for (const Move& move : moves) {
            for (const Shape::Change change : move) saved -= change.by;
        }
        return saved >= blocks_ / blocks_a_server;
    }

    void descend() {
        do {
            while (give_each_block_a_turn()) {
            }
        } while (verify());
    }

    // Returns whether anything was tried.
    bool give_each_block_a_turn() {
        std::vector<char> had_turn(blocks_);
        for (bool tried = false;; tried = true) {
            std::vector<Move> moves = far_apart_moves(had_turn);
            if (moves.empty()) return tried;
            if (!is_worth_a_trial(moves)) return false;
            while (!moves.empty()) {
                if (!search_.can_afford(1)) return false;
                moves = try_together(moves);
            }
        }
    }

    // Returns whether the plan had to be evaluated. If it misses after all, trials are no longer
    // trusted in part, so that this happens only once.
    bool verify() {
        if (is_verified_ || (problem_.sampled && !search_.can_afford(1))) return false;
        search_.accept(levels(), search_.read(levels()));
        is_verified_ = true;
        if (constraints_.all_hold(standing())) return true;
        trusts_parts_ = false;
        return search_.raise();
    }

    // Takes the moves that hold. Returns those that need a trial without the others first.
    std::vector<Move> try_together(const std::vector<Move>& moves) {
        const Standing after = search_.read(applied(moves));
        Trial trial(problem_, constraints_, moves, standing(), after);
        if (is_smooth_) trial.limit_overtime(overtime_share());
        std::vector<Move> blameless;
        for (Count m = 0; m < std::ssize(moves); ++m) {
            if (trial.failure(m)) {
                remember(moves[m], *trial.failure(m));
            } else {
                blameless.push_back(moves[m]);
            }
        }
        const bool all_hold = blameless.size() == moves.size();
        if (blameless.empty() || (!all_hold && !trusts_parts_)) return blameless;
        Standing expected = all_hold ? after : trial.without_failures();
        for (const Move& move : blameless) note_success(move, expected);
        search_.accept(applied(blameless), std::move(expected));
        is_verified_ = all_hold;
        return {};
    }

    Levels applied(const std::vector<Move>& moves) const {
        Levels result = levels();
        for (const Move& move : moves) {
            for (const auto& [at, by] : move) result[at] += by;
        }
        return result;
    }

    double overtime_share() const {
        double paid = 0;
        for (Count i = 0; i < std::ssize(levels()); ++i) {
            paid += static_cast<double>(levels()[i]) * problem_.length(problem_.block_of(i));
        }
        const double overtime =
            std::accumulate(standing().overtime.begin(), standing().overtime.end(), 0.0);
        return overtime > notable_overtime * paid ? strict_overtime_share : usual_overtime_share;
    }

    void remember(const Move& move, const Failure& failure) {
        FailedMove& kept = failed_[move];
        kept = {failure, surroundings(move),
                std::min(kept.isolation * (failure.doubtful ? 3 : 1), blocks_)};
        for (const auto& [at, by] : move) strides_[at] = std::max<Count>(-by / 2, 1);
    }

    // A stride doubles while it uses little of the headroom. Blocks that share a day's target or a
    // shape must come down evenly.
    void note_success(const Move& move, const Standing& after) {
        for (const auto& [at, by] : move) {
            const Count b = problem_.block_of(at);
            const double left = constraints_.spare(after, b);
            const bool is_ample = left > 2 * (constraints_.spare(standing(), b) - left);
            const bool is_daily = std::ranges::any_of(
                constraints_.of_block(b), [&](Count c) { return constraints_[c].daily; });
            const Count longest = is_smooth_ || is_daily ? levels()[at] / 30 : max_count;
            strides_[at] = std::max<Count>(is_ample ? std::min(-2 * by, longest) : 1, 1);
            if (may_shift_ && move.back().by > 0) shifted_[at] = true;
        }
    }

    // The levels of every group in the move's blocks, and in those beside them.
    Levels surroundings(const Move& move) const {
        Levels around;
        for (const Shape::Change change : move) {
            for (const Count by : {-1, 0, 1}) {
                const auto b = problem_.shifted(problem_.block_of(change.at), by);
                for (Count g = 0; b && g < problem_.group_count(); ++g)
                    around.push_back(levels()[problem_.at(g, *b)]);
            }
        }
        return around;
    }

    // Why the move is sure to fail, if it is. Changes nearby alter the headroom that it starts from
    // and, a little, the harm that it does.
    const Failure* known_failure(const Move& move) const {
        const auto entry = failed_.find(move);
        if (entry == failed_.end() || entry->second.failure.doubtful) return nullptr;
        const Failure& failure = entry->second.failure;
        const bool unchanged = entry->second.surroundings == surroundings(move);
        if (!failure.witness) return unchanged ? &failure : nullptr;
        if (std::isinf(failure.depth)) return &failure;
        const double gain = standing().headroom[*failure.witness] - failure.headroom;
        const double harm = failure.headroom + failure.depth;
        const double doubt = std::abs(gain) / 2 + (unchanged ? 0 : (is_smooth_ ? 0.3 : 0.1) * harm);
        return failure.depth - gain >= doubt ? &failure : nullptr;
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
            const auto entry = failed_.find(*move);
            const Count isolation = entry == failed_.end() ? 1 : entry->second.isolation;
            const Count distance = std::min(distance_ * isolation, blocks_);
            std::vector<Count> around;
            for (const Shape::Change change : *move) {
                const Count own = problem_.block_of(change.at);
                if (crowded[own]) had_turn[b] = false;
                for (Count by = -distance; by <= distance; ++by) {
                    if (const auto other = problem_.shifted(own, by)) around.push_back(*other);
                }
            }
            if (std::ranges::any_of(around, [&](Count other) { return changed[other]; }))
                had_turn[b] = false;
            if (!had_turn[b]) continue;
            for (const Count other : around) crowded[other] = true;
            for (const Shape::Change change : *move) changed[problem_.block_of(change.at)] = true;
            moves.push_back(*move);
        }
        return moves;
    }

    std::optional<Move> next_move(Count b) const {
        if (problem_.group_count() > 1 && !is_smooth_) {
            const auto fails = [&](const Move& move) { return known_failure(move) != nullptr; };
            if (const auto exchange = best_exchange(search_, b, least_promise(), fails))
                return exchange;
        }
        for (Count g = 0; g < problem_.group_count(); ++g) {
            const Count at = problem_.at(g, b), spare = levels()[at] - search_.floor()[at];
            if (spare <= 0) continue;
            const Move move = drop(at, std::min(strides_[at], spare));
            if (trusts_slopes_ && promise(search_, move, b) < least_promise()) continue;
            const Failure* failure = known_failure(move);
            if (!failure && !part_misses(move)) return move;
            if (!failure || !may_shift_) continue;
            if (const auto shift = with_relief(move, *failure)) return shift;
        }
        return std::nullopt;
    }

    Move drop(Count at, Count size) const {
        return search_.shape().with_neighbours(levels(), {at, -size}, search_.floor());
    }

    // A run of a smooth plan is not tried while a part of it is known to miss.
    bool part_misses(const Move& run) const {
        return run.size() > 1 && std::ranges::any_of(run, [&](Shape::Change change) {
                   const Move part = drop(change.at, 1);
                   const Failure* failure =
                       part.size() < run.size() ? known_failure(part) : nullptr;
                   return failure && failure->witness;
               });
    }

    // One thin block can bar many drops. So a drop may pay for a server where it caused a miss,
    // though that saves nothing yet. No block gives or takes twice, so that this ends.
    std::optional<Move> with_relief(Move move, const Failure& failure) const {
        if (!failure.witness || constraints_[*failure.witness].daily) return std::nullopt;
        const Count b = constraints_[*failure.witness].first,
                    at = problem_.at(problem_.group_of(move[0].at), b);
        if (levels()[at] >= problem_.most[at]) return std::nullopt;
        const Levels dropped = applied({move});
        for (const auto change :
             search_.shape().with_neighbours(dropped, {at, 1}, search_.floor())) {
            if (dropped[change.at] != levels()[change.at]) return std::nullopt;
            move.push_back(change);
        }
        const bool repeats =
            std::ranges::any_of(move, [&](Shape::Change change) { return shifted_[change.at]; });
        const bool costs_more = saving(problem_, move) < -1e-9 * problem_.length(b);
        if (repeats || costs_more || known_failure(move)) return std::nullopt;
        return move;
    }

    Search& search_;
    const Problem& problem_;
    const Constraints& constraints_;
    bool is_smooth_;
    Count blocks_;
    Count distance_;  // blocks that lie between two moves, at least
    bool has_long_memory_;
    bool trusts_slopes_;  // No trial is spent on proving what they already say.
    Levels strides_;
    std::map<Move, FailedMove> failed_;

    bool trusts_parts_ = true;  // The moves that held in a trial are taken without another.
    bool is_verified_ = true;   // The plan in hand has been evaluated as it is.
    bool may_shift_ = false;
    std::vector<char> shifted_;
};

}  // namespace

void lower(Search& search) {
    if (search.standing().evaluated && search.problem().most_evaluations > 0)
        Lowering(search).run();
}

}  // namespace waitcast::search
