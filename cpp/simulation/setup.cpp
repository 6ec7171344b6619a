#include "simulation/setup.hpp"

#include <algorithm>

#include "model/errors.hpp"

namespace waitcast::simulation {
namespace {

constexpr double finest_time = 1000;  // as a multiple of the rounding

}  // namespace

Setup::Setup(Schedule given, Law service_law, Law patience_law, Law preempted_law,
             ForecastError error, std::optional<std::vector<double>> times)
    : schedule(std::move(given)),
      service(std::move(service_law)),
      patience(std::move(patience_law)),
      preempted_patience(std::move(preempted_law)),
      forecast_error(std::move(error)),
      replayed(std::move(times)),
      timeline(schedule),
      edges(schedule.model().edges) {
    const Model& model = schedule.model();
    for (double& edge : edges) edge = schedule.elapsed(edge);
    if (replayed) {
        for (double& time : *replayed) time = schedule.elapsed(time);
    }
    rounding = 32 * std::numeric_limits<double>::epsilon() * (std::abs(model.edges[0]) + horizon());
    if (finest_time * rounding * std::ranges::max(model.service_rate) > 1) {
        throw LimitError(
            "service-too-short",
            "The service time is under 1e-11 of the edges, which is too short for the simulator's "
            "clock. Use a shorter horizon that starts at 0, or {@method=exact}.");
    }
}

Count Setup::interval_at(double time) const {
    return std::upper_bound(edges.begin() + 1, edges.end() - 1, time) - edges.begin() - 1;
}

std::size_t Setup::end_of_day(std::span<const double> times, std::size_t first) const {
    const auto day = [&](double time) { return forecast_error.day_of[interval_at(time)]; };
    return std::ranges::upper_bound(times, day(times[first]), {}, day) - times.begin();
}

double Setup::arrivals() const {
    if (replayed) return static_cast<double>(replayed->size());
    double sum = 0;
    for (Count k = 0; k < schedule.intervals(); ++k)
        sum += schedule.rates(k).arrival * schedule.length(k);
    return sum;
}

double Setup::steps() const {
    double arrivals = 0, changes = 0;
    for (Count k = 0; k < schedule.intervals(); ++k) {
        const Change change = schedule.change(k);
        arrivals += schedule.model().arrival_rate[k] * schedule.length(k);
        changes += static_cast<double>(1 + change.leaving + change.joining());
    }
    const double before = schedule.periodic() ? (arrivals + changes) * warm_up / horizon()
                                              : schedule.model().arrival_rate[0] * warm_up;
    if (replayed) arrivals = static_cast<double>(replayed->size());
    const Count opening = schedule.start().present + schedule.servers(schedule.peak()) / 4;
    return before + arrivals + changes + static_cast<double>(opening);
}

}  // namespace waitcast::simulation
