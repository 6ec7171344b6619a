#pragma once

#include <optional>
#include <vector>

#include "search/constraints.hpp"
#include "search/shape.hpp"

namespace waitcast::search {

using Move = std::vector<Shape::Change>;

// What a move takes off the cost.
double saving(const Problem& problem, const Move& move);

struct Failure {
    std::optional<Count> witness;  // the constraint that missed; none where overtime was at fault
    double headroom = 0;           // the witness's, before the move
    double depth = 0;              // of its miss
    bool doubtful = false;         // Another move of the trial may have been the cause.
};

// One evaluation of several moves that lie far apart, and what it shows of each.
class Trial {
public:
    Trial(const Problem& problem, const Constraints& constraints, const std::vector<Move>& moves,
          const Standing& before, const Standing& after);

    // Also fails the moves that add more than this much overtime for each unit that they save.
    void limit_overtime(double share);

    const std::optional<Failure>& failure(Count m) const { return failures_[m]; }

    // How the plan should stand with only the moves that did not fail.
    Standing without_failures() const;

private:
    void assign_blocks();
    void measure_interference();
    void share_out_day(Count c);
    void fail(Count m, Failure failure);

    // Calls visit(block) along the horizon, and round a period often enough to carry over its end.
    void sweep(bool forwards, auto&& visit) const;

    const Problem& problem_;
    const Constraints& constraints_;
    const std::vector<Move>& moves_;
    const Standing& before_;
    const Standing& after_;

    // By block.
    std::vector<std::optional<Count>> mover_;  // the move that changed it
    std::vector<Count> nearest_;               // the move that answers for it
    std::vector<double> interference_;         // the headroom that other moves may have taken

    std::vector<std::optional<Failure>> failures_;
};

}  // namespace waitcast::search
