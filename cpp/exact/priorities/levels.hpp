#pragma once

// One group of servers with levels of priority, whose customers share exponential times.
//
// The number in system is that of the pooled queue. While all are busy, the number waiting of a
// level or better rises with those levels' arrivals, and falls with every completion. It is 0
// whenever the last free server is taken, and whenever one first comes free, so the population
// feeds its state 0.

#include <vector>

#include "exact/chat/even_spread.hpp"
#include "exact/priorities/overtaking.hpp"

namespace waitcast::exact {

struct CustomerClass {
    Count level;  // from 0, the most urgent, without gaps
    std::vector<double> arrival_rate;
    Count present;  // at an observed start
};

// The shift-end rule is `finish`, and there is no capacity.
class Priorities {
public:
    // The schedule is that of all classes together.
    Priorities(Schedule pooled, std::vector<CustomerClass> given, EvenSpread even_spread);

    const Schedule schedule;
    const std::vector<CustomerClass> classes;
    const EvenSpread spread;

    Count levels() const { return std::ssize(overtaking_); }
    Line line(Count level) const { return {schedule, overtaking_[level]}; }

    // Of this level and all better ones, for any level but the last.
    double arrival_rate(Count level, Count k) const { return line(level + 1).rates(k).arrival; }

private:
    std::vector<std::vector<double>> overtaking_;
};

struct Occupation {
    StateRange present;

    // For each level but the last: the chance that all are busy, and so many of it or better wait.
    std::vector<StateRange> waiting;

    // The positions that an arrival of a level takes, where it must wait.
    StateRange positions(Count level, Count places) const;
};

// Just before the first interval's staffing change.
Occupation starting_occupation(const Priorities& model);

void apply_change(Occupation& state, const Priorities& model, Count k,
                  EvenSpread::Leavers& leavers);

// What a pass through a whole interval may give besides its end.
struct Passage {
    Occupation mean;
    std::vector<Waiters> arrivals;  // by level: one arrival, spread evenly over the interval

    // The state shortly before the end, as far back as `late.reach()`.
    Occupation before_end(double time) const;
    Interpolant late;
    std::vector<ChainSlot> late_slots;
};

// Moves on through a time within interval k.
void advance(Occupation& state, const Priorities& model, Count k, double time,
             Passage* passage = nullptr);

}  // namespace waitcast::exact
