#pragma once

#include <map>
#include <optional>

#include "exact/population/forward.hpp"
#include "exact/waiting/outcome.hpp"
#include "model/target.hpp"

namespace waitcast::exact {

// One interval, solved forwards. It remembers all that does not depend on later staffing, so that
// asking again under another plan is cheap.
class Interval {
public:
    // `start` is the population just after the interval's staffing change.
    Interval(const Schedule& schedule, Count k, StateVector start, ForwardOptions follow);

    const StateVector& start() const { return start_; }
    const StateVector& end() const { return passage_.end; }
    const Cohort& cohort() const { return passage_.cohort; }
    Cohort take_cohort() { return std::move(passage_.cohort); }

    // For all its arrivals, or for one at its start; without the threshold and the means.
    Tally tally(const Schedule& schedule, bool at_start) const;

    // Adds the threshold's fields, each within `tolerance`.
    void add_threshold(Tally& tally, const Schedule& schedule, const Threshold& threshold,
                       bool at_start, double tolerance = fine_tolerance);
    static constexpr double fine_tolerance = 1e-9;

private:
    // An arrival close to the end: where it stands at the end, and what would follow from there
    // if nothing changed.
    struct LateArrival {
        StateVector positions;
        Outcome unchanged;
    };

    double longest_wait(const Schedule& schedule, double limit) const;
    Outcome outcome(const Schedule& schedule, double within, double tolerance);
    Outcome effect_of_changes(const Schedule& schedule, double within, double tolerance);
    const LateArrival& late_arrival(double within, double before_end);
    StateVector positions_before_end(double time);

    Count k_;
    Rates rates_;
    double length_;
    StateVector start_;
    ForwardSolution passage_;
    mutable std::optional<Tally> tally_;
    std::map<double, Outcome> unchanged_;                    // by threshold
    std::map<std::pair<double, double>, LateArrival> late_;  // by threshold and time before the end
    std::map<double, StateVector> populations_;              // by time before the end
};

}  // namespace waitcast::exact
