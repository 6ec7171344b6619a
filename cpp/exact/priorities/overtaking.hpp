#pragma once

// Waiting customers whom more urgent arrivals overtake. A position is the number to be served
// first: it rises with those arrivals, and falls with completions and with those ahead who hang up.

#include <optional>
#include <vector>

#include "exact/priorities/chains.hpp"
#include "exact/waiting/outcome.hpp"

namespace waitcast::exact {

// What one level of priority waits in.
struct Line {
    const Schedule& schedule;
    const std::vector<double>& overtaking;  // by interval: the arrival rate of all better levels

    // With that as the arrival rate.
    Rates rates(Count k) const;
    bool changes_at(Count k) const;
};

// Customers who arrived together, followed towards a deadline.
class Tagged {
public:
    // They hang up at the rate `abandon`, which matters only to `Outcome::answered`.
    Tagged(StateRange positions, double abandon)
        : positions_(std::move(positions)), abandon_(abandon) {}

    Outcome outcome() const { return {positions_.sum(), answered_}; }
    const StateRange& positions() const { return positions_; }

    void pass(const Rates& rates, double time);

    // From the end of interval k, through the changes up to that of `last`, for this time.
    void pass_after(const Line& line, Count k, Count last, double time);

private:
    void pass_discounted(const Rates& rates, double time, double discount);

    StateRange positions_;  // had they never left
    double abandon_;
    double staying_ = 1;  // the share who have not
    double answered_ = 0;
};

// What the change after interval k does to the outcomes of the arrivals of its last `within`,
// summed over that time, where their deadlines all lie in the next interval. They take positions
// that are the polynomial `terms` in their time before the change, over `within`. Empty if this way
// does not suit the case.
std::optional<Outcome> effect_of_one_change(const std::vector<StateRange>& terms, const Line& line,
                                            Count k, double within);

// Customers followed until their waits end, and the integrals over time that give their means.
class Waiters {
public:
    // They hang up at the rate `abandon`. `patient` and `waited` are followed only if asked for.
    Waiters(StateRange positions, double abandon, bool with_patient, bool with_waited,
            double clock);

    // The smallest slot that holds them.
    ChainSlot extent() const;

    // Appends their equations. If `source` has states, it feeds them at that rate, from the state
    // `source_shift` above each position.
    void add_to(System& system, ChainSlot slot, const Rates& rates, const ChainSlot& source = {},
                Count source_shift = 0, double feed_rate = 0);
    void read(const System& system, double span, double noise);

    // From `time` before the end of interval k until nobody is left.
    void finish(const Line& line, Count k, double time);

    // With W the wait and A the patience: E W, E min(W, A) and half of E min(W, A) squared.
    double potential_wait() const { return has_[patient] ? totals_[patient] : totals_[staying]; }
    double actual_wait() const { return totals_[staying]; }
    double half_square() const { return clock_ * totals_[waited]; }

    // The actual wait within each interval, from the one given to `finish` on.
    const std::vector<double>& wait_by_interval() const { return by_interval_; }

private:
    // The positions had they never left; of those who have not; and of the latter, weighted by the
    // time that they have waited, in units of `clock_`.
    enum Kind { patient, staying, waited, kinds };

    const StateRange& widest() const { return positions_[has_[patient] ? patient : staying]; }
    void pass(const Rates& rates, double time);
    void finish_steadily(const Rates& rates);
    bool finish_geometrically(const Waiters& earlier, const Schedule& schedule);

    double abandon_;
    double clock_;
    bool has_[kinds];
    StateRange positions_[kinds];
    ChainSlot slots_[kinds];
    double totals_[kinds] = {};
    std::vector<double> by_interval_;
};

}  // namespace waitcast::exact
