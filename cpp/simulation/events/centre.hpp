#pragma once

#include <functional>
#include <map>
#include <queue>
#include <utility>
#include <vector>

#include "simulation/events/line.hpp"
#include "simulation/events/system.hpp"
#include "simulation/free_times.hpp"
#include "simulation/time_integrals.hpp"
#include "simulation/visit.hpp"

namespace waitcast::simulation {

// The integral over time of a number that changes in steps.
class RunningIntegral {
public:
    double level() const { return level_; }

    void change(double now, double by) {
        sum_ += level_ * (now - since_);
        since_ = now;
        level_ += by;
    }

    // What has built up since the last call.
    double take(double now) {
        change(now, 0);
        if (level_ < 1e-6) level_ = 0;  // Shares of a server leave rounding behind.
        return std::max(std::exchange(sum_, 0), 0.0);
    }

private:
    double level_ = 0, since_ = 0, sum_ = 0;
};

// The queues and servers of one replication, and the rules that bring them together. Between
// events, no group could start anybody who is waiting.
//
// A customer who hangs up keeps a place in line, and is passed over when a server reaches it. That
// gives the potential wait, and needs no event unless a capacity or a redial depends on the moment.
class Centre {
public:
    // Hears what became of each customer who has a cell.
    using Observer = std::function<void(Count cell, const Visit&)>;

    // A redial, or a hang-up that must be met as an event.
    struct Timer {
        enum Kind { hang_up, displaced_hang_up, redial };
        double time;
        Kind kind;
        Count queue;
        Count ticket;
        bool operator>(const Timer& other) const { return time > other.time; }
    };

    struct QueueState {
        explicit QueueState(const BinEdges& bin_edges) : integrals(bin_edges) {}

        Line line;
        TimeIntegrals integrals;  // of those waiting
        std::vector<Record> records;
        Count present = 0;  // correct only where hang-ups are events
        Count orbit = 0;    // callers who will redial
        double last_wait_end = 0;
        double emptied = 0;          // when an arrival last found the line empty, or the queue full
        double longest_backlog = 0;  // of the times from `emptied` to an arrival
        double longest_redialling = 0;  // of the times from a first call to a redial

    private:
        friend Centre;

        // Displaced by a shift's end: with their `server` under handoff, without one under preempt.
        struct Displaced {
            Customer customer;
            double since;
            Count server;
        };

        std::map<Count, Displaced> displaced;  // by ticket
        std::vector<Count> routes;             // in order of group
        const QueueSetup* setup = nullptr;
        double service_time = 0, same_speed_until = 0;
        double share = 1;  // of a server, that one customer takes up
        Count concurrency = 1, capacity = unlimited;
        bool timed_hang_ups = false;
    };

    struct GroupState {
        RunningIntegral busy, overtime;

    private:
        friend Centre;
        Count on_duty = 0, idle = 0;
        Count with_room = 0;  // the sum over its routes
        Count first_route = 0, end_route = 0;
    };

    Centre(const SystemSetup& setup, const BinEdges& bin_edges, Observer observer);

    // Makes every hang-up an event, so that `present` is correct for all queues.
    void count_those_present() {
        for (QueueState& queue : queues) queue.timed_hang_ups = true;
    }

    // Empty, and without servers.
    void open(double time, std::uint64_t seed, Count replication);

    // Sets the servers and speeds of interval k, which lasts until `end`. Without `changing`, the
    // servers are simply there, as at the start of a run.
    void enter_interval(Count k, double end, bool changing);

    // Before the first interval is entered: a customer who is already there.
    void place(Count queue, const Customer& customer);

    // Leaves no server who could start the queue's next customer, and `ahead` customers to be
    // served before that one.
    void saturate(Count queue, Count k, Count ahead, Count displaced, Random& random);

    void arrive(Count queue, const Customer& customer);

    // The next service to end. With `refill`, its server takes new work.
    double next_completion() const { return completions_[completions_.first()]; }
    void complete(bool refill);

    double next_timer() const { return timers_.empty() ? infinity : timers_.top().time; }
    Timer pop_timer();
    void hang_up(const Timer& timer);
    Customer redialler(const Timer& timer);

    // Settles everyone who still waits, and completes the queues' integrals.
    void close();

    double now = 0;
    Count unsettled = 0;  // customers whose visit or record is still to be completed
    Count cut_short = 0;  // potential waits that `close` found unfinished, though they would end
    std::vector<QueueState> queues;
    std::vector<GroupState> groups;

    static constexpr double never = FreeTimes::absent;

private:
    // A group's skill for a queue.
    struct Route {
        Count group, queue, level;
        Count reserve = 0;    // as the group's present size allows
        Count with_room = 0;  // servers who hold some of the queue's chats, but could take more
        std::vector<std::vector<Count>> by_load = {};  // those servers, by their number of chats
    };

    // A server who is not idle. Idle ones are only counted.
    struct Server {
        double since = 0;  // when the work left of its customers was brought up to date
        std::int32_t route = 0;
        std::int32_t load = 0;  // the number of its customers; 0 if this entry is unused
        std::int32_t place_in_load = 0;
        bool on_duty = true;
        Count relief_ticket = 0;
    };

    std::span<Customer> held(Count id) {
        return {&held_[id * most_held_], static_cast<std::size_t>(servers_[id].load)};
    }

    bool can_start(const Route& route) const {
        const Count idle = groups[route.group].idle;
        return idle > route.reserve || (route.with_room > 0 && idle == route.reserve);
    }

    static void count_wait(QueueState& queue, double from, double to) {
        queue.integrals.stay(TimeIntegrals::waiting, from, to);
        queue.last_wait_end = std::max(queue.last_wait_end, to);
    }

    void record_departure(Count queue, const Customer& customer, double time) {
        if (customer.record == Customer::none) return;
        queues[queue].records[customer.record].departure = time;
        --unsettled;
    }

    // routing.cpp
    void join_line(Count queue, const Customer& customer);
    void dispatch(GroupState& group);
    void take_from_line(Count route);
    void leave_line(Count queue, const Customer& customer, const Visit& visit);
    void settle(Count queue, const Customer& customer, const Visit& visit);
    void lose(Count queue, const Customer& customer);
    void update_priority(Count queue);

    // servers.cpp
    void start(Count route, const Customer& customer);
    Count engage(Count route);
    void assign(Count id, const Customer& customer);
    void release(Count id);
    void update_work(Count id);
    void schedule_completion(Count id);
    void list_with_room(Count id);
    void unlist_with_room(Count id);

    // shift_ends.cpp
    void change_staffing(GroupState& group, const Change& change);
    Count least_loaded(const GroupState& group) const;
    Count random_busy_server(const GroupState& group);
    void dismiss(Count id);
    void continue_overtime(Count id);
    void preempt(Count queue, const Customer& customer);
    void abandon_displaced(Count queue, Count ticket);
    bool take_displaced(const GroupState& group);
    void relieve(Count route);
    void resume(Count route);

    // observation.cpp
    void clear_line(Count queue);
    Count route_by_load(const GroupState& group, Count k, Count otherwise, Random& random) const;

    const SystemSetup& setup_;
    const Observer observer_;
    const ShiftEnd rule_;
    const double rounding_;

    std::vector<Route> routes_;     // by group, and then by level
    std::vector<double> priority_;  // by queue: its first customer's arrival less its head start
    std::vector<Server> servers_;
    std::vector<Customer> held_;  // `most_held_` places for each server
    Count most_held_ = 1;
    std::vector<Count> unused_servers_;
    FreeTimes completions_{1};  // by server
    Count stale_server_ = -1;   // just freed, with its time left in place for its next customer
    std::priority_queue<Timer, std::vector<Timer>, std::greater<>> timers_;
    std::vector<Customer> orbit_;  // by a redial's ticket
    std::vector<Count> unused_orbit_;
    Count in_lines_ = 0, displaced_ = 0, next_ticket_ = 0;
    bool opening_ = false;
    std::uint64_t redial_seed_ = 0;
    Random shift_ends_{0, 0};
};

}  // namespace waitcast::simulation
