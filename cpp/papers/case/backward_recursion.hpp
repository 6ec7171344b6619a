#pragma once

// Conditional measures from many positions at once, by backward recursions through the staffing
// changes.

#include <optional>

#include "exact/waiting/remaining_wait.hpp"
#include "model/target.hpp"
#include "papers/case/conditional_measures.hpp"
#include "papers/case/tail_table.hpp"

namespace waitcast::conditional {

// What `evaluate` was asked. All three must outlive whatever is made from this.
struct Question {
    const Schedule& schedule;
    const Threshold& threshold;
    const WaitFunction* function;  // or none
};

// What lies before the customers who arrive between two changes, in the positions of an extent.
class BackwardRecursion {
public:
    // The rates are those of interval k until interval `next`, or for ever if that is `none`.
    BackwardRecursion(const Question& question, Count k, Count next, Extent extent);

    // For an arrival so long before the change: a value for each field, at each position with at
    // least `fewest` displaced and ahead, row by row.
    Values measures(double lead, Extent fewest, double tolerance);

    // The waits at which a conditional measure jumps, if they end at a change.
    Values critical_waits(double lead);

    // Frees what speeds up calls of `measures`. Until then this object must not move.
    void forget();

private:
    // A time without changes. The first has no start, and each later one starts with a change.
    struct TimeSegment {
        Count k;
        double start;  // after the first change
        Rates rates;
        Extent extent;
        double completions;  // expected from the first change until its start
    };

    std::size_t segment_at(double time);
    bool add_segment();
    StateVector before_change(const StateVector& after, std::size_t segment) const;

    template <class Step>
    StateVector back_from(double lead, double wait, double at_end, Step&& step);
    StateVector still_waiting(double lead, double wait);
    StateVector abandoned(double lead, double wait);
    exact::RemainingWait means(double lead);
    double next_break(double lead, double wait);
    Values function_excess(double lead, Extent fewest, double tolerance);

    Question question_;
    Count next_;  // the change after the last segment so far
    double origin_;
    std::vector<TimeSegment> segments_;
    Count most_in_front_;
    std::optional<exact::RemainingWait> at_change_;
    std::optional<TailTable> before_change_, after_change_;
};

}  // namespace waitcast::conditional
