#pragma once

// The two kinds of factor in Theorem 1 of Konrad and Liu, "Real-Time Estimations for the
// Waiting-Time Distribution in Time-Varying Queues": exp(Q t) between changes, and L at a change.
//
// Those ahead of a waiting customer move as the whole queue would with no arrivals, and the wait
// ends when they leave a server idle. So one chain serves for both.

#include "papers/matrix/budget.hpp"
#include "papers/matrix/chances.hpp"

namespace waitcast::matrix {

// Takes the whole queue through a time at these rates.
void pass_queue(Chances& chances, const Rates& rates, double time, Budget& budget);

// The same for those ahead of a customer. Gives the chance that the wait ends meanwhile.
double pass_wait(Chances& chances, Rates rates, double time, Budget& budget);

// Where a change takes a state, unless it is a roster's under `finish` with some servers idle.
State after_change(State state, const Model& model, const Change& change);

Chances change_queue(const Chances& chances, const Model& model, const Change& change);
Chances change_wait(const Chances& chances, const Model& model, const Change& change);

}  // namespace waitcast::matrix
