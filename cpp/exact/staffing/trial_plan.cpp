#include "exact/staffing/trial_plan.hpp"

#include <algorithm>

#include "exact/population/backlog.hpp"
#include "exact/population/overload.hpp"
#include "exact/population/populations.hpp"
#include "exact/population/shift_ends.hpp"
#include "exact/population/start.hpp"
#include "exact/population/window.hpp"

namespace waitcast::exact {
namespace {

constexpr double same_population = 1e-9;

// The tally with its threshold's fields off by `error` in the target's favour.
Tally favoured(Tally tally, double error) {
    tally.late -= error;
    tally.answered_in_time += error;
    tally.abandoned_early += 2 * error;
    return tally;
}

// What coarse solutions must have to spare, so that an evaluation agrees that the target holds.
double margin(const Target& target, double coarseness) {
    const double error = 4e-9 * coarseness;
    if (!is_share(target.measure)) return 10 * error;
    const double allowed =
        target.measure == Target::service_level ? 1 - target.bound : target.bound;
    return std::min(error, allowed / 100);
}

std::size_t solutions_to_keep(const StaffingRequest& request) {
    Count longest = 0;
    for (Count b = 0; b < request.block_count(); ++b) {
        longest = std::max(longest, request.block_end(b) - request.blocks[b]);
    }
    return static_cast<std::size_t>(std::min<Count>(8 * longest + 8, 256));
}

}  // namespace

TrialPlan::TrialPlan(const StaffingRequest& request, const TargetVolumes& asked,
                     const Schedule& plan)
    : request_(request),
      volumes_(asked.volumes),
      evaluator_(plan, volumes_, request.targets, asked.mixtures, solutions_to_keep(request)) {
    check_size(plan, volumes_);
}

void TrialPlan::set_servers(Count first, Count end, Count servers) {
    if (schedule().servers(first) == servers) return;
    evaluator_.set_servers(first, end, servers);
    if (first == 0 && schedule().start().kind == Start::steady) start_exactly();
}

bool TrialPlan::holds(std::size_t target, double bound, Count first, Count end, double leniency) {
    const Target& given = request_.targets[target];
    const Target asked{given.measure, bound, given.threshold, given.at_start};
    if (volumes_.redrawn()) leniency -= margin(asked, volumes_.coarseness());
    for (Precision precision : {Precision::rough, Precision::fair, Precision::fine}) {
        Tally total;
        double error = 0;
        for (Count k = first; k < end; ++k) {
            const double arrivals = schedule().model().arrival_rate[k] * schedule().length(k);
            if (arrivals == 0 && end - first == 1) return true;
            const Estimate estimate = evaluator_.estimate(target, k, precision);
            total.add(estimate.tally, arrivals, 1);
            error += arrivals * estimate.error;
        }
        if (total.offered == 0) return true;
        const bool at_best = asked.holds(favoured(total, error), leniency);
        if (at_best == asked.holds(favoured(total, -error), leniency)) return at_best;
    }
    return false;  // not reached, since a fine estimate claims no error
}

std::optional<Overrun> TrialPlan::overrun() {
    if (schedule().model().counts_displaced() || volumes_.mixture(Volumes::average).empty()) {
        return std::nullopt;
    }
    ShiftEnds shift_ends(schedule(), volumes_);
    for (Count k = 0; k < schedule().intervals(); ++k) {
        shift_ends.record(k, k == 0 ? start() : populations(k - 1));
    }
    std::vector<std::vector<Tally>> tallies(volumes_.mixtures());
    ShiftEnds::Tables tables;
    for (std::vector<Tally>& table : tallies) {
        table.resize(schedule().intervals());
        tables.push_back(&table);
    }
    shift_ends.complete(tables, end());

    const std::vector<Tally>& average = tallies[Volumes::average];
    Overrun result{0, average.back().work_left, average.back().clearing_time};
    for (const Tally& tally : average) result.overtime += tally.overtime;
    return result;
}

void TrialPlan::start_exactly() { set_start(starting_populations(schedule(), volumes_)); }

void TrialPlan::start_roughly() {
    if (!schedule().periodic()) return start_exactly();
    set_start(warmed_up(schedule(), volumes_));
}

bool TrialPlan::same(const Populations& one, const Populations& other) const {
    return volumes_.distance(one, other) < same_population * volumes_.coarseness();
}

bool TrialPlan::close_period(bool forgets) {
    const Populations before = start();
    if (forgets && same(end(), before)) {
        set_start(before);
        return true;
    }
    check_periodic_regime(schedule());
    set_start(forgets ? end() : periodic_populations(schedule(), volumes_, end()));
    return same(before, start());
}

double TrialPlan::shortfall(Count k, const Populations& earlier) {
    const Populations& now = populations(k);
    double total = 0;
    for (const auto [volume, weight] : volumes_.mixture(Volumes::average)) {
        StateRange difference = without_lattice(at_volume(now, volume)).line;
        difference.add(without_lattice(at_volume(earlier, volume)).line, -1);
        double largest = 0, excess = 0;
        for (double value : difference.values) largest = std::max(largest, excess += value);
        total += weight * largest;
    }
    return total;
}

double TrialPlan::memory(Count customers, Count intervals) {
    const Count capacity = schedule().model().capacity;
    Populations disturbed;
    for (const StateVector& population : start()) {
        const StateRange present = number_in_system(without_lattice(population),
                                                    schedule().servers(schedule().intervals() - 1));
        StateRange more = present.slice(0, capacity - customers, customers);
        if (capacity != unlimited) more.add(StateRange::point(capacity), 1 - more.sum());
        disturbed.push_back({std::move(more), {}});
    }
    for (Count k = 0; k < intervals; ++k) {
        disturbed = pass_interval(schedule(), volumes_, k, disturbed);
        if (same(disturbed, evaluator_.populations(k))) return 0;
    }
    return intervals > 0 ? volumes_.distance(disturbed, evaluator_.populations(intervals - 1)) : 2;
}

}  // namespace waitcast::exact
