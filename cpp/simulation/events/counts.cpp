#include "simulation/events/counts.hpp"

#include "simulation/events/system_day.hpp"

namespace waitcast::simulation {

std::vector<Histogram> sample_counts(const SystemSetup& setup, std::span<const double> times,
                                     const sampling::Sampling& sampling) {
    const BinEdges bin_edges({0});
    const auto run = [&](Count first, Count end) {
        SystemDay day(setup, bin_edges, sampling.seed, nullptr);
        day.centre.count_those_present();
        std::vector<Histogram> histograms(times.size());
        for (Count replication = first; replication < end; ++replication) {
            day.draw_volumes(replication);
            day.begin();
            for (std::size_t i = 0; i < times.size(); ++i) {
                day.advance(times[i]);
                day.enter();
                Count present = 0;
                for (const auto& queue : day.centre.queues) present += queue.present;
                histograms[i].add(present, 1);
            }
        }
        return histograms;
    };
    std::vector<Histogram> total(times.size());
    const auto size = static_cast<double>(times.size());
    sampling::replicate(sampling, {3 * setup.steps() + size, 1000 * size}, run,
                        [&](const std::vector<Histogram>& batch) {
                            for (std::size_t i = 0; i < total.size(); ++i) total[i].add(batch[i]);
                        });
    return total;
}

}  // namespace waitcast::simulation
