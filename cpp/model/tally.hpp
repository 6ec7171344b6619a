#pragma once

#include <array>

#include "model/model.hpp"

namespace waitcast {

// Expected totals for one interval; every measure is a ratio of two of them. W is the potential
// wait, A the patience and T the threshold.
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

    // What follows the last edge: 0 in every other interval, and in a periodic run.
    double work_left = 0;      // server time, of the crew that clears the queue
    double clearing_time = 0;  // until nobody is waiting

    // Adds another's customers and its time, each with a weight. Zero times for ever is nothing.
    void add(const Tally& other, double customer_weight, double time_weight);
};

struct TallyField {
    const char* name;
    double Tally::* member;
};

// Every field, by the name that Python knows. Those that count customers come first.
inline constexpr std::array tally_fields = std::to_array<TallyField>({
    {"offered", &Tally::offered},
    {"admitted", &Tally::admitted},
    {"delayed", &Tally::delayed},
    {"late", &Tally::late},
    {"answered", &Tally::answered},
    {"answered_in_time", &Tally::answered_in_time},
    {"abandoned", &Tally::abandoned},
    {"abandoned_early", &Tally::abandoned_early},
    {"potential_wait", &Tally::potential_wait},
    {"actual_wait", &Tally::actual_wait},
    {"answered_wait", &Tally::answered_wait},
    {"length", &Tally::length},
    {"server_time", &Tally::server_time},
    {"busy_time", &Tally::busy_time},
    {"queue_time", &Tally::queue_time},
    {"interrupted_abandonments", &Tally::interrupted_abandonments},
    {"overtime", &Tally::overtime},
    {"work_left", &Tally::work_left},
    {"clearing_time", &Tally::clearing_time},
});
inline constexpr std::size_t customer_fields = 11;
static_assert(sizeof(Tally) == tally_fields.size() * sizeof(double));
static_assert(tally_fields[customer_fields].member == &Tally::length);

inline void Tally::add(const Tally& other, double customer_weight, double time_weight) {
    const auto add_fields = [&](std::size_t first, std::size_t end, double weight) {
        if (!(weight > 0)) return;
        for (std::size_t i = first; i < end; ++i) {
            this->*tally_fields[i].member += weight * other.*tally_fields[i].member;
        }
    };
    add_fields(0, customer_fields, customer_weight);
    add_fields(customer_fields, tally_fields.size(), time_weight);
}

}  // namespace waitcast
