#include "exact/staffing/staffing.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "exact/population/overload.hpp"
#include "exact/population/start.hpp"
#include "exact/population/steady.hpp"
#include "exact/staffing/planner.hpp"
#include "model/search.hpp"
#include "numerics/work_limit.hpp"

namespace waitcast::exact {
namespace {

Schedule staffed(const StaffingRequest& request, auto&& servers_of_block) {
    Schedule plan = request.schedule;
    for (Count b = 0; b < request.block_count(); ++b) {
        for (Count k = request.blocks[b]; k < request.block_end(b); ++k) {
            plan.set_servers(k, servers_of_block(b));
        }
    }
    return plan;
}

Schedule fullest(const StaffingRequest& request) {
    return staffed(request, [&](Count b) { return request.ceiling(b); });
}

// A steady start must exist, which may take more servers in the first block.
std::vector<Count> fewest_allowed(const StaffingRequest& request) {
    check_size(request);
    std::vector<Count> fewest = request.fewest;
    if (request.schedule.start().kind != Start::steady) return fewest;
    Rates rates = request.schedule.rates(0);
    fewest[0] = fewest_enough(fewest[0], fewest[0], request.ceiling(0), [&](Count count) {
        rates.servers = count;
        return has_steady_state(rates);
    });
    return fewest;
}

std::vector<Count> guessed(const StaffingRequest& request, const TargetVolumes& asked,
                           std::vector<Count> fewest) {
    const std::vector<Count> guess = first_guess(request, asked);
    for (Count b = 0; b < request.block_count(); ++b) {
        fewest[b] = std::max(guess[request.blocks[b]], fewest[b]);
    }
    return fewest;
}

}  // namespace

void check_size(const StaffingRequest& request) { check_size(fullest(request)); }

Staffing staff(const StaffingRequest& request, const ForecastError& error,
               std::vector<Count> mixtures) {
    const int level = first_level(request.schedule, error);
    const TargetVolumes asked{Volumes(request.schedule.model(), error, level), std::move(mixtures)};
    const WorkLimit limit(5 * request.schedule.intervals() * asked.volumes.size());
    Planner planner(request, asked);
    return {planner.run(), planner.sweeps(), level, planner.feasible(), planner.overrun()};
}

Planner::Planner(const StaffingRequest& request, const TargetVolumes& asked)
    : request_(request),
      asked_(asked),
      constraints_(assign_constraints(request)),
      fewest_(fewest_allowed(request)),
      floor_(fewest_),
      guess_(guessed(request, asked, fewest_)),
      changes_(request.block_count()),
      plan_(request, asked, staffed(request, [&](Count b) { return guess_[b]; })) {
    if (schedule().periodic()) check_periodic_regime(fullest(request));
    plan_.start_roughly();
    for (std::size_t target = 0; target < request.targets.size(); ++target) {
        if (!request.targets[target].days.empty())
            daily_splits_.try_emplace(target, request, target);
    }
}

std::vector<Count> Planner::run() {
    settle();
    if (!daily_splits_.empty()) share_out_days();
    if (daily_splits_.empty() && std::ranges::max(changes_) > most_free_changes) trim_roughly();
    rescue();
    trim();
    std::vector<Count> plan;
    for (Count k = 0; k < intervals(); ++k) plan.push_back(schedule().servers(k));
    return plan;
}

bool Planner::holds(TrialPlan& plan, BlockConstraint constraint, double leniency) const {
    const Target& target = request_.targets[constraint.target];
    const auto [first, end] = target.span_of(constraint.interval);
    return plan.holds(constraint.target, target.bound, first, end, leniency);
}

bool Planner::meets_constraints(Count b) {
    return std::ranges::all_of(constraints_[b], [&](BlockConstraint constraint) {
        const auto shared = daily_splits_.find(constraint.target);
        if (shared == daily_splits_.end()) return holds(plan_, constraint);
        const Count k = constraint.interval;
        return plan_.holds(constraint.target, shared->second.bound(k), k, k + 1);
    });
}

std::vector<BlockConstraint> Planner::misses() {
    std::vector<BlockConstraint> missed;
    for (std::size_t target = 0; target < request_.targets.size(); ++target) {
        for (Count k = 0; k < intervals();) {
            const bool met = holds(plan_, {k, target});
            for (const Count end = request_.targets[target].span_of(k).second; k < end; ++k) {
                if (!met && schedule().rates(k).arrival > 0) missed.push_back({k, target});
            }
        }
    }
    return missed;
}

void Planner::share_out_days() {
    // Calls turn(split, day, whether its target holds) for every day, and settles again.
    const auto adjust_splits = [&](auto&& turn) {
        bool turned = false;
        for (auto& [target, split] : daily_splits_) {
            const std::vector<Count>& days = request_.targets[target].days;
            for (Count day = 0; day + 1 < std::ssize(days); ++day) {
                turned |= turn(split, day, holds(plan_, {days[day], target}));
            }
        }
        floor_ = fewest_;
        std::ranges::fill(changes_, 0);
        if (turned) settle();
        return turned;
    };
    for (int left = DailyTargetSplit::bisections; left >= 0; --left) {
        adjust_splits([&](DailyTargetSplit& split, Count day, bool met) {
            split.bisect(day, met);
            if (left == 0) split.settle_on_safe_side(day);
            return true;
        });
    }
    // Days affect their neighbours, so one that was safe may no longer be.
    while (adjust_splits(
        [](DailyTargetSplit& split, Count day, bool met) { return !met && split.tighten(day); })) {
    }
}

void Planner::rescue() {
    const auto raise_to_ceiling = [&](Count b) {
        const Count ceiling = request_.ceiling(b);
        return std::exchange(floor_[b], ceiling) != ceiling;
    };
    std::optional<TrialPlan> full;
    for (Count radius = 0;; radius = std::max<Count>(2 * radius, 1)) {
        bool raised = false;
        bool hopeful = false;
        for (const BlockConstraint miss : misses()) {
            if (!full) full.emplace(request_, asked_, fullest(request_)).start_exactly();
            const bool attainable = holds(*full, miss);
            hopeful |= attainable;
            const Count home = block_of(request_, miss.interval);
            const Count reach = attainable ? radius : 0;
            for (Count b = home - reach; b <= home + reach; ++b) {
                const Count wrapped = (b % blocks() + blocks()) % blocks();
                if (b == wrapped || schedule().periodic()) raised |= raise_to_ceiling(wrapped);
            }
        }
        if (raised) settle();
        if (!raised && (!hopeful || radius >= blocks())) return;
    }
}

}  // namespace waitcast::exact
