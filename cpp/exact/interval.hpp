#pragma once

#include <array>
#include <map>
#include <optional>

#include "exact/population/forward.hpp"
#include "exact/volumes.hpp"
#include "exact/waiting/outcome.hpp"
#include "model/target.hpp"

namespace waitcast::exact {

// One interval, solved forwards at every volume. It remembers all that does not depend on later
// staffing, so that asking again under another plan is cheap. Its answers are for one mixture of
// the volumes, per arrival offered.
class Interval {
public:
    // What will be asked of it.
    struct Needs {
        bool cohort = false;
        bool late_arrivals = false;
        double longest_threshold = 0;

        void include(const Target& target);
    };

    // `start` is the population just after the interval's staffing change.
    Interval(const Schedule& schedule, const Volumes& volumes, Count k, const Populations& start,
             Needs needs);

    // False once later staffing is so high that it could answer some of the backlog in time.
    bool suits(const Schedule& schedule) const;

    // What the next interval inherits.
    Populations end(const Schedule& schedule) const;

    // The rest are for all its arrivals, or for one at its start.
    Cohort cohort(Count mixture, bool at_start) const;

    // Without the threshold and the means.
    Tally tally(const Schedule& schedule, Count mixture, bool at_start);

    // Adds the threshold's fields, each within `tolerance`.
    void add_threshold(Tally& tally, const Schedule& schedule, Count mixture,
                       const Threshold& threshold, bool at_start,
                       double tolerance = fine_tolerance);
    static constexpr double fine_tolerance = 1e-9;

private:
    struct AtVolume {
        Rates rates;
        ForwardOptions options;
        StateVector start;
        ForwardSolution solution;
        std::map<double, StateVector> populations = {};  // by time before the end
    };

    // An arrival close to the end: where it stands at the end, and what would follow from there
    // if nothing changed.
    struct LateArrival {
        StateVector positions;
        Outcome unchanged;
    };

    // The customers of one mixture.
    struct Arrivals {
        Volumes::Mixture shares;
        std::optional<Tally> tally = {};
        std::map<double, Outcome> unchanged = {};  // by threshold
        // By threshold, time before the end and tolerance.
        std::map<std::array<double, 3>, LateArrival> late = {};
    };

    Count answerable_positions(const Schedule& schedule) const;
    double longest_wait(const Schedule& schedule, const Arrivals& arrivals, double limit) const;
    Outcome outcome(const Schedule& schedule, Arrivals& arrivals, double within, double tolerance);
    Outcome effect_of_changes(const Schedule& schedule, Arrivals& arrivals, double within,
                              double tolerance);
    const LateArrival& late_arrival(Arrivals& arrivals, double within, double before_end,
                                    double tolerance);
    StateVector positions_before_end(AtVolume& run, double time, double tolerance) const;

    const Volumes& volumes_;
    Count k_;
    Rates rates_;  // all but the arrival rate
    double length_;
    double longest_threshold_;
    std::vector<AtVolume> runs_;
    std::vector<Arrivals> arrivals_;  // by mixture
};

}  // namespace waitcast::exact
