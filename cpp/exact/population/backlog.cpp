#include "exact/population/backlog.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "exact/population/steady.hpp"
#include "numerics/lattice.hpp"

namespace waitcast::exact {
namespace {

// By the time that so long a queue has cleared, chance has smoothed over the lattice.
constexpr double least_depth = 16 * lattice_spacing;
constexpr double safe_deviations = 5;

StateRange poisson(double mean) {
    return steady_population({mean, 1, 0, 0, unlimited / 2, unlimited});
}

StateRange negated(StateRange chances) {
    std::ranges::reverse(chances.values);
    chances.first = 1 - chances.end();
    return chances;
}

// The number who came before an arrival at a time spread evenly over the span.
StateRange earlier_arrivals(const StateRange& arrivals) {
    StateRange earlier = StateRange::zeros(0, arrivals.end() - 1);
    if (earlier.empty()) return StateRange::point(0);
    double more = 0;
    for (Count n = earlier.end() - 1; n >= 0; --n) earlier[n] = more += arrivals.at(n + 1);
    const double total = earlier.sum();
    for (double& chance : earlier.values) chance /= total;
    return earlier;
}

}  // namespace

bool separate_backlog(StateVector& population, const Rates& rates, double duration,
                      Count positions) {
    const double fall =
        std::max(rates.throughput() - rates.arrival, 0.0) * duration +
        safe_deviations * std::sqrt((rates.throughput() + rates.arrival) * duration);
    const double depth = std::clamp(static_cast<double>(positions) + fall, least_depth, 1e12);
    const Count first_point = (rates.servers + static_cast<Count>(depth)) / lattice_spacing + 1;
    const Count line_end = (first_point + lattice_reach - 1) * lattice_spacing;
    StateRange& line = population.line;
    if (population.deep.empty() && line.end() <= line_end) return false;

    StateRange deep = population.deep.slice(first_point, unlimited);
    deep.add(to_lattice(line.slice(line_end, unlimited)));
    line = line.slice(0, line_end);
    line.add(from_lattice(population.deep.slice(-unlimited, first_point)).slice(0, unlimited));
    population.deep = std::move(deep);
    return true;
}

void pass_backlog(const StateRange& deep, const Rates& rates, double duration, bool with_cohort,
                  ForwardSolution& solution) {
    if (deep.empty()) return;
    const StateRange arrivals = poisson(rates.arrival * duration);
    StateRange departures = negated(poisson(rates.throughput() * duration));
    solution.end.deep = convolved(deep, convolved(to_lattice(arrivals), to_lattice(departures)));

    // Of the mean, only the mass and the average matter.
    solution.mean.deep.add(deep, 0.5);
    solution.mean.deep.add(solution.end.deep, 0.5);
    if (!with_cohort) return;
    departures.first -= rates.servers;
    solution.cohort.patient.deep =
        convolved(deep, convolved(to_lattice(earlier_arrivals(arrivals)), to_lattice(departures)));
    solution.cohort.potential_wait += deep.sum() * duration / 2;
}

StateVector without_lattice(StateVector population) {
    population.line.add(from_lattice(std::exchange(population.deep, {})).slice(0, unlimited));
    return population;
}

// Those on the lattice were taken to wait until the end. A position of -1 - n there means that n
// completions followed the answer, and so gives back the time that they take.
Cohort without_lattice(Cohort cohort, const Rates& rates) {
    const StateRange positions = from_lattice(std::exchange(cohort.patient.deep, {}));
    for (Count j = positions.first; j < std::min<Count>(positions.end(), 0); ++j) {
        if (rates.servers == 0) break;
        cohort.potential_wait += positions[j] * static_cast<double>(j + 1) / rates.throughput();
    }
    cohort.patient.line.add(positions.slice(0, unlimited));
    return cohort;
}

}  // namespace waitcast::exact
