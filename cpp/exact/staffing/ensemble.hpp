#pragma once

#include <vector>

#include "exact/staffing/incremental_evaluator.hpp"

namespace waitcast::exact {

// One plan under revision, tried at each volume that the request names.
class Ensemble {
public:
    Ensemble(const StaffingRequest& request, const Schedule& plan);

    // The first volume's; they differ only in their arrival rates.
    const Schedule& schedule() const { return trials_.front().schedule(); }
    void set_servers(Count first, Count end, Count servers);

    // Whether the arrivals of the intervals from `first` up to `end` keep, together, to `bound` on
    // the target's measure.
    bool holds(std::size_t target, double bound, Count first, Count end,
               double leniency = search_leniency);

    // As in `IncrementalEvaluator`, over all volumes.
    Count foresight() const;
    Count rejoined() const;

    // Starts as the plan really does or, for a periodic run, from a first guess at that.
    void start_exactly();
    void start_roughly();

    // The rest is for periodic runs.
    std::vector<StateVector> starts() const;
    void restore(const std::vector<StateVector>& starts);
    void start_from_end();

    // Moves towards the start that the plan leads to. Returns whether it was there already.
    bool close_period(bool forgets);

    // How much of a disturbance to the start, of about this many customers, outlasts so many
    // intervals.
    double memory(Count customers, Count intervals);

private:
    const StaffingRequest& request_;
    std::vector<IncrementalEvaluator> trials_;
};

}  // namespace waitcast::exact
