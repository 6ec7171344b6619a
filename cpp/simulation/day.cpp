#include "simulation/day.hpp"

namespace waitcast::simulation {

QueueDay::QueueDay(const Setup& setup, const BinEdges& bin_edges, std::uint64_t seed)
    : station(setup, bin_edges),
      setup_(setup),
      rates_(setup.schedule.model().arrival_rate),
      seed_(seed),
      mean_patience_(1 / setup.schedule.model().abandon_rate),
      factors_(setup.forecast_error.days()) {}

void QueueDay::begin(Count replication, Count seen) {
    open(replication, -setup_.warm_up);
    const ForecastError& error = setup_.forecast_error;
    Random volumes(seed_, replication, volume);
    for (Count day = 0; day < error.days(); ++day) {
        // A customer is likelier to come on a busy day. Weighting a lognormal volume by itself
        // gives the same law, scaled by this.
        const double scale = day == seen ? 1 + error.cv[day] * error.cv[day] : 1;
        const bool known = !error.renewed() && error.cv[day] == 0;
        factors_[day] = known ? 1 : scale * error.factor(day, volumes.normal());
    }
    if (error.renewed()) outside_volumes_ = Random(seed_, replication, outside_volume);
    const Count present = setup_.schedule.start().present;
    const Count served = std::min(present, station.servers());
    fill(served, true);
    fill(present - served, false);
    run_unseen(0);
    customers_ = Random(seed_, replication, customers);
    due_ = customers_.exponential();
    interval_ = 0;
    replayed_ = 0;
    first_record_ = station.records.size();
}

void QueueDay::observe(Count replication, double time, Count ahead, Count displaced) {
    open(replication, time);
    fill(station.servers(), true);
    for (Count i = 0; i < displaced; ++i) {
        station.admit_displaced(setup_.service.draw_remainder(background_));
    }
    fill(ahead, false);
}

void QueueDay::end() {
    station.offer(now_, 0);
    const Schedule& schedule = setup_.schedule;
    if (recording && schedule.periodic() && schedule.model().shift_end == ShiftEnd::preempt) {
        // Those still in service may yet be pre-empted, in the next period.
        const auto present = [&](const Record& r) {
            return r.departure > now_ && r.outcome == Outcome::served;
        };
        while (
            std::any_of(station.records.begin() + first_record_, station.records.end(), present)) {
            run_unseen(now_ + setup_.horizon());
            station.offer(now_, 0);
        }
    }
    station.integrals.close();
}

Visit QueueDay::admit_recorded(double arrival, double work, double limit) {
    const Count index = std::ssize(station.records);
    station.records.push_back({replication_, arrival});
    const Visit visit = station.admit(arrival, work, limit, index);
    station.records[index].set(visit);
    return visit;
}

void QueueDay::open(Count replication, double time) {
    Monitor::poll();
    replication_ = replication;
    background_ = Random(seed_, replication, background);
    virtual_ = Random(seed_, replication, virtual_customers);
    station.open(now_ = time, Random(seed_, replication, shift_ends));
}

// Customers who are there on opening. Those in service are part of the way through it.
void QueueDay::fill(Count count, bool in_service) {
    const Law& law = setup_.service;
    for (Count i = 0; i < count; ++i) {
        const double work = in_service ? law.draw_remainder(background_) : law.draw(background_);
        station.admit(now_, work, patience(background_));
    }
}

// Arrivals outside the horizon: for whole periods, or at the first interval's rate.
void QueueDay::run_unseen(double until) {
    if (now_ >= until) return;
    const auto ignore = [](const Visit&) {};
    due_ = background_.exponential();
    if (!setup_.schedule.periodic()) {
        arrive(background_, until - now_, factors_[0] * rates_[0], false, ignore);
    } else {
        const std::vector<double>& edges = setup_.edges;
        const ForecastError& error = setup_.forecast_error;
        double factor = factors_[0];
        for (double lap = std::round((until - now_) / setup_.horizon()); lap > 0; --lap) {
            Monitor::poll();
            for (std::size_t k = 0; k < rates_.size(); ++k) {
                now_ = until - lap * setup_.horizon() + edges[k];
                if (error.renewed() && error.starts_day(k)) {
                    factor = error.factor(error.day_of[k], outside_volumes_.normal());
                }
                arrive(background_, edges[k + 1] - edges[k], factor * rates_[k], false, ignore);
            }
        }
    }
    now_ = until;
}

}  // namespace waitcast::simulation
