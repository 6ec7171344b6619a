#pragma once

#include <map>
#include <vector>

#include "exact/staffing/block_constraints.hpp"
#include "exact/staffing/daily_target_split.hpp"
#include "exact/staffing/staffing.hpp"
#include "exact/staffing/trial_plan.hpp"
#include "model/errors.hpp"

namespace waitcast::exact {

// The search for a plan, in three stages.
//  1. Settle (settling.cpp): staff each block to meet its constraints. Targets for whole days
//  repeat
//     this as their shares are adjusted.
//  2. Rescue (staffing.cpp): where a block at its most still misses, raise ever more neighbours.
//  3. Trim (trimming.cpp): take away any server that no target needs.
class Planner {
public:
    Planner(const StaffingRequest& request, const TargetVolumes& asked);
    std::vector<Count> run();
    int sweeps() const { return sweeps_; }
    bool feasible() const { return feasible_; }
    std::optional<Overrun> overrun() { return plan_.overrun(); }

private:
    const Schedule& schedule() const { return plan_.schedule(); }
    Count intervals() const { return schedule().intervals(); }
    Count blocks() const { return request_.block_count(); }
    Count servers(Count b) const { return schedule().servers(request_.blocks[b]); }
    void set(Count b, Count count) {
        plan_.set_servers(request_.blocks[b], request_.block_end(b), count);
    }

    // Whether the target holds for the constraint's interval, or for its day.
    bool holds(TrialPlan& plan, BlockConstraint constraint,
               double leniency = search_leniency) const;

    // Whether the block's intervals meet their targets, or their shares of a day's target.
    bool meets_constraints(Count b);

    // A trial that is too large to solve has far too few servers.
    template <class Test>
    bool passes_with(Count b, Count count, Test&& test) {
        try {
            set(b, count);
            return test();
        } catch (const LimitError&) {
            if (count >= request_.ceiling(b)) throw;
        } catch (const NoRegimeError&) {
        }
        return false;
    }

    std::vector<BlockConstraint> misses();
    void share_out_days();
    void rescue();

    void settle();
    bool sweep();
    bool choose(Count b);
    void correct_guess(Count b);
    double memory();

    void trim();
    void trim_roughly();
    bool lower(Count b, Count by, const std::vector<char>& missed);
    bool nothing_more_misses(Count b, const std::vector<char>& missed, const Populations& earlier);
    bool longer_queues_are_worse() const;

    static constexpr int most_free_changes = 12;
    static constexpr double slight = 0.01;  // a memory that plain repetition soon wears away

    const StaffingRequest& request_;
    const TargetVolumes& asked_;
    std::vector<std::vector<BlockConstraint>> constraints_;
    std::vector<Count> fewest_;  // that each block may have
    std::vector<Count> floor_;   // that settling may give it
    std::vector<Count> guess_;
    std::vector<int> changes_;
    TrialPlan plan_;
    std::map<std::size_t, DailyTargetSplit> daily_splits_;  // by target, for those over whole days
    Count trim_horizon_ = 0;  // If not 0, trimming looks only so many intervals on.
    double memory_ = 0;       // the share of a change that comes round a period
    int sweeps_ = 0;
    bool feasible_ = true;
};

}  // namespace waitcast::exact
