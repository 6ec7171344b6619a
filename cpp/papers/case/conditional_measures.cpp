#include "papers/case/conditional_measures.hpp"

#include <algorithm>

namespace waitcast::conditional {

Tally Observations::tally(const Model& model, const Rates& rates, double length) const {
    // Interpolation may leave a sum that should be 0 just below it.
    const auto mean = [&](double sum) { return std::max(sum, 0.0) / weight; };
    const double at_once = mean(weight - blocked - delayed);
    Tally t;
    t.offered = 1;
    t.admitted = mean(weight - blocked);
    t.delayed = mean(delayed);
    t.late = mean(measures[ConditionalMeasures::late]);
    t.answered = at_once + mean(measures[ConditionalMeasures::answered]);
    t.answered_in_time = at_once + mean(measures[ConditionalMeasures::answered_in_time]);
    t.abandoned_early = mean(measures[ConditionalMeasures::abandoned_early]);
    t.potential_wait = mean(measures[ConditionalMeasures::potential_wait]);
    t.actual_wait = mean(measures[ConditionalMeasures::actual_wait]);
    t.answered_wait = mean(measures[ConditionalMeasures::answered_wait]);
    t.abandoned = rates.abandon > 0 ? rates.abandon * t.actual_wait : 0;

    t.length = length;
    t.server_time = length * static_cast<double>(rates.servers);
    t.busy_time = length * mean(busy);
    t.queue_time = length * mean(waiting);
    const double displaced_time = length * mean(displaced);
    if (model.shift_end == ShiftEnd::handoff) {
        t.overtime = displaced_time;
    } else {
        t.queue_time += displaced_time;
        t.interrupted_abandonments = rates.displaced * displaced_time;
    }
    return t;
}

double Observations::function_sum(double at_zero) const {
    return ((weight - blocked) * at_zero + measures[ConditionalMeasures::function]) / weight;
}

}  // namespace waitcast::conditional
