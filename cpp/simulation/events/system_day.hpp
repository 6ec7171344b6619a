#pragma once

#include <vector>

#include "simulation/events/centre.hpp"

namespace waitcast::simulation {

// Which real customers of an interval the observer hears of. By queue; `Customer::none` for none.
struct Cells {
    std::vector<std::int32_t> first_calls, redials;
    bool recorded = false;
};

// Runs one replication after another: it moves a `Centre` from event to event, and feeds it
// customers. Each queue has its own random streams, which nothing in the centre touches.
class SystemDay {
public:
    SystemDay(const SystemSetup& setup, const BinEdges& bin_edges, std::uint64_t seed,
              Centre::Observer observer);

    // Draws a replication's forecast errors. `deviates` may be altered before it is begun.
    void draw_volumes(Count replication);

    // Brings the replication to time 0, by its warm-up or its opening backlog.
    void begin();

    // Instead: starts it empty at a time within the horizon.
    void begin_empty(double time);

    // Runs on to a time within the horizon. An interval is entered when the run leaves its first
    // edge, or by `enter`; `cells` must be set for it by then.
    void advance(double time);
    void enter();
    void observe(Count queue, Count ahead, Count displaced);  // as in `Centre::saturate`

    // A virtual customer, who learns what an arrival would meet now and takes no server.
    void probe(Count queue, std::int32_t cell);

    // Runs on, unseen, until every visit and record is complete and the centre is closed. With
    // `clearing`, a run that is not periodic goes on until its last customer has left.
    void end(bool clearing);

    double factor(Count queue, Count k) const;
    double uniform() { return virtual_.uniform(); }

    Centre centre;
    Cells cells;
    std::vector<double> deviates;  // by day: standard normal, and shared by the queues

private:
    // A Poisson process of rate 1, stretched to fit each interval. What is left of a gap carries
    // over. The arithmetic is that of `QueueDay`, so one queue meets the same customers in both.
    struct Source {
        Random random{0, 0};
        double due = 0;
        double from = 0, expected = 0, gap = 0;
        std::uint64_t identity = 0;
        std::size_t replayed = 0;
        const std::vector<double>* times = nullptr;  // to replay
    };

    void open(double time);
    void use_streams(Stream stream);
    void warm_up();
    void run_lap(double lap, Count first);
    void enter_outside(double lap, Count k);
    void enter_aftermath();
    void start_interval(Count k, double begin, double end, double deviate);
    void finish_interval();
    void run_until(double time);
    void arrive(Count queue, double time);
    void redial(const Centre::Timer& timer);
    void schedule_arrival(Count queue);
    std::int32_t record(Count queue, double arrival, bool redial);
    void see_nobody();
    bool settled() const { return until_settled_ && centre.unsettled == 0; }

    const SystemSetup& setup_;
    const Setup& shared_;
    const std::uint64_t seed_;

    std::vector<Source> sources_;
    FreeTimes arrivals_;  // by queue
    Random virtual_{0, 0}, outside_volumes_{0, 0};
    Count replication_ = 0, interval_ = 0, redials_allowed_ = 0;
    double interval_end_ = 0, outside_deviate_ = 0;
    bool entered_ = false, staffed_ = false, takes_redials_ = true, until_settled_ = false;
    unsigned events_ = 0;
};

}  // namespace waitcast::simulation
