#include "simulation/events/waits.hpp"

#include <algorithm>

#include "simulation/events/system_day.hpp"

namespace waitcast::simulation {
namespace {

// Calls sample(day, replication), in which a probe's cell is its customer's row in the tables.
// Both that and this give the number of waits that were cut short.
template <class Sample>
Count fill(const SystemSetup& setup, const sampling::Sampling& sampling, double steps,
           WaitSamples samples, Sample&& sample) {
    const BinEdges bin_edges({0});
    Count cut_short = 0;
    const auto run = [&](Count first, Count end) {
        Count replication = first, unfinished = 0;
        SystemDay day(setup, bin_edges, sampling.seed, [&](Count customer, const Visit& visit) {
            samples.set(customer * sampling.replications + replication, visit);
        });
        for (; replication < end; ++replication) unfinished += sample(day, replication);
        return unfinished;
    };
    sampling::replicate(sampling, {3 * steps}, run, [&](Count count) { cut_short += count; });
    return cut_short;
}

// A customer is likelier to come on a busy day. Weighting a lognormal volume by itself shifts its
// deviate by the spread.
void draw_volumes_seen(SystemDay& day, Count replication, const Setup& queue, double time) {
    const Count busy_day = queue.forecast_error.day_of[queue.interval_at(time)];
    day.draw_volumes(replication);
    day.deviates[busy_day] += queue.forecast_error.log_spread(busy_day);
}

}  // namespace

double lead_time(const SystemSetup& setup) {
    if (setup.queues.size() == 1) return 0;
    double longest = 0;
    for (const QueueSetup& queue : setup.queues) {
        longest =
            std::max(longest, queue.slowdown.back() / std::ranges::min(queue.model().service_rate));
    }
    return 5 * longest;
}

Count sample_observed_waits(const SystemSetup& setup, Count queue, std::span<const double> times,
                            std::span<const Count> ahead, std::span<const Count> displaced,
                            const sampling::Sampling& sampling, WaitSamples samples) {
    const double lead = lead_time(setup);
    const bool from_start = setup.shared().schedule.start().kind == Start::observed;
    double steps = 0;
    for (const Count in_front : ahead) steps += static_cast<double>(in_front + 100);
    return fill(setup, sampling, steps, samples, [&](SystemDay& day, Count replication) {
        Count cut_short = 0;
        for (std::size_t i = 0; i < times.size(); ++i) {
            draw_volumes_seen(day, replication, setup.queues[queue].setup, times[i]);
            if (lead > times[i] && from_start) {
                day.begin();
            } else {
                day.begin_empty(std::max(times[i] - lead, 0.0));
            }
            day.advance(times[i]);
            day.observe(queue, ahead[i], displaced[i]);
            day.probe(queue, static_cast<std::int32_t>(i));
            day.end(false);
            cut_short += day.centre.cut_short;
        }
        return cut_short;
    });
}

Count sample_waits(const SystemSetup& setup, Count queue, std::span<const double> times,
                   const sampling::Sampling& sampling, WaitSamples samples) {
    const Setup& given = setup.queues[queue].setup;
    const double steps = setup.steps() + static_cast<double>(times.size());
    return fill(setup, sampling, steps, samples, [&](SystemDay& day, Count replication) {
        Count cut_short = 0;
        for (std::size_t i = 0; i < times.size();) {
            draw_volumes_seen(day, replication, given, times[i]);
            day.begin();
            for (const std::size_t end = given.end_of_day(times, i); i < end; ++i) {
                day.advance(times[i]);
                day.probe(queue, static_cast<std::int32_t>(i));
            }
            day.end(false);
            cut_short += day.centre.cut_short;
        }
        return cut_short;
    });
}

}  // namespace waitcast::simulation
