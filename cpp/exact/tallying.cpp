#include "exact/tallying.hpp"

#include <algorithm>

#include "numerics/lattice.hpp"

namespace waitcast::exact {
namespace {

// The sum of (state - origin) * value, over the states from `from` up to `to`.
double moment(const StateRange& range, Count from, Count to, Count origin) {
    from = std::max(from, range.first);
    to = std::min(to, range.end());
    double sum = 0;
    auto weight = static_cast<double>(from - origin);
    for (Count state = from; state < to; ++state) sum += weight++ * range[state];
    return sum;
}

}  // namespace

Tally tally_population(const StateVector& population, const Rates& rates, const Model& model,
                       double length, Folded folded) {
    const Count servers = rates.servers;
    const StateRange& line = population.line;
    double delayed = line.sum(servers, rates.capacity);
    double all_busy = line.sum(servers, unlimited);
    double waiting = moment(line, servers, unlimited, servers);
    if (const StateRange& deep = population.deep; !deep.empty()) {
        const double chance = deep.sum();
        delayed += chance;
        all_busy += chance;
        waiting += lattice_spacing * moment(deep, deep.first, deep.end(), 0) -
                   chance * static_cast<double>(servers);
    }
    double displaced = 0;
    for (Count r = 1; r <= population.most_displaced(); ++r) {
        const StateRange& row = population.row(r);
        delayed += row.sum(0, rates.capacity - servers - r);
        all_busy += row.sum();
        waiting += moment(row, 0, unlimited, 0);
        displaced += static_cast<double>(r) * row.sum();
    }

    Tally tally;
    tally.offered = 1;
    tally.delayed = std::max(delayed, 0.0);
    tally.admitted =
        rates.capacity == unlimited
            ? 1
            : std::max(line.sum(0, std::min(servers, rates.capacity)), 0.0) + tally.delayed;
    tally.length = length;
    tally.server_time = length * static_cast<double>(servers);
    tally.busy_time = length * moment(line, 0, servers, 0) + all_busy * tally.server_time;
    displaced = length * std::max(displaced, 0.0) + folded.displaced_time;
    tally.queue_time = std::max(length * waiting - folded.stand_in_time, 0.0);
    if (model.shift_end == ShiftEnd::handoff) {
        tally.overtime = displaced;
    } else {
        tally.queue_time += displaced;
        tally.interrupted_abandonments = rates.displaced * displaced;
    }
    return tally;
}

Cohort fresh_cohort(const StateVector& positions) {
    Cohort cohort;
    cohort.patient = cohort.staying = positions;
    return cohort;
}

void tally_means(Tally& tally, const Cohort& cohort, const RemainingWait& remaining,
                 double abandon) {
    const auto total = [](double value) { return std::max(value, 0.0); };
    tally.potential_wait =
        total(cohort.potential_wait + cohort.patient.dot(remaining.potential_wait));
    if (abandon == 0) {
        tally.actual_wait = tally.answered_wait = tally.potential_wait;
        tally.answered = tally.admitted;
        return;
    }
    tally.actual_wait = total(cohort.actual_wait + cohort.staying.dot(remaining.actual_wait));
    tally.abandoned = abandon * tally.actual_wait;
    tally.answered =
        answered_at_once(tally) + total(cohort.answered + cohort.staying.dot(remaining.answered));
    tally.answered_wait = total(cohort.answered_wait + cohort.waited.dot(remaining.answered) +
                                cohort.staying.dot(remaining.answered_wait));
}

void tally_means_unstaffed(Tally& tally, double abandon) {
    tally.potential_wait = infinity;
    tally.actual_wait = abandon > 0 ? tally.admitted / abandon : infinity;
    tally.abandoned = abandon > 0 ? tally.admitted : 0;
}

}  // namespace waitcast::exact
