// A system forgets its start once the services under way have ended, and each backlog has either
// lost patience or emptied. No formula says how long a backlog lasts under skills and priorities,
// so a pilot run measures that. Its seed is fixed: the warm-up depends on the model alone.

#include "simulation/events/warm_up.hpp"

#include <algorithm>

#include "model/no_regime.hpp"
#include "simulation/events/system_day.hpp"

namespace waitcast::simulation {
namespace {

constexpr double pilot_over_longest = 10;   // A pilot lasts this many of its longest backlogs,
constexpr double warm_up_over_longest = 3;  // and the warm-up this many.
constexpr double most_pilot_steps = 2e7;

// The intervals that the warm-up meets.
Count warm_intervals(const SystemSetup& setup) { return setup.periodic() ? setup.intervals() : 1; }

double mean_rate(const SystemSetup& setup, const QueueSetup& queue) {
    double arrivals = 0;
    for (Count k = 0; k < warm_intervals(setup); ++k) {
        arrivals += queue.model().arrival_rate[k] * queue.setup.schedule.length(k);
    }
    return arrivals / queue.setup.edges[warm_intervals(setup)];
}

double service_memory(const SystemSetup& setup, const QueueSetup& queue) {
    const auto rates = std::span(queue.model().service_rate).first(warm_intervals(setup));
    const double time = std::ranges::max(queue.slowdown) / std::ranges::min(rates);
    return time * (queue.setup.service.memory() + std::log1p(mean_rate(setup, queue) * time) / 2);
}

double patience_memory(const SystemSetup& setup, const QueueSetup& queue) {
    const double time = queue.mean_patience();
    if (time == infinity) return infinity;
    return time * (queue.setup.patience.memory() + std::log1p(mean_rate(setup, queue) * time) / 2);
}

double whole_periods(const SystemSetup& setup, double time) {
    const double period = setup.shared().horizon();
    return setup.periodic() ? period * std::ceil(time / period) : time;
}

// Whether a backlog has lasted through the pilot, and is far larger than chance would make it.
bool grows(const SystemSetup& setup, const QueueSetup& queue, const Centre::QueueState& state) {
    const bool loses_nobody =
        queue.redial_probability == 1 ||
        (queue.model().abandon_rate == 0 && queue.model().capacity == unlimited);
    const double rate = mean_rate(setup, queue),
                 cv = std::ranges::max(queue.setup.forecast_error.cv);
    const double in_period = setup.periodic() ? rate * setup.shared().horizon() : 0;
    const double variability = 1 + queue.setup.service.variance() + cv * cv * in_period;
    const double chance = in_period + 8 * std::sqrt(rate * setup.warm_up * variability);
    return loses_nobody && static_cast<double>(state.line.size() + state.orbit) > chance &&
           std::max(state.longest_backlog, state.longest_redialling) > setup.warm_up / 2;
}

// The warm-up that the backlogs of a pilot of `setup.warm_up` ask for; infinite if it was too
// short.
double run_pilot(const SystemSetup& setup, double busiest) {
    const BinEdges bin_edges({0});
    SystemDay day(setup, bin_edges, 0, nullptr);
    day.draw_volumes(0);
    day.deviates[0] = busiest;
    day.begin();
    const auto allowed = [&](double longest) {
        return pilot_over_longest * longest > setup.warm_up ? infinity
                                                            : warm_up_over_longest * longest;
    };
    double time = 0;
    for (std::size_t q = 0; q < setup.queues.size(); ++q) {
        const QueueSetup& queue = setup.queues[q];
        const Centre::QueueState& state = day.centre.queues[q];
        if (grows(setup, queue, state)) {
            setup.periodic() ? refuse_periodic_start() : refuse_steady_start();
        }
        const double patience = patience_memory(setup, queue);
        const double backlog = std::min(patience <= setup.warm_up ? patience : infinity,
                                        allowed(state.longest_backlog));
        time = std::max({time, backlog, allowed(state.longest_redialling)});
    }
    return time;
}

}  // namespace

void choose_warm_up(SystemSetup& setup, double busiest) {
    setup.warm_up = 0;
    if (setup.shared().schedule.start().kind == Start::observed) return;
    double service = 0, patience = 0, redial_time = 0;
    for (const QueueSetup& queue : setup.queues) {
        if (mean_rate(setup, queue) == 0) continue;
        service = std::max(service, service_memory(setup, queue));
        patience = std::max(patience, patience_memory(setup, queue));
        if (queue.redial_probability > 0) redial_time = std::max(redial_time, queue.redial_time);
    }
    double backlog = patience;
    if (redial_time > 0 || patience > whole_periods(setup, pilot_over_longest * service)) {
        setup.warm_up = whole_periods(setup, pilot_over_longest * (service + redial_time));
        const double most_steps = std::max(most_pilot_steps, 64 * setup.steps());
        // A first pilot past the simulator's limit is left for the caller to refuse.
        if (setup.steps() > 10 * most_pilot_steps) return;
        while ((backlog = run_pilot(setup, busiest)) == infinity) {
            setup.warm_up *= 3;
            if (setup.steps() <= most_steps) continue;
            throw NoRegimeError(
                "does-not-settle",
                "A queue is so near to overload that the simulation does not settle. Use "
                "{@start=empty}, or add {#servers} or {@patience}.");
        }
    }
    setup.warm_up = whole_periods(setup, std::max(service, backlog));
}

}  // namespace waitcast::simulation
