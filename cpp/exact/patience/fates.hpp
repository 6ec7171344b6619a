#pragma once

// What becomes of an arrival with potential wait w > 0, averaged over the cells of a grid.

#include <array>
#include <vector>

#include "model/measures.hpp"
#include "simulation/law.hpp"

namespace waitcast::exact {

// A law of patience in the model's unit of time. With an infinite mean, only those who balk leave.
struct Patience {
    const simulation::Law& law;
    double mean;

    double survival(double time) const;      // P(A > time)
    double limited_mean(double time) const;  // E min(A, time)
};

// Functions of w, named after the fields of `Tally` that they add up to.
namespace fate {
enum : std::size_t {
    delayed,
    in_time,
    answered,
    answered_in_time,
    abandoned_early,
    potential_wait,
    actual_wait,
    answered_wait,
    count
};
}  // namespace fate

using Fates = std::array<double, fate::count>;

inline void add_fates(Fates& total, const Fates& fates, double weight) {
    for (std::size_t i = 0; i < fate::count; ++i) total[i] += weight * fates[i];
}

// Replaces the survival function by fine steps of the same area. Every fate is then piecewise
// linear, and its mean over a cell follows from its antiderivatives, whatever jumps the cell holds.
class FateTable {
public:
    // `resolution` is the size of the coarsest cells that will be asked for.
    FateTable(const Patience& patience, const Threshold& threshold, double resolution,
              double tolerance);

    // About how far the steps move any result: well within the tolerance.
    double bias() const;

    // The largest share of customers who have one and the same patience, other than 0.
    double largest_jump() const { return largest_jump_; }

    // The mean at w = least + U one + V other, for independent uniform U and V. Widths may be 0.
    Fates rectangle(double least, double one, double other) const;

    // The mean at the difference of two ordered uniform times within this width.
    Fates triangle(double width) const;

    // The mean of (U - 1/2) times the fates at w = least + U width.
    Fates tilt(double least, double width) const;

private:
    struct Piece {
        Fates value, slope, once, twice;  // at its start; the last two are antiderivatives
    };

    void split(double from, double to, double first, double last);
    void append(double from, double staying);
    Fates fates_at(double wait, double staying, bool in_time, bool is_short) const;
    std::size_t piece_of(double wait) const;
    Fates once(double wait) const;
    Fates twice(double wait) const;

    Patience patience_;
    Threshold threshold_;
    double resolution_;
    double step_tolerance_;  // a step's fall, times its squared width in cells
    double outlasts_short_;
    double largest_jump_ = 0;
    std::vector<double> starts_;
    std::vector<Piece> pieces_;
};

}  // namespace waitcast::exact
