#pragma once

#include "model/monitor.hpp"
#include "simulation/station.hpp"

namespace waitcast::simulation {

// Runs one replication after another: it starts the station, and feeds it customers.
class QueueDay {
public:
    QueueDay(const Setup& setup, const BinEdges& bin_edges, std::uint64_t seed);

    // Brings a replication to time 0. The volume of day `seen`, if any, is as its customers see it.
    void begin(Count replication, Count seen = -1);

    // Starts a replication at `time` with the servers busy, and others displaced and waiting.
    void observe(Count replication, double time, Count ahead, Count displaced);

    // Hands `see` the visit of each customer who comes before `time`, within the horizon.
    template <class See>
    void advance(double time, See&& see) {
        while (now_ < time) {
            const double end = std::min(time, setup_.edges[interval_ + 1]);
            if (setup_.replayed) {
                replay(end, see);
            } else {
                arrive(customers_, end - now_, factor(interval_) * rates_[interval_], recording,
                       see);
            }
            now_ = end;
            if (end == setup_.edges[interval_ + 1]) ++interval_;
        }
    }

    void advance(double time) {
        advance(time, [](const Visit&) {});
    }

    // What a virtual customer meets, who arrives at the time advanced to.
    Visit probe() { return station.offer(now_, patience(virtual_)); }
    double uniform() { return virtual_.uniform(); }

    // After the horizon: completes the integrals and the records.
    void end();

    // This replication's volume over the forecast, in interval k.
    double factor(Count k) const { return factors_[setup_.forecast_error.day_of[k]]; }

    Station station;
    bool recording = false;

private:
    double patience(Random& random) const {
        return setup_.patience.draw_patience(random, mean_patience_);
    }

    // Everyone draws both times, needed or not, so that all plans meet the same customers.
    template <class See>
    void customer(Random& random, double arrival, bool recorded, See& see) {
        const double work = setup_.service.draw(random);
        const double limit = patience(random);
        see(recorded ? admit_recorded(arrival, work, limit) : station.admit(arrival, work, limit));
        if (++arrivals_ % 4096 == 0) Monitor::poll();
    }

    // A Poisson process of rate 1, stretched to fit. What is left of a gap carries over.
    template <class See>
    void arrive(Random& random, double length, double rate, bool recorded, See& see) {
        const double from = now_, expected = rate * length, gap = length / expected;
        double due = due_;
        for (; due < expected; due += random.exponential()) {
            customer(random, from + due * gap, recorded, see);
        }
        due_ = due - expected;
    }

    template <class See>
    void replay(double end, See& see) {
        const std::vector<double>& times = *setup_.replayed;
        if (end == setup_.horizon()) end = infinity;
        for (; replayed_ < times.size() && times[replayed_] < end; ++replayed_) {
            customer(customers_, times[replayed_], recording, see);
        }
    }

    Visit admit_recorded(double arrival, double work, double patience);
    void open(Count replication, double time);
    void fill(Count count, bool in_service);
    void run_unseen(double until);

    const Setup& setup_;
    const std::vector<double>& rates_;
    const std::uint64_t seed_;
    const double mean_patience_;

    Random customers_{0, 0}, background_{0, 0}, virtual_{0, 0}, outside_volumes_{0, 0};
    Count replication_ = 0;
    Count interval_ = 0;
    std::size_t replayed_ = 0, first_record_ = 0;
    double now_ = 0, due_ = 0;
    std::vector<double> factors_;  // by day
    unsigned arrivals_ = 0;
};

}  // namespace waitcast::simulation
