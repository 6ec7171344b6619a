#pragma once

// Filling a tally, per arrival offered, in three parts of rising cost.

#include <algorithm>
#include <cmath>

#include "exact/population/forward.hpp"
#include "exact/waiting/outcome.hpp"
#include "exact/waiting/remaining_wait.hpp"
#include "model/target.hpp"

namespace waitcast::exact {

// What the population alone decides, over a time in which this is its mean.
Tally tally_population(const StateVector& population, const Rates& rates, const Model& model,
                       double length, Folded folded = {});

// With no server on duty that is nobody, and rounding must not say otherwise.
inline double answered_at_once(const Tally& tally) {
    return tally.server_time > 0 ? std::max(tally.admitted - tally.delayed, 0.0) : 0;
}

// outcome_by(time) gives the outcome of those who had to wait.
template <class OutcomeBy>
void tally_threshold(Tally& tally, const Threshold& threshold, double abandon,
                     OutcomeBy&& outcome_by) {
    const Outcome outcome = outcome_by(threshold.within);
    tally.late = outcome.late;
    tally.answered_in_time = answered_at_once(tally) + outcome.answered;
    if (abandon == 0) return;
    const bool apart = threshold.early != threshold.within;
    const Outcome early = apart ? outcome_by(threshold.early) : outcome;
    tally.abandoned_early =
        tally.delayed - early.answered - std::exp(-abandon * threshold.early) * early.late;
}

// The cohort of an arrival who has just taken these positions.
Cohort fresh_cohort(const StateVector& positions);

// Completes a cohort's waits with the remaining wait at the same moment.
void tally_means(Tally& tally, const Cohort& cohort, const RemainingWait& remaining,
                 double abandon);

// The same where no server ever comes.
void tally_means_unstaffed(Tally& tally, double abandon);

}  // namespace waitcast::exact
