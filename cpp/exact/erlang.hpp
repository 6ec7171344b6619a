#pragma once

// The steady-state baselines: each interval as if it lasted for ever.

#include <vector>

#include "model/target.hpp"

namespace waitcast::erlang {

// Erlang B and Erlang C.
double blocking(double servers, double load);
double delay(double servers, double load);

// An interval with no steady state has an infinite `queue_time`. What follows the last edge starts
// from the last interval's steady state, and so is infinite too if there is none.
std::vector<Tally> evaluate(const Schedule& schedule, const Threshold& threshold);

// For each interval, the most that any interval of its block needs.
std::vector<Count> staff(const StaffingRequest& request);

// The same, with other arrival rates in place of the model's.
std::vector<Count> staff(const StaffingRequest& request, const std::vector<double>& arrival_rate);

}  // namespace waitcast::erlang
