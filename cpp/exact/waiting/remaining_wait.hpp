#pragma once

// The means of what is left of a wait, from each position, given all later staffing.

#include <functional>
#include <span>

#include "model/schedule.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::exact {

inline constexpr Count most_changes_in_wait = 4'000'000;
[[noreturn]] void refuse_long_waits();

// As in `Tally`. Where nobody hangs up, only `potential_wait` is filled.
struct RemainingWait {
    StateVector potential_wait, actual_wait, answered, answered_wait;
};

// The remaining wait if the rates hold for ever, with a server on duty.
RemainingWait steady_remaining_wait(const Rates& rates, Extent extent);

// The positions that are occupied just before and just after the change that starts an interval.
struct Occupied {
    Extent before, after;
};

// One backward pass serves the starts of intervals first, first + 1, and so on. From the last of
// them, calls visit(i, before, after) with the remaining waits at the start of interval first + i.
// Returns the last interval whose staffing mattered. The schedule must have some server.
using RemainingWaitVisitor = std::function<void(Count, const RemainingWait&, const RemainingWait&)>;
Count look_back(const Schedule& schedule, Count first, std::span<const Occupied> occupied,
                const RemainingWaitVisitor& visit);

}  // namespace waitcast::exact
