#include "exact/waiting/remaining_wait.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/changes.hpp"
#include "exact/waiting/positions.hpp"
#include "model/errors.hpp"
#include "model/monitor.hpp"
#include "numerics/counts.hpp"

namespace waitcast::exact {
namespace {

// A time without changes. It starts with interval k, and the extents are before and after the
// change at that moment.
struct Stretch {
    Count k;
    double length;
    Extent before, after;
    bool clears;  // Every wait ends within it.
};

// Bounds on the positions of a set of waiting customers, as servers complete their work.
class PositionBounds {
public:
    explicit PositionBounds(Extent extent)
        : extent_(extent), in_front_(extent.ahead + extent.displaced) {}

    Extent extent() const { return extent_; }

    void change(const Model& model, const Change& change) {
        const Move move = move_of(extent_.displaced, model, change);
        in_front_ += move.shift + move.displaced - extent_.displaced;
        extent_ = extent_after(extent_, model, change);
        tighten();
    }

    void serve(double completions) {
        in_front_ -= fewest_events(completions_ + completions) - fewest_events(completions_);
        completions_ += completions;
        extent_.displaced -= std::min(extent_.displaced, fewest_events(completions));
        tighten();
    }

private:
    void tighten() {
        extent_.ahead = std::min(extent_.ahead, in_front_);
        extent_.displaced = std::min(extent_.displaced, in_front_);
        if (extent_.empty()) extent_ = {};
    }

    Extent extent_;
    Count in_front_;  // displaced and never served together
    double completions_ = 0;
};

// Lengthens the last stretch, and adds more, until its customers have all been answered.
// Returns the last interval read.
Count extend_until_clear(std::vector<Stretch>& stretches, const Schedule& schedule) {
    PositionBounds bounds(stretches.back().after);
    for (Count k = stretches.back().k;;) {
        Stretch& stretch = stretches.back();
        const bool for_ever = schedule.endless(k) || k - stretch.k >= schedule.intervals();
        if (!for_ever) {
            stretch.length += schedule.length(k);
            bounds.serve(schedule.rates(k).throughput() * schedule.length(k));
        }
        if (for_ever || bounds.extent().empty()) {
            stretch.clears = true;
            return k;
        }
        if (!schedule.changes_at(++k)) continue;
        if (std::ssize(stretches) > most_changes_in_wait) refuse_long_waits();
        const Extent before = bounds.extent();
        bounds.change(schedule.model(), schedule.change(k));
        stretches.push_back({k, 0, before, bounds.extent(), false});
    }
}

// The remaining wait at the start of a stretch, from that at its end. What the steady remaining
// wait leaves unexplained obeys equations without sources, from which the discount factors out.
RemainingWait before_stretch(RemainingWait end, Extent end_extent, const Stretch& stretch,
                             const Rates& rates) {
    const Extent extent = stretch.after;
    if (extent.empty()) return {};
    if (stretch.clears) return steady_remaining_wait(rates, extent);

    const double time = stretch.length;
    RemainingWait start;
    if (rates.servers > 0) {
        const RemainingWait steady = steady_remaining_wait(rates, end_extent);
        end.potential_wait.add(steady.potential_wait, -1);
        end.actual_wait.add(steady.actual_wait, -1);
        end.answered.add(steady.answered, -1);
        end.answered_wait.add(steady.answered_wait, -1);
        start = steady_remaining_wait(rates, extent);
    } else {
        start.potential_wait = filled(extent, time);
        if (rates.abandon > 0) start.actual_wait = filled(extent, discounted(time, rates.abandon));
    }
    start.potential_wait.add(pull(end.potential_wait, rates, time, extent));
    if (rates.abandon == 0) return start;

    const double staying = std::exp(-rates.abandon * time);
    end.answered_wait.add(end.answered, time);
    start.actual_wait.add(pull(end.actual_wait, rates, time, extent), staying);
    start.answered.add(pull(end.answered, rates, time, extent), staying);
    start.answered_wait.add(pull(end.answered_wait, rates, time, extent), staying);
    return start;
}

StateVector values_before_change(const StateVector& after, double once_answered, Extent extent,
                                 const Model& model, const Change& change) {
    StateVector before = filled(extent, 0);
    if (extent.empty()) return before;
    for (Count r = 0; r <= extent.displaced; ++r) {
        const auto [row, shift] = move_of(r, model, change);
        StateRange& values = before.row(r);
        std::fill_n(values.values.begin(), std::clamp<Count>(-shift, 0, values.size()),
                    once_answered);
        values.add(after.row(row).slice(shift, shift + values.size(), -shift));
    }
    return before;
}

RemainingWait before_change(const RemainingWait& after, Extent extent, const Model& model,
                            const Change& change) {
    const auto back = [&](const StateVector& values, double once_answered) {
        return values_before_change(values, once_answered, extent, model, change);
    };
    if (model.abandon_rate == 0) return {back(after.potential_wait, 0), {}, {}, {}};
    return {back(after.potential_wait, 0), back(after.actual_wait, 0), back(after.answered, 1),
            back(after.answered_wait, 0)};
}

}  // namespace

void refuse_long_waits() {
    throw LimitError("too-many-changes",
                     "Waits last through more than the limit of 4,000,000 staffing changes. Add "
                     "{#servers}, or use longer intervals.");
}

RemainingWait steady_remaining_wait(const Rates& rates, Extent extent) {
    const double abandon = rates.abandon;
    const StateVector ones = filled(extent, 1);
    RemainingWait remaining;
    remaining.potential_wait = accumulate(ones, 0, 0, rates, extent);
    if (abandon == 0) return remaining;
    remaining.actual_wait = accumulate(ones, 0, abandon, rates, extent);
    remaining.answered = accumulate({}, 1, abandon, rates, extent);
    remaining.answered_wait = accumulate(remaining.answered, 0, abandon, rates, extent);
    return remaining;
}

Count look_back(const Schedule& schedule, Count first, std::span<const Occupied> occupied,
                const RemainingWaitVisitor& visit) {
    const Model& model = schedule.model();
    const Count count = std::ssize(occupied);
    std::vector<Stretch> stretches;
    for (Count k = first; auto [before, after] : occupied) {
        after.include(extent_after(before, model, schedule.change(k)));
        Stretch& stretch = stretches.emplace_back(Stretch{k, 0, before, after, false});
        if (k + 1 == first + count) break;
        stretch.length = schedule.length(k);
        PositionBounds bounds(after);
        bounds.serve(schedule.rates(k++).throughput() * stretch.length);
        stretch.clears = bounds.extent().empty();
    }
    const Count last = extend_until_clear(stretches, schedule);

    RemainingWait before;
    Extent extent;
    for (Count i = std::ssize(stretches) - 1; i >= 0; --i) {
        Monitor::poll();
        const Stretch& stretch = stretches[i];
        const RemainingWait after =
            before_stretch(std::move(before), extent, stretch, schedule.rates(stretch.k));
        extent = stretch.before;
        before = before_change(after, extent, model, schedule.change(stretch.k));
        if (i < count) visit(i, before, after);
    }
    return last;
}

}  // namespace waitcast::exact
