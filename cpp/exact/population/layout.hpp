#pragma once

#include <vector>

#include "numerics/state_vector.hpp"
#include "numerics/system.hpp"

namespace waitcast::exact {

// The states from `first` up to `end`.
struct Range {
    Count first = 0;
    Count end = 0;

    Count size() const { return end - first; }
};

// The states of a grid that a segment solves for.
struct Window {
    Range line;
    Range displaced;  // the values of r; empty if nobody is displaced
    Range waiting;    // the states within each of those rows
};

// Where one grid lies in a system: a chain for each row, from the most displaced down.
class Layout {
public:
    struct Row {
        Count displaced;
        Range states;
        Count offset;

        Count index(Count state) const { return offset + state - states.first; }
    };

    // Each appends the equations of a grid to the system, with the grid as their start.
    static Layout population(System& system, const StateVector& start, const Window& window,
                             const Rates& rates);

    // The waiting customers also vanish at the rate `discount`. They are fed by each state of
    // `source` at `feed_rate`; a population feeds the position that an arrival would take.
    static Layout positions(System& system, const StateVector& start, const Window& window,
                            const Rates& rates, double discount = 0, const Layout* source = nullptr,
                            double feed_rate = 0);

    const std::vector<Row>& rows() const { return rows_; }
    const Row& line() const { return rows_.back(); }

    StateVector read(const std::vector<double>& values) const;
    double sum(const std::vector<double>& values) const;

private:
    const Row& add_row(System& system, const StateVector& start, Count displaced, Range states,
                       bool rises);
    void feed_from_above(System& system, const Rates& rates, Count shift) const;
    void feed_from(System& system, const Layout& source, const Rates& rates, double rate) const;

    std::vector<Row> rows_;
    bool is_population_ = false;
};

// The rows that the displaced customers of a grid can reach in a time.
Range displaced_reach(const StateVector& grid, const Rates& rates, double time);

// The window that holds these positions for a time.
Window positions_window(const StateVector& positions, const Rates& rates, double time);

}  // namespace waitcast::exact
