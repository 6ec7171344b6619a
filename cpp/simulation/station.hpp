#pragma once

#include <deque>
#include <vector>

#include "simulation/census.hpp"
#include "simulation/free_times.hpp"
#include "simulation/setup.hpp"
#include "simulation/time_integrals.hpp"
#include "simulation/visit.hpp"

namespace waitcast::simulation {

// The servers of one replication. Customers come in order of arrival, and none depends on those
// behind, so each is settled at once: the station's clock runs on, through completions and shift
// ends, to the moment when a server is free for that customer. The queue itself is never stored.
class Station {
public:
    static constexpr Count unrecorded = -1;

    Station(const Setup& setup, const BinEdges& bin_edges);

    // Empty, with the servers on duty at `time`.
    void open(double time, const Random& shift_ends);

    // What an arrival would meet. It changes nothing that later arrivals meet.
    [[gnu::always_inline]] Visit offer(double arrival, double patience) {
        now_ = std::max(now_, arrival);
        const double free = std::max(now_, free_[free_.first()]);
        now_ = free < calm_until_ ? free : run_on();
        const double wait = now_ - arrival > rounding_ ? now_ - arrival : 0;
        const bool blocked = limited_ && census_.present(arrival + rounding_) >= capacity_;
        return {wait, patience, blocked, wait <= patience + rounding_ && wait < infinity};
    }

    // A real arrival. Where `record` is an index into `records`, its departure is kept up to date.
    [[gnu::always_inline]] Visit admit(double arrival, double work, double patience,
                                       Count record = unrecorded) {
        const Visit visit = offer(arrival, patience);
        if (visit.blocked) return visit;
        double exit = arrival + visit.wait();
        if (visit.potential_wait > 0) {
            integrals.next_stay(TimeIntegrals::waiting, arrival, exit);
            last_wait_end = std::max(last_wait_end, exit);
        }
        if (visit.answered) serve(now_, exit = finish(now_, work), record);
        if (limited_) census_.enter(exit);
        if (record != unrecorded) records[record].departure = exit;
        return visit;
    }

    // On opening, with every server busy: one more who holds or awaits a server beyond them.
    void admit_displaced(double work);

    Count servers() const { return free_.size(); }

    TimeIntegrals integrals;
    std::vector<Record> records;
    double last_wait_end = 0;

private:
    struct Displaced {
        double since;
        double finish;  // had the service gone on
        double deadline;
        Count record;
    };

    double finish(double start, double work) const {
        const double end = start + work * service_time_;
        return end <= same_speed_until_ ? end : finish_across_stages(start, work);
    }

    [[gnu::always_inline]] void serve(double start, double end, Count record) {
        const Count server = free_.first();
        free_.set(server, end);
        serving_[server] = record;
        integrals.next_stay(TimeIntegrals::served, start, end);
    }

    double finish_across_stages(double start, double work) const;
    double run_on();
    void enter(Timeline::Place place);
    void change_staffing();
    void dismiss(Count server, double time);
    void displace(double time, double end, Count record);
    void relieve(double time);
    void resume(double time);

    const Setup& setup_;
    const ShiftEnd rule_;
    const Count capacity_;
    const bool limited_;
    const double rounding_;

    Random random_{0, 0};
    FreeTimes free_;
    std::vector<Count> serving_;  // each server's record
    std::deque<Displaced> displaced_;
    Census census_;

    Timeline::Place place_{};
    double now_ = 0;
    double service_time_ = 0;
    double next_change_ = 0;
    double calm_until_ = 0;  // the next change, unless someone is displaced
    double same_speed_until_ = 0;
    unsigned changes_ = 0;
};

}  // namespace waitcast::simulation
