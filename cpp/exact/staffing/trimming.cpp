#include <algorithm>
#include <utility>

#include "exact/staffing/planner.hpp"
#include "model/monitor.hpp"

namespace waitcast::exact {

void Planner::trim() {
    for (bool lowered = true; std::exchange(lowered, false);) {
        std::vector<char> missed(request_.targets.size() * intervals());
        std::vector<Count> fewest = fewest_;
        feasible_ = true;
        for (const BlockConstraint miss : misses()) {
            feasible_ = false;
            missed[miss.target * intervals() + miss.interval] = true;
            const Count day = request_.targets[miss.target].span_of(miss.interval).first;
            missed[miss.target * intervals() + day] = true;
            const Count b = block_of(request_, miss.interval);
            fewest[b] = servers(b);
        }
        // One server at a time from each block keeps the plan smooth; only a block that the
        // rescue raised has far to fall.
        for (Count b = 0; b < blocks(); ++b) {
            Monitor::poll();
            if (servers(b) <= fewest[b] || !lower(b, 1, missed)) continue;
            lowered = true;
            if (floor_[b] < request_.ceiling(b)) continue;
            for (Count by = (servers(b) - fewest[b]) / 2; by > 1; by /= 2) {
                if (by <= servers(b) - fewest[b]) lower(b, by, missed);
            }
        }
    }
}

// A sweep that cycled leaves many spare servers, and a queue that forgets slowly makes each dear to
// check. So most go after a short look ahead, and a sweep that may only add servers mends what that
// overlooks.
void Planner::trim_roughly() {
    double services = 0;  // mean service times in the horizon
    for (Count k = 0; k < intervals(); ++k)
        services += schedule().rates(k).service * schedule().length(k);
    const auto count = static_cast<double>(intervals());
    trim_horizon_ = static_cast<Count>(std::min(2 + 4 * count / services, count));
    trim();
    trim_horizon_ = 0;
    std::ranges::fill(changes_, most_free_changes + 1);
    settle();
}

// Whether a queue that is stochastically longer stays so, and does worse by every target.
bool Planner::longer_queues_are_worse() const {
    const Model& model = schedule().model();
    if (model.counts_displaced() || model.capacity != unlimited) return false;
    return std::ranges::count(asked_.mixtures, Volumes::average) == std::ssize(asked_.mixtures) &&
           std::ranges::all_of(request_.targets, [&](const Target& target) {
               return model.abandon_rate == 0 ||
                      (target.measure != Target::asa &&
                       target.threshold.definition == Threshold::offered);
           });
}

bool Planner::lower(Count b, Count by, const std::vector<char>& missed) {
    const Count before = servers(b);
    Populations start = schedule().periodic() ? plan_.start() : Populations{};
    const Count next = request_.block_end(b);
    const bool compares =
        memory_ > 0 && trim_horizon_ == 0 && next < intervals() && longer_queues_are_worse();
    const Populations earlier = compares ? plan_.populations(next) : Populations{};
    if (passes_with(b, before - by, [&] { return nothing_more_misses(b, missed, earlier); }))
        return true;
    set(b, before);
    if (schedule().periodic()) plan_.set_start(std::move(start));
    return false;
}

// Whether every constraint that was met still is, after a change in block b. Before a periodic run
// is closed again, a miss counts only if it is more than the change could mend by coming round.
// `earlier` is what the interval after the block ended with before the change, if that is of use.
bool Planner::nothing_more_misses(Count b, const std::vector<char>& missed,
                                  const Populations& earlier) {
    const auto still_holds = [&](BlockConstraint constraint, double leniency) {
        return missed[constraint.target * intervals() + constraint.interval] ||
               holds(plan_, constraint, leniency);
    };
    // The block's own constraints are the likeliest to miss. Those of one day are all alike.
    const auto block_holds = [&](double leniency) {
        return std::ranges::all_of(constraints_[b], [&](BlockConstraint constraint) {
            const bool is_daily = daily_splits_.contains(constraint.target);
            return (is_daily && constraint.interval != constraints_[b].front().interval) ||
                   still_holds(constraint, leniency);
        });
    };
    const auto holds_from = [&](Count first, bool until_forgotten,
                                double leniency = search_leniency) {
        for (std::size_t target = 0; target < request_.targets.size(); ++target) {
            for (Count k = first; k < intervals(); k = request_.targets[target].span_of(k).second) {
                if (until_forgotten && k >= plan_.rejoined()) break;
                if (!still_holds({k, target}, leniency)) return false;
            }
        }
        return true;
    };
    if (trim_horizon_ > 0) {
        const Count end =
            std::min(request_.block_end(b) + plan_.max_lookahead() + trim_horizon_, intervals());
        if (!block_holds(search_leniency)) return false;
        for (Count k = std::max<Count>(request_.blocks[b] - plan_.max_lookahead(), 0); k < end;
             ++k) {
            for (std::size_t target = 0; target < request_.targets.size(); ++target) {
                if (!still_holds({k, target}, search_leniency)) return false;
            }
        }
        return true;
    }
    if (memory_ < slight && !block_holds(search_leniency + 10 * memory_)) return false;
    if (memory_ == 0) {
        const Count first = request_.blocks[b] - plan_.max_lookahead();
        if (!holds_from(std::max<Count>(first, 0), true)) return false;
        if (!schedule().periodic() || (first >= 0 && plan_.rejoined() < intervals())) return true;
    }
    if (!earlier.empty()) {
        // If the change lengthens the queue, coming round can only lengthen it more. Any part that
        // it shortens may build up over the periods, but coarse solutions show one that is only
        // noise.
        const double build_up = asked_.volumes.redrawn() ? 10 : 1e3;
        const double leniency = 1e-6 + build_up * plan_.shortfall(request_.block_end(b), earlier);
        if (!block_holds(leniency)) return false;
        if (leniency < 1e-3 && !holds_from(request_.blocks[b], false, leniency)) return false;
    }
    while (!plan_.close_period(memory_ < slight)) Monitor::poll();
    return block_holds(search_leniency) && holds_from(0, false);
}

}  // namespace waitcast::exact
