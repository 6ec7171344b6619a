#pragma once

#include <vector>

#include "simulation/setup.hpp"

namespace waitcast::simulation {

// A queue of a system. The servers in its `setup` are not used.
struct QueueSetup {
    Setup setup;
    double head_start = 0;
    std::vector<double> slowdown = {1};  // by the number of customers that a server holds, less 1
    double redial_probability = 0;
    double redial_time = 0;  // its mean

    const Model& model() const { return setup.schedule.model(); }
    Count concurrency() const { return std::ssize(slowdown); }
    double mean_patience() const { return 1 / model().abandon_rate; }
};

// That a group serves a queue.
struct Skill {
    Count queue;
    Count level;  // 0 is the most urgent
    Count reserve;
};

struct GroupSetup {
    Schedule staffing;          // Only its servers and their changes are used.
    std::vector<Skill> skills;  // in order of level

    bool serves(Count queue) const;
};

// All that the replications of the event simulator share, and none changes.
struct SystemSetup {
    SystemSetup(std::vector<QueueSetup> queues, std::vector<GroupSetup> groups);

    std::vector<QueueSetup> queues;
    std::vector<GroupSetup> groups;
    std::vector<Count> last_crew;  // by group: the servers who clear the queues after the last edge
    double warm_up = 0;

    // The queues share their edges, kind of start, shift-end rule and days.
    const Setup& shared() const { return queues.front().setup; }
    Count intervals() const { return shared().schedule.intervals(); }
    bool periodic() const { return shared().schedule.periodic(); }

    // As interval k starts. Interval `intervals()` is the endless one after a run's last edge.
    Change change(Count group, Count k) const;

    // Whether any interval has a server for the queue.
    bool staffed(Count queue) const;

    // Customers, intervals and changes of server in one replication: a measure of its cost.
    double steps() const;
};

}  // namespace waitcast::simulation
