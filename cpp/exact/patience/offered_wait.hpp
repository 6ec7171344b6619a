#pragma once

// One run of the offered-wait equations, on one grid.

#include <vector>

#include "exact/patience/fates.hpp"
#include "model/schedule.hpp"

namespace waitcast::exact {

// In updates of one state. A second holds some hundreds of millions.
inline constexpr double most_grid_work = 4e9;
[[noreturn]] void refuse_grid_work();

// Each interval has a whole number of steps of at most `step`, and each of those is cut into
// `parts`.
struct TimeGrid {
    double step;
    Count parts;
};

struct GridSolution {
    std::vector<Tally> tallies;  // per arrival offered
    double work;
};

// The schedule must have a server, and a regime for its start.
GridSolution solve_on_grid(const Schedule& schedule, const Patience& patience,
                           const FateTable& table, TimeGrid grid);

}  // namespace waitcast::exact
