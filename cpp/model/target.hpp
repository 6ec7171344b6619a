#pragma once

#include <utility>
#include <vector>

#include "model/measures.hpp"
#include "model/schedule.hpp"

namespace waitcast {

struct Target {
    using enum Measure;
    Measure measure;
    double bound;
    Threshold threshold;
    bool at_start;  // Asked of an arrival at the interval's start, not of all its arrivals.

    // Where it is asked of whole days: the first interval of each, and the end of the last.
    std::vector<Count> days = {};
    Count day_of(Count k) const;

    // The first and the end of the intervals that are judged together with interval k.
    std::pair<Count, Count> span_of(Count k) const;

    // Which fields of a tally the target reads, beyond those that cost nothing.
    bool needs_threshold() const { return measure == service_level || measure == tail_probability; }
    bool needs_means() const;

    // The share of the target's allowance that is unused: 1 at best, negative where it misses.
    // `leniency` is what is put down to rounding: an amount of a share, or a share of a time.
    double slack(const Tally& tally, double leniency) const;
    bool holds(const Tally& tally, double leniency) const { return slack(tally, leniency) >= 0; }
};

// The search asks for more than the verdict does, so that rounding cannot undo its plan.
inline constexpr double search_leniency = 1e-10;
inline constexpr double verdict_leniency = 5e-9;

struct StaffingRequest {
    Schedule schedule;  // whose servers are still to be chosen
    std::vector<Target> targets;
    std::vector<Count> blocks;  // the first interval of each run of equal staffing
    std::vector<Count> fewest;  // servers, for each block
    std::vector<Count> most;

    Count block_count() const { return static_cast<Count>(blocks.size()); }
    Count block_end(Count b) const;

    // The most servers worth trying: beyond the capacity they lower only the occupancy.
    Count ceiling(Count b) const;
};

}  // namespace waitcast
