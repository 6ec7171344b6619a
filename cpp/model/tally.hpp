#pragma once

#include <initializer_list>

namespace waitcast {

// Expected totals for one interval; every measure is a ratio of two of them. The order is that of
// `Tally` in python/waitcast/model/tally.py. W is the potential wait, A the patience and T the
// threshold.
struct Tally {
    // Sums over `offered` arrivals, wherever their waits end.
    double offered = 0;
    double admitted = 0;
    double delayed = 0;           // W > 0
    double late = 0;              // W > T
    double answered = 0;          // W < A
    double answered_in_time = 0;  // W < A and W <= T
    double abandoned = 0;         // A < W
    double abandoned_early = 0;   // A < W and A <= short
    double potential_wait = 0;    // W
    double actual_wait = 0;       // min(W, A)
    double answered_wait = 0;     // W, of those answered

    // What happens during the interval.
    double length = 0;
    double server_time = 0;
    double busy_time = 0;  // of the servers on duty
    double queue_time = 0;
    double interrupted_abandonments = 0;
    double overtime = 0;

    // Adds another's customers and its time, each with a weight. Zero times for ever is nothing.
    void add(const Tally& other, double customer_weight, double time_weight) {
        using T = Tally;
        for (auto field : {&T::offered, &T::admitted, &T::delayed, &T::late, &T::answered,
                           &T::answered_in_time, &T::abandoned, &T::abandoned_early,
                           &T::potential_wait, &T::actual_wait, &T::answered_wait}) {
            if (customer_weight > 0) this->*field += customer_weight * other.*field;
        }
        for (auto field : {&T::length, &T::server_time, &T::busy_time, &T::queue_time,
                           &T::interrupted_abandonments, &T::overtime}) {
            this->*field += time_weight * other.*field;
        }
    }
};

inline constexpr int tally_fields = sizeof(Tally) / sizeof(double);

}  // namespace waitcast
