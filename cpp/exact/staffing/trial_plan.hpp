#pragma once

#include <optional>
#include <vector>

#include "exact/staffing/incremental_evaluator.hpp"
#include "exact/staffing/staffing.hpp"

namespace waitcast::exact {

// A plan under revision: its verdicts, and the population that it starts from.
class TrialPlan {
public:
    TrialPlan(const StaffingRequest& request, const TargetVolumes& asked, const Schedule& plan);

    const Schedule& schedule() const { return evaluator_.schedule(); }
    void set_servers(Count first, Count end, Count servers);

    // Whether the arrivals of the intervals from `first` up to `end` keep, together, to `bound` on
    // the target's measure.
    bool holds(std::size_t target, double bound, Count first, Count end,
               double leniency = search_leniency);

    // None where the populations alone do not show it.
    std::optional<Overrun> overrun();

    Count max_lookahead() const { return evaluator_.max_lookahead(); }
    Count rejoined() const { return evaluator_.rejoined(); }

    // Starts as the plan really does or, for a periodic run, from a first guess at that.
    void start_exactly();
    void start_roughly();

    // The rest is for periodic runs.
    const Populations& start() const { return evaluator_.start(); }
    void set_start(Populations start) { evaluator_.set_start(std::move(start)); }
    const Populations& populations(Count k) { return evaluator_.populations(k); }
    void start_from_end() { set_start(end()); }

    // Moves towards the start that the plan leads to. Returns whether it was there already.
    bool close_period(bool forgets);

    // By how much the population at the end of interval k fails to be stochastically as large as
    // `earlier`: the most that its chance of so many or more is lower.
    double shortfall(Count k, const Populations& earlier);

    // How much of a disturbance to the start, of about this many customers, outlasts so many
    // intervals.
    double memory(Count customers, Count intervals);

private:
    const Populations& end() { return evaluator_.populations(schedule().intervals() - 1); }
    bool same(const Populations& one, const Populations& other) const;

    const StaffingRequest& request_;
    const Volumes& volumes_;
    IncrementalEvaluator evaluator_;
};

}  // namespace waitcast::exact
