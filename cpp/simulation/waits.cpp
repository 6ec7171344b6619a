#include "simulation/waits.hpp"

#include "simulation/day.hpp"

namespace waitcast::simulation {
namespace {

// Calls sample(day, replication, keep), which calls keep(customer, visit). Replications fill
// different entries, so there is nothing to merge.
template <class Sample>
void fill(const Setup& setup, const sampling::Sampling& sampling, double steps, WaitSamples samples,
          Sample&& sample) {
    const BinEdges bin_edges({0});
    const auto run = [&](Count first, Count end) {
        QueueDay day(setup, bin_edges, sampling.seed);
        for (Count replication = first; replication < end; ++replication) {
            sample(day, replication, [&](std::size_t customer, const Visit& visit) {
                samples.set(customer * sampling.replications + replication, visit);
            });
        }
        return true;
    };
    sampling::replicate(sampling, {steps}, run, [](bool) {});
}

}  // namespace

void sample_observed_waits(const Setup& setup, std::span<const double> times,
                           std::span<const Count> ahead, std::span<const Count> displaced,
                           const sampling::Sampling& sampling, WaitSamples samples) {
    double steps = 0;
    const Count servers = setup.schedule.servers(setup.schedule.peak());
    for (const Count in_front : ahead) steps += static_cast<double>(in_front + servers);
    fill(setup, sampling, steps, samples, [&](QueueDay& day, Count replication, auto&& keep) {
        for (std::size_t i = 0; i < times.size(); ++i) {
            day.observe(replication, times[i], ahead[i], displaced[i]);
            keep(i, day.probe());
        }
    });
}

void sample_waits(const Setup& setup, std::span<const double> times,
                  const sampling::Sampling& sampling, WaitSamples samples) {
    const double steps = setup.steps() + static_cast<double>(times.size());
    fill(setup, sampling, steps, samples, [&](QueueDay& day, Count replication, auto&& keep) {
        for (std::size_t i = 0; i < times.size();) {
            day.begin(replication, setup.forecast_error.day_of[setup.interval_at(times[i])]);
            for (const std::size_t end = setup.end_of_day(times, i); i < end; ++i) {
                day.advance(times[i]);
                keep(i, day.probe());
            }
        }
    });
}

}  // namespace waitcast::simulation
