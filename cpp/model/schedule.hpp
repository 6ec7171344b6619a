#pragma once

#include <memory>
#include <vector>

#include "model/model.hpp"

namespace waitcast {

// A model with its servers, on a timeline that never ends: after the last interval a periodic run
// wraps round, and any other has one endless interval in which the last crew clears the queue.
// Times count from the first edge.
class Schedule {
public:
    // `leaving` is empty where there is no roster.
    Schedule(std::shared_ptr<const Model> model, std::vector<Count> servers,
             std::vector<Count> leaving, Start start);

    const Model& model() const { return *model_; }
    const Start& start() const { return start_; }
    bool periodic() const { return start_.kind == Start::periodic; }
    Count intervals() const { return model_->intervals(); }

    // Whether no interval has a server, so that no wait ever ends.
    bool unstaffed() const { return last_staffed_ < 0; }
    bool endless(Count k) const { return !periodic() && k >= intervals(); }

    // An interval with the most servers. Nobody is displaced as it starts.
    Count peak() const;

    double edge(Count k) const;
    double length(Count k) const;
    Count servers(Count k) const;
    Rates rates(Count k) const;
    Change change(Count k) const;

    // Whether the start of interval k matters to a customer who is waiting then.
    bool changes_at(Count k) const;

    // The first interval after k that starts with such a change by `deadline`, or `none`.
    // A change at the deadline counts, as does one that only rounding puts later.
    Count next_change(Count k, double deadline) const;
    static constexpr Count none = -1;

    // The interval in force at a time, with the same allowance for rounding.
    Count interval_at(double time) const;

    // From the user's clock to this one.
    double elapsed(double time) const { return time - model_->edges.front(); }

    void set_servers(Count k, Count servers);

    // The same, with every arrival rate multiplied.
    Schedule scaled(double factor) const;

private:
    Count wrapped(Count k) const;
    double rounding(double time) const;

    std::shared_ptr<const Model> model_;
    std::vector<Count> servers_;
    std::vector<Count> leaving_;
    Start start_;
    Count last_staffed_;
};

}  // namespace waitcast
