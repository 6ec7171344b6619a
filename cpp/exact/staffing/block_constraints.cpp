#include "exact/staffing/block_constraints.hpp"

#include <algorithm>
#include <cmath>

#include "exact/erlang.hpp"

namespace waitcast::exact {
namespace {

// The time after an interval's start at which enough servers could still meet the target alone.
double decisive_delay(const Target& target, double length, double abandon) {
    const double spread = target.at_start ? 0 : length;  // of the arrivals
    const double patience = abandon > 0 ? 1 / abandon : infinity;
    switch (target.measure) {
        case Target::service_level: {
            const double misses = 1 - target.bound;
            const bool forgiven = target.threshold.definition != Threshold::offered;
            const double wait = forgiven
                                    ? target.threshold.within
                                    : std::min(target.threshold.within, 0.9 * misses * patience);
            return wait + spread * misses / 4;
        }
        case Target::tail_probability:
            return target.threshold.within + spread * target.bound / 4;
        case Target::asa:
        case Target::mean_wait:
            return 0.9 * target.bound;
        case Target::abandon_probability:
            return abandon > 0 ? 0.9 * target.bound * patience : 0;
        default:
            break;
    }
    return 0;
}

// An average over volumes needs about as many servers as one a little above the mean.
double deciding_factor(const TargetVolumes& asked, Count k) {
    double highest = 0;
    for (Count mixture : asked.mixtures) {
        double mean = 0, square = 0;
        for (const auto [volume, weight] : asked.volumes.mixture(mixture)) {
            const double factor = asked.volumes.factor(volume, k);
            mean += weight * factor;
            square += weight * factor * factor;
        }
        highest = std::max(highest, mean + 0.3 * std::sqrt(std::max(square - mean * mean, 0.0)));
    }
    return highest;
}

}  // namespace

Count block_of(const StaffingRequest& request, Count k) {
    return std::ranges::upper_bound(request.blocks, k) - request.blocks.begin() - 1;
}

std::vector<std::vector<BlockConstraint>> assign_constraints(const StaffingRequest& request) {
    const Schedule& schedule = request.schedule;
    const Count intervals = schedule.intervals();
    std::vector<std::vector<BlockConstraint>> constraints(request.block_count());
    for (Count k = 0; k < intervals; ++k) {
        if (schedule.model().arrival_rate[k] == 0) continue;
        for (std::size_t target = 0; target < request.targets.size(); ++target) {
            const double delay = decisive_delay(request.targets[target], schedule.length(k),
                                                schedule.model().abandon_rate);
            Count decisive = std::max(schedule.interval_at(schedule.edge(k) + delay), k);
            decisive =
                schedule.periodic() ? decisive % intervals : std::min(decisive, intervals - 1);
            constraints[block_of(request, decisive)].push_back({k, target});
        }
    }
    return constraints;
}

std::vector<Count> first_guess(const StaffingRequest& request, const TargetVolumes& asked) {
    const Schedule& schedule = request.schedule;
    const Model& model = schedule.model();
    std::vector<double> arrival_rate = model.arrival_rate;
    const bool observed = schedule.start().kind == Start::observed;
    double busy = observed ? 0 : arrival_rate[0] / model.service_rate[0];  // were servers unlimited
    for (Count k = 0; k < schedule.intervals(); ++k) {
        const double service = model.service_rate[k];
        const double length = schedule.length(k);
        const double lag = busy - arrival_rate[k] / service;
        busy += lag * std::expm1(-service * length);
        arrival_rate[k] =
            std::max(arrival_rate[k] + service * lag * std::exp(-service * length / 2), 0.0) *
            deciding_factor(asked, k);
    }
    return erlang::staff(request, arrival_rate);
}

}  // namespace waitcast::exact
