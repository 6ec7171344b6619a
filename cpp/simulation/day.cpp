#include "simulation/day.hpp"

namespace waitcast::simulation {

Day::Day(const Setup& setup, const BinEdges& marks, std::uint64_t seed)
    : station(setup, marks),
      setup_(setup),
      rates_(setup.schedule.model().arrival_rate),
      seed_(seed),
      mean_patience_(1 / setup.schedule.model().abandon_rate) {}

void Day::begin(Count replication, double scale) {
    open(replication, -setup_.warm_up);
    factor_ = scale;
    if (setup_.forecast_error > 0) {
        factor_ *= Random(seed_, replication, volume).lognormal(setup_.forecast_error);
    }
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

void Day::observe(Count replication, double time, Count ahead, Count displaced) {
    open(replication, time);
    fill(station.servers(), true);
    for (Count i = 0; i < displaced; ++i) {
        station.admit_displaced(setup_.service.draw_remainder(background_));
    }
    fill(ahead, false);
}

void Day::end() {
    station.offer(now_, 0);
    const Schedule& schedule = setup_.schedule;
    if (recording && schedule.periodic() && schedule.model().shift_end == ShiftEnd::preempt) {
        // Those still in service may yet be pre-empted, in the next period.
        const auto present = [&](const Record& r) {
            return r.departure > now_ && r.outcome == Record::served;
        };
        while (
            std::any_of(station.records.begin() + first_record_, station.records.end(), present)) {
            run_unseen(now_ + setup_.horizon());
            station.offer(now_, 0);
        }
    }
    station.ledger.close();
}

Visit Day::admit_recorded(double arrival, double work, double limit) {
    const Count index = std::ssize(station.records);
    station.records.push_back({static_cast<double>(replication_), arrival, 0, 0, arrival, 0, 0});
    const Visit visit = station.admit(arrival, work, limit, index);
    Record& record = station.records[index];
    if (visit.blocked) {
        record.outcome = Record::blocked;
        return visit;
    }
    record.potential_wait = visit.potential_wait;
    record.wait = visit.wait();
    if (!visit.answered) record.outcome = limit < infinity ? Record::abandoned : Record::stranded;
    return visit;
}

void Day::open(Count replication, double time) {
    Monitor::poll();
    replication_ = replication;
    background_ = Random(seed_, replication, background);
    virtual_ = Random(seed_, replication, virtual_customers);
    station.open(now_ = time, Random(seed_, replication, shift_ends));
}

// Customers who are there on opening. Those in service are part of the way through it.
void Day::fill(Count count, bool in_service) {
    const Law& law = setup_.service;
    for (Count i = 0; i < count; ++i) {
        const double work = in_service ? law.draw_remainder(background_) : law.draw(background_);
        station.admit(now_, work, patience(background_));
    }
}

// Arrivals outside the horizon: for whole periods, or at the first interval's rate.
void Day::run_unseen(double until) {
    if (now_ >= until) return;
    const auto ignore = [](const Visit&) {};
    due_ = background_.exponential();
    if (!setup_.schedule.periodic()) {
        arrive(background_, until - now_, rates_[0], false, ignore);
    } else {
        const std::vector<double>& edges = setup_.edges;
        for (double lap = std::round((until - now_) / setup_.horizon()); lap > 0; --lap) {
            Monitor::poll();
            for (std::size_t k = 0; k < rates_.size(); ++k) {
                now_ = until - lap * setup_.horizon() + edges[k];
                arrive(background_, edges[k + 1] - edges[k], rates_[k], false, ignore);
            }
        }
    }
    now_ = until;
}

}  // namespace waitcast::simulation
