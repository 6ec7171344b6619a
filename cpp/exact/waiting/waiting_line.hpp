#pragma once

// Closed forms for a waiting customer while the staffing is constant and nobody is displaced.
// With j ahead, the customer moves up at rate throughput + j * abandon, and is answered on moving
// up from j = 0.

#include "exact/waiting/outcome.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::exact {

struct WaitingLine {
    double throughput;
    double abandon;

    explicit WaitingLine(const Rates& rates)
        : throughput(rates.throughput()), abandon(rates.abandon) {}
    WaitingLine(double throughput_rate, double abandon_rate)
        : throughput(throughput_rate), abandon(abandon_rate) {}

    double advance(Count ahead) const { return throughput + static_cast<double>(ahead) * abandon; }

    // The positions after a time, of those not yet answered.
    StateRange push(const StateRange& positions, double time) const;

    // The expected value after a time, from each position up to `most_ahead`; 0 once answered.
    StateRange pull(const StateRange& values, double time, Count most_ahead) const;

    // The chance of still waiting after a time, had the customer never left.
    double still_waiting(const StateRange& positions, double time) const;

    // The chance of being answered before hanging up.
    double answered(const StateRange& positions) const;

    Outcome outcome(const StateRange& positions, double time) const;
};

}  // namespace waitcast::exact
