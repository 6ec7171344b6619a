#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "model/target.hpp"

namespace waitcast::networks {

// What one arrival can expect while staffing stays as it is. The first six chances add up to 1.
// W is the potential wait, A the patience and T the threshold.
struct Outcome {
    double blocked = 0;
    double at_once = 0;
    double in_time = 0;  // answered within T, after a wait
    double slow = 0;     // answered later
    double abandoned_early = 0;
    double abandoned_later = 0;
    double late = 0;            // P(W > T)
    double potential_wait = 0;  // the mean of W
    double actual_wait = 0;     // of min(W, A)
    double answered_wait = 0;   // of W where answered, and 0 elsewhere
};

// Every field, by the name that Python knows.
inline constexpr auto outcome_fields = std::to_array<std::pair<const char*, double Outcome::*>>({
    {"blocked", &Outcome::blocked},
    {"at_once", &Outcome::at_once},
    {"in_time", &Outcome::in_time},
    {"slow", &Outcome::slow},
    {"abandoned_early", &Outcome::abandoned_early},
    {"abandoned_later", &Outcome::abandoned_later},
    {"late", &Outcome::late},
    {"potential_wait", &Outcome::potential_wait},
    {"actual_wait", &Outcome::actual_wait},
    {"answered_wait", &Outcome::answered_wait},
});
static_assert(sizeof(Outcome) == outcome_fields.size() * sizeof(double));

// For an arrival that finds each number from `first` to `end` - 1 in the system.
std::vector<Outcome> outcomes(const Rates& rates, const Threshold& threshold, Count first,
                              Count end);

// Their average under these weights; all zero where the weights are.
Outcome average(std::span<const Outcome> outcomes, std::span<const double> weights);

}  // namespace waitcast::networks
