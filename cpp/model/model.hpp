#pragma once

#include <cstdint>
#include <limits>
#include <vector>

namespace waitcast {

using Count = std::int64_t;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr Count max_count = 1'000'000;       // of servers, and of customers in the system
inline constexpr Count unlimited = Count{1} << 60;  // leaves room for sums and differences

// What a busy server does when its shift ends; EC, EH and PE in the papers.
enum class ShiftEnd { finish, handoff, preempt };

struct Model {
    std::vector<double> edges;
    std::vector<double> arrival_rate;
    std::vector<double> service_rate;
    double abandon_rate = 0;
    ShiftEnd shift_end = ShiftEnd::finish;
    double preempted_abandon_rate = 0;
    Count capacity = unlimited;
    bool serves_as_fast_as_they_leave = false;  // Every service rate is the abandonment rate.

    Count intervals() const { return static_cast<Count>(arrival_rate.size()); }

    // Whether displaced customers leave at a rate of their own, and so must be counted apart.
    bool counts_displaced() const {
        return (shift_end == ShiftEnd::handoff && !serves_as_fast_as_they_leave) ||
               (shift_end == ShiftEnd::preempt && preempted_abandon_rate != abandon_rate);
    }
};

struct Start {
    enum Kind { observed, steady, periodic };
    Kind kind = observed;
    Count present = 0;  // when observed
};

// The rates in force during one interval.
struct Rates {
    double arrival;
    double service;
    double abandon;
    double displaced;  // at which each displaced customer leaves
    Count servers;
    Count capacity;

    // Of completions, while every server is busy.
    double throughput() const { return static_cast<double>(servers) * service; }

    // Of departures with this many in the system, and nobody displaced.
    double departure(Count present) const {
        return present <= servers ? static_cast<double>(present) * service
                                  : advance(present - servers);
    }

    // At which a waiting customer moves up, with this many ahead and nobody displaced.
    double advance(Count ahead) const {
        return throughput() + static_cast<double>(ahead) * abandon;
    }

    // At which this many displaced customers become one fewer.
    double relief(Count count) const {
        return throughput() + static_cast<double>(count) * displaced;
    }
};

// What happens to the staffing as an interval starts.
struct Change {
    Count before;
    Count after;
    Count leaving;
    bool rostered;  // The leavers are particular people, and not the idle ones first.

    Count joining() const { return after - before + leaving; }
};

}  // namespace waitcast
