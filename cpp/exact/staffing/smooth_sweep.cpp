// The first sweep gives each block the fewest servers that meet its constraints and leave the
// earlier blocks as they are. Where it needs more than the shape allows, its neighbours rise with
// it. Later sweeps only add servers, so they cannot cycle, and a periodic backlog soon settles.

#include "exact/staffing/smooth_sweep.hpp"

#include <algorithm>
#include <utility>

#include "exact/population/overload.hpp"
#include "exact/staffing/block_constraints.hpp"
#include "exact/staffing/trial_plan.hpp"
#include "model/errors.hpp"
#include "model/monitor.hpp"
#include "model/search.hpp"
#include "numerics/work_limit.hpp"
#include "search/shape.hpp"

namespace waitcast::exact {
namespace {

constexpr int most_sweeps = 40;
constexpr double nearly_periodic = 1e-3;  // the distance between a period's start and its end
constexpr double spare_time = 0.005;      // the most that a floor may have, as a share of the work

using Move = std::vector<search::Shape::Change>;

// As much of the problem as a shape needs.
search::Problem shaped(const StaffingRequest& request, std::vector<double> profile) {
    search::Problem problem;
    problem.blocks = request.blocks;
    problem.periodic = request.schedule.periodic();
    problem.costs = {1};
    problem.fewest = request.fewest;
    problem.most = request.most;
    problem.profile = std::move(profile);
    return problem;
}

Schedule staffed(const StaffingRequest& request, const search::Levels& levels) {
    Schedule plan = request.schedule;
    for (Count k = 0; k < plan.intervals(); ++k) plan.set_servers(k, levels[block_of(request, k)]);
    return plan;
}

// Half the profile, so that a long threshold does not open with nobody on duty.
search::Levels usual_floor(const StaffingRequest& request, const search::Shape& shape) {
    search::Levels floor = shape.lifted(0);
    for (Count b = 0; b < request.block_count(); ++b) {
        floor[b] = std::max(floor[b] / 2, request.fewest[b]);
    }
    return floor;
}

// Where nobody leaves unserved, a period takes as much server time as it brings work. A sweep that
// fell below that would only hand on a backlog, which later ones would spend many periods on.
search::Levels floor_of(const StaffingRequest& request, const search::Shape& shape) {
    const Schedule& schedule = request.schedule;
    const Model& model = schedule.model();
    if (!schedule.periodic() || model.abandon_rate > 0 || model.capacity != unlimited)
        return usual_floor(request, shape);
    const auto has_time_to_spare = [&](Count lift) {
        const Schedule plan = staffed(request, shape.lifted(lift));
        double work = 0, server_time = 0;
        for (Count k = 0; k < plan.intervals(); ++k) {
            work += model.arrival_rate[k] / model.service_rate[k] * plan.length(k);
            server_time += static_cast<double>(plan.servers(k)) * plan.length(k);
        }
        return server_time > (1 + spare_time) * work;
    };
    return shape.lifted(fewest_enough(0, -max_count, 1, has_time_to_spare) - 1);
}

class SmoothSweep {
public:
    SmoothSweep(const StaffingRequest& request, const TargetVolumes& asked,
                const search::Problem& problem)
        : request_(request),
          volumes_(asked.volumes),
          constraints_(assign_constraints(request)),
          shape_(problem),
          floor_(floor_of(request, shape_)),
          levels_(shape_.lifted(0)),
          plan_(request, asked, staffed(request, levels_)) {}

    search::Levels run() {
        plan_.start_roughly();
        sweep(true);
        for (int sweeps = 1; sweeps < most_sweeps; ++sweeps) {
            if (request_.schedule.periodic()) plan_.start_from_end();
            if (!sweep(false) && has_settled()) break;
        }
        return levels_;
    }

private:
    bool has_settled() {
        if (!request_.schedule.periodic()) return true;
        const Populations& end = plan_.populations(request_.schedule.intervals() - 1);
        return volumes_.distance(plan_.start(), end) < nearly_periodic;
    }

    // Returns whether anything changed.
    bool sweep(bool may_fall) {
        bool changed = false;
        const Count blocks = request_.block_count();
        for (Count b = 0; b < blocks; ++b) {
            Monitor::report(may_fall ? static_cast<double>(b) / static_cast<double>(blocks) : 1);
            changed |= choose(b, may_fall);
        }
        return changed;
    }

    bool choose(Count b, bool may_fall) {
        const Count before = levels_[b];
        const auto move_to = [&](Count count) {
            if (count == before) return Move{};
            return shape_.with_neighbours(levels_, {b, count - before}, floor_);
        };
        const auto is_enough = [&](Count count) {
            const Move move = move_to(count);
            const bool falls = count < before;
            if (falls && move.front().at < b) return false;
            try {
                try_out(move);
                // Those who wait into this block lean on its servers too.
                return meets_constraints(b) && (!falls || b == 0 || meets_constraints(b - 1));
            } catch (const LimitError&) {  // It has far too few servers.
                if (count >= request_.most[b]) throw;
            } catch (const NoRegimeError&) {
            }
            return false;
        };
        const Count low = may_fall ? floor_[b] : before;
        try_out(move_to(fewest_enough(before, low, request_.most[b], is_enough)));
        for (const auto [at, by] : std::exchange(on_trial_, {})) levels_[at] += by;
        return levels_[b] != before;
    }

    // Sets the plan to the levels with this move, in place of the last one tried.
    void try_out(const Move& move) {
        const auto set = [&](Count b, Count count) {
            plan_.set_servers(request_.blocks[b], request_.block_end(b), count);
        };
        for (const auto [at, by] : std::exchange(on_trial_, move)) set(at, levels_[at]);
        for (const auto [at, by] : move) set(at, levels_[at] + by);
    }

    bool meets_constraints(Count b) {
        return std::ranges::all_of(constraints_[b], [&](BlockConstraint constraint) {
            const auto [k, target] = constraint;
            return plan_.holds(target, request_.targets[target].bound, k, k + 1);
        });
    }

    const StaffingRequest& request_;
    const Volumes& volumes_;
    std::vector<std::vector<BlockConstraint>> constraints_;
    search::Shape shape_;
    search::Levels floor_;
    search::Levels levels_;
    Move on_trial_;
    TrialPlan plan_;
};

}  // namespace

std::vector<Count> sweep_smoothly(const StaffingRequest& request, const ForecastError& error,
                                  std::vector<Count> mixtures, std::vector<double> profile) {
    if (request.schedule.periodic()) check_periodic_regime(staffed(request, request.most));
    const int level = first_level(request.schedule, error);
    const TargetVolumes asked{Volumes(request.schedule.model(), error, level), std::move(mixtures)};
    const WorkLimit limit(5 * request.schedule.intervals() * asked.volumes.size());
    return SmoothSweep(request, asked, shaped(request, std::move(profile))).run();
}

}  // namespace waitcast::exact
