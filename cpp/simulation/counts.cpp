#include "simulation/counts.hpp"

#include "simulation/day.hpp"

namespace waitcast::simulation {

void Histogram::add(Count number, double weight) {
    if (weights.empty()) first = number;
    if (number < first) {
        weights.insert(weights.begin(), first - number, 0.0);
        first = number;
    }
    if (number - first >= std::ssize(weights)) weights.resize(number - first + 1);
    weights[number - first] += weight;
}

void Histogram::add(const Histogram& other) {
    for (Count i = 0; i < std::ssize(other.weights); ++i) add(other.first + i, other.weights[i]);
}

std::vector<Histogram> sample_counts(const Setup& setup, std::span<const double> times,
                                     std::span<const Count> groups, Count group_count,
                                     const sampling::Sampling& sampling) {
    std::vector<double> moments(times.begin(), times.end());
    for (double& time : moments) time += setup.rounding;  // after any change at that time
    const BinEdges bin_edges(std::move(moments));
    const double holds_overtime = setup.schedule.model().shift_end == ShiftEnd::handoff;

    // A batch lists its counts, a row for each time, which is less work to merge than histograms.
    const auto run = [&](Count first, Count end) {
        QueueDay day(setup, bin_edges, sampling.seed);
        const TimeIntegrals& integrals = day.station.integrals;
        std::vector<std::int32_t> counts(times.size() * (end - first));
        for (Count replication = first; replication < end; ++replication) {
            day.begin(replication);
            day.advance(setup.horizon());
            day.end();
            for (Count j = 0; j < bin_edges.size(); ++j) {
                counts[j * (end - first) + replication - first] = static_cast<std::int32_t>(
                    integrals.entry(TimeIntegrals::served, j).number +
                    integrals.entry(TimeIntegrals::waiting, j).number +
                    holds_overtime * integrals.entry(TimeIntegrals::overtime, j).number);
            }
        }
        return counts;
    };
    std::vector<Histogram> histograms(group_count);
    const auto merge = [&](const std::vector<std::int32_t>& counts) {
        const std::size_t size = counts.size() / times.size();
        for (std::size_t j = 0; j < times.size(); ++j) {
            for (std::size_t i = 0; i < size; ++i)
                histograms[groups[j]].add(counts[j * size + i], 1);
        }
    };
    const auto size = static_cast<double>(times.size());
    sampling::replicate(sampling, {setup.steps() + size, sizeof(TimeIntegrals::Entry) * 4 * size},
                        run, merge);
    return histograms;
}

}  // namespace waitcast::simulation
