#pragma once

// Servers who each hold several customers, taken to be spread over them as evenly as can be. The
// number in system is then a birth-death chain. With one customer a server, it is the ordinary one.
//
// Schedules, rates and changes here count places, each with the service rate of a full server.

#include <vector>

#include "model/schedule.hpp"
#include "model/tally.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::exact {

class EvenSpread {
public:
    // While a server holds i customers, each takes `slowdown[i - 1]` times as long.
    explicit EvenSpread(const std::vector<double>& slowdown = {1});

    Count concurrency() const { return std::ssize(paces_) - 1; }
    double departure(Count present, const Rates& rates) const;

    // By the number that they hold, less 1: the expected servers whose shift ends while they are
    // busy.
    using Leavers = std::vector<double>;

    // Under `finish`. Those who hold fewest go first, unless a roster says who.
    StateRange after_change(const StateRange& present, const Change& change,
                            Leavers& leavers) const;

    // Fills `overtime` from the leavers as each interval starts, and adds their `work_left`.
    void add_overtime(const Schedule& schedule, const std::vector<Leavers>& leavers,
                      std::vector<Tally>& tallies) const;

    // Adds the last crew's `work_left`, and the `clearing_time`.
    void add_clearing(const StateRange& present, const Rates& rates, Tally& last) const;

private:
    std::vector<double> paces_;  // a server's completions by the number held, over the service rate
};

}  // namespace waitcast::exact
