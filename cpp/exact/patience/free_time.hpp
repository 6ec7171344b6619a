#pragma once

// The distribution of T, the time at which a server is next free for a new arrival, over one
// stretch of time with constant rates.
//
// An arrival at t stays with chance G(T - t), and T then jumps to the next completion. With f the
// density of T, and J the rate at which jumps pass T,
//     df/dt = -x  and  dJ/dT = x,  where  x = arrival G f - throughput J.
// The box scheme takes x at the middle of each cell of (t, T). It keeps all mass, is stable at any
// step, and errs by a series in even powers of the step.

#include <vector>

#include "exact/patience/fates.hpp"

namespace waitcast::exact {

// An interval, or a piece of the time before the first edge or after the last.
struct Stretch {
    Count index;  // on the schedule's timeline; -1 before the first edge
    double start;
    double step;
    Count steps;
    Rates rates;
    Count joining;
    bool endless;
};

// The arrivals of one step of time, or one customer who is present at the start.
struct Pulse {
    double end;    // on the schedule's clock
    double width;  // 0 for a customer
    double arrivals;
    Count steps_left;  // in its stretch, after this one

    // How far through the pulse the distribution is that its arrivals meet.
    double midway() const { return width > 0 ? 0.5 : 0; }
};

// The table's values on the even grid that most runs have, kept by their distance in steps.
class FateGrid {
public:
    FateGrid(const FateTable& table, double step) : table_(table), step_(step) {}

    const FateTable& table() const { return table_; }
    Fates cell(double least, double one, double other);

    struct Edge {
        Fates mean, tilt;
    };
    Edge edge(double least, double width);

private:
    Count place(double least, double width) const;  // -1 if it is off the grid

    const FateTable& table_;
    double step_;
    std::vector<Fates> cells_;
    std::vector<Edge> edges_;
};

class FreeTime {
public:
    static constexpr double negligible = 1e-10;

    explicit FreeTime(const Stretch& given) : stretch(given), places(given.joining) {}

    // Applies a pulse that ends before the stretch starts, given the chance of a jump that reaches
    // its start. Returns that of a jump that goes on.
    double pass_ahead(const Pulse& pulse, double jumping, FateGrid& grid);

    // The same within the stretch, for the cells from `first` on.
    double pass_within(const Pulse& pulse, Count first, double jumping, FateGrid& grid);

    // The sums of fates over the pulses since the last call, with each pulse as one arrival.
    Fates take_fates(FateGrid& grid);

    // After the last edge: the expected time within the stretch for which somebody waits.
    double time_with_queue() const;

    const Stretch stretch;
    std::vector<double> cells;   // the chance of T in each step, as far as that is not negligible
    std::vector<double> places;  // the chance that T is the start, with i + 1 new servers untaken

    // The sum over pulses of the arrivals' waiting before the start, where T is not before it.
    double waited_before = 0;

private:
    double sweep(const Pulse& pulse, Count first, Count shift, double jumping, FateGrid& grid);
    void prepare(const Pulse& pulse, Count first, Count end, FateGrid& grid);
    void close_slots(FateGrid& grid);

    double reached_ = 0;  // P(T >= start)
    double beyond_ = 0;   // P(T > start), midway through the pulse
    Fates fates_{};
    std::vector<double> queue_;  // after the last edge: the chance that somebody waits, by cell
    std::vector<double> flux_;

    // Cells with the same range of waits share a slot. Slot i's least wait is `origin_` + i steps.
    Count first_slot_ = 0, end_slot_ = 0;
    double origin_ = 0, width_ = 0;
    std::vector<double> staying_, lifted_, passed_, met_;
};

}  // namespace waitcast::exact
