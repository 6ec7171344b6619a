// A queue forgets its start once the services under way have ended and its backlog has turned
// over. The warm-up gives each ten of its time constants, which leaves a bias of about exp(-10).

#include "simulation/warm_up.hpp"

#include <algorithm>
#include <numbers>

#include "model/no_regime.hpp"
#include "simulation/station.hpp"

namespace waitcast::simulation {
namespace {

constexpr double time_constants = 10;

// Means for a unit of time, over a period or in the first interval.
struct Flow {
    double arrivals = 0;
    double speed = 0;
    double throughput = 0;  // with every server busy
    double leavers = 0;
};

Flow mean_flow(const Schedule& schedule) {
    const Count intervals = schedule.periodic() ? schedule.intervals() : 1;
    const double span = schedule.edge(intervals);
    Flow flow;
    for (Count k = 0; k < intervals; ++k) {
        const Rates rates = schedule.rates(k);
        const double share = schedule.length(k) / span;
        flow.arrivals += share * rates.arrival;
        flow.speed += share * rates.service;
        flow.throughput += share * rates.throughput();
        flow.leavers += static_cast<double>(schedule.change(k).leaving) / span;
    }
    return flow;
}

// Shift ends clear customers too, by overtime or by making them leave. No formula covers every
// rule and law, so this runs the station with a queue that never empties. It errs low.
double saturated_throughput(const Setup& setup, const Flow& flow) {
    constexpr double most_changes = 2e6, most_customers = 4e5;
    const double changes = flow.leavers + setup.schedule.intervals() / setup.horizon();
    const double time = std::min(most_customers / flow.throughput, most_changes / changes);
    const double end = setup.horizon() * std::ceil(time / setup.horizon());
    if (end > 100 * time) return 0;
    const BinEdges bin_edges({0});
    Station station(setup, bin_edges);
    station.open(0, Random(0, 0, shift_ends));
    Random random(0, 0, customers);
    double served = -static_cast<double>(station.servers());
    for (double now = 0; now < end; ++served) {
        now += station.admit(now, setup.service.draw(random), infinity).potential_wait;
    }
    return (served - 3 * std::sqrt(std::max(served, 0.0) * (1 + setup.service.variance()))) / end;
}

// What fresh forecast errors add to the variance of the backlog, over that of an M/M/1 queue.
double daily_variability(const Setup& setup, const Flow& flow) {
    const ForecastError& error = setup.forecast_error;
    if (!error.renewed() || !setup.schedule.periodic()) return 0;
    std::vector<double> arrivals(error.days());
    for (Count k = 0; k < setup.schedule.intervals(); ++k) {
        arrivals[error.day_of[k]] += setup.schedule.rates(k).arrival * setup.schedule.length(k);
    }
    double variance = 0;
    for (Count day = 0; day < error.days(); ++day)
        variance += std::pow(error.cv[day] * arrivals[day], 2);
    return variance / (2 * flow.arrivals * setup.horizon());
}

// The backlog as a random walk, whose spectral gap is that of an M/M/1 queue with `room` places.
double walk_time(double up, double down, double room, double variability) {
    const double root_gap = std::sqrt(down) - std::sqrt(up);
    if (room == infinity) {
        return root_gap > 1e-12 * std::sqrt(up) ? variability * time_constants / root_gap / root_gap
                                                : infinity;
    }
    const double bend = 2 * std::sin(std::numbers::pi / (2 * room + 2));
    const double gap = root_gap * root_gap + std::sqrt(up * down) * bend * bend;
    const double relaxing = variability * time_constants / gap;
    return relaxing + (up > down ? std::min(2 * room / (up - down), room * room / up) : 0);
}

}  // namespace

double warm_up_time(const Setup& setup, double most_volume) {
    const Schedule& schedule = setup.schedule;
    const Model& model = schedule.model();
    if (schedule.start().kind == Start::observed) return 0;
    Flow flow = mean_flow(schedule);
    if (flow.arrivals == 0) return 0;
    const double arrivals = flow.arrivals * most_volume;
    const double room =
        model.capacity == unlimited ? infinity : static_cast<double>(model.capacity);

    double backlog = infinity;
    if (model.abandon_rate > 0) {
        const double in_line = std::min(arrivals / model.abandon_rate, room);
        backlog = (setup.patience.memory() + std::log1p(in_line) / 2) / model.abandon_rate;
    } else if (room == infinity && flow.leavers > 0 && arrivals > 0.8 * flow.throughput) {
        flow.throughput = std::max(flow.throughput, saturated_throughput(setup, flow));
    }
    const double variability =
        std::max((1 + setup.service.variance()) / 2, 1.0) + daily_variability(setup, flow);
    // With a capacity, the slowest volume is the one that the servers just match.
    const double slowest = room < infinity && most_volume > 1 && flow.throughput > 0
                               ? std::min(arrivals, flow.throughput)
                               : arrivals;
    backlog = std::min(backlog, walk_time(slowest, flow.throughput, room, variability));
    if (backlog == infinity) {
        if (schedule.periodic()) refuse_periodic_start();
        refuse_steady_start();
    }

    const double busy = std::min(arrivals, flow.throughput) / flow.speed;
    const double work = setup.service.memory() + std::log1p(busy) / 2;
    // A pre-empted customer's work stands still while staffing is low.
    const auto most = static_cast<double>(schedule.servers(schedule.peak()));
    const bool pauses = model.shift_end == ShiftEnd::preempt && flow.leavers > 0;
    const double time = std::max(backlog, work / (pauses ? flow.throughput / most : flow.speed));
    // The means hold only over whole periods.
    return schedule.periodic() ? setup.horizon() * std::ceil(time / setup.horizon()) : time;
}

}  // namespace waitcast::simulation
