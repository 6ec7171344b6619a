#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "model/model.hpp"

namespace waitcast::simulation {

// Rising times that cut the line into bins: bin j ends with time j, and one more has no end.
class BinEdges {
public:
    explicit BinEdges(std::vector<double> times);

    Count size() const { return std::ssize(ends_) - 1; }
    double operator[](Count j) const { return ends_[j]; }

    // Where a bin's time is measured back from: its end or, for the endless one, its start.
    double anchor(Count j) const { return anchors_[j]; }

    Count bin(double time) const {
        const double place = std::min(std::max(time * per_cell_, 0.0), last_cell_);
        Count j = first_bin_[static_cast<Count>(place)];
        j += time > ends_[j];
        if (time > ends_[j]) [[unlikely]] {
            j = std::lower_bound(ends_.begin() + j, ends_.end(), time) - ends_.begin();
        }
        return j;
    }

private:
    std::vector<double> ends_, anchors_;
    std::vector<std::int32_t> first_bin_;  // of each cell of an even grid from time 0
    double per_cell_, last_cell_;
};

// How many are in each state at the bin edges, and for how long between them. Stays may be entered
// in any order, so the simulator need not meet their ends as events.
class TimeIntegrals {
public:
    enum State { served, waiting, overtime, states };

    // After `close`: the number at edge j, and its integral over the bin that ends there.
    struct Entry {
        double number = 0;
        double time = 0;
    };

    explicit TimeIntegrals(const BinEdges& bin_edges)
        : bin_edges_(bin_edges), bins_(bin_edges.size() + 1) {}

    void clear() {
        std::ranges::fill(bins_, Bin{});
        latest_ = {};
    }

    // With `to` before `from`, it takes back that part of a stay.
    void stay(State state, double from, double to) {
        step(state, bin_edges_.bin(from), from, 1);
        step(state, bin_edges_.bin(to), to, -1);
    }

    // Quicker, for a stay that begins no earlier than the last such stay in this state.
    [[gnu::always_inline]] void next_stay(State state, double from, double to) {
        Count& j = latest_[state];
        if (from > bin_edges_[j]) j = bin_edges_.bin(from);
        step(state, j, from, 1);
        step(state, bin_edges_.bin(to), to, -1);
    }

    void interrupted_abandonment(double time) { ++bins_[bin_edges_.bin(time)].abandonments; }

    void close();
    const Entry& entry(State state, Count j) const { return bins_[j].entries[state]; }
    double time_after_edges(State state) const {
        return std::max(bins_.back().entries[state].time, 0.0);
    }
    double interrupted_abandonments(Count j) const { return bins_[j].abandonments; }

private:
    struct Bin {
        std::array<Entry, states> entries;
        double abandonments = 0;
    };

    void step(State state, Count j, double time, double by) {
        Entry& entry = bins_[j].entries[state];
        entry.number += by;
        entry.time += by * (bin_edges_.anchor(j) - time);
    }

    const BinEdges& bin_edges_;
    std::vector<Bin> bins_;
    std::array<Count, states> latest_{};
};

}  // namespace waitcast::simulation
