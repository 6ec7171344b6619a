#pragma once

// The mean of a function of the wait, from the wait's tail: u(0) plus the integral of P(W > w) du.

#include "papers/case/wait_function.hpp"

namespace waitcast::conditional {

// The potential waits of one or more customers.
struct Tails {
    // The chance that each waits longer than this.
    std::function<Values(double)> beyond;

    // The first wait above this one at which a tail may jump or bend; infinite if there is none.
    std::function<double(double)> next_break;

    // The tails of the actual waits, with this rate of hanging up.
    Values cut_short(double wait, double abandon) const;
};

// Whether a series is close enough to tails of which the highest starts so high.
bool resolves(const Series& series, double highest, double tolerance);

// The integrals against du of each Chebyshev polynomial of a span, over a part of that span.
struct Weights {
    Terms of_term{};
    double variation = 0;  // the integral of |du|

    void add_slopes(Span span, Span part, const WaitFunction::Octave& octave);
    void add_jumps(Span span, Span part, const WaitFunction::Octave& octave);
};

struct Excess {
    Values means;        // of u(W) - u(0), for each customer
    double range = 0;    // how far u moves over typical waits and in its jumps, to judge errors by
    double longest = 0;  // No wait is longer.
};

// With the tails resolved to `tolerance`. Throws where it does not converge.
Excess excess(const WaitFunction& function, const Tails& tails, double tolerance);

[[noreturn]] void refuse_unresolved();

// Cuts the arrival times in so long before interval k, counted from its start, wherever one of
// these waits would end exactly at a change. What the wait decides is smooth between the cuts.
std::vector<Span> smooth_spans(const Schedule& schedule, Count k, double length,
                               const Values& waits);

}  // namespace waitcast::conditional
