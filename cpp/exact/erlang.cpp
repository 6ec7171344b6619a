#include "exact/erlang.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/changes.hpp"
#include "exact/population/clearing.hpp"
#include "exact/population/steady.hpp"
#include "exact/tallying.hpp"
#include "model/errors.hpp"
#include "model/monitor.hpp"
#include "model/search.hpp"
#include "numerics/counts.hpp"

namespace waitcast::erlang {
namespace {

using namespace exact;

// Erlang C's own formulas, which hold however close the load is to the staffing.
Tally patient_tally(const Rates& rates, const Threshold& threshold, double length) {
    const auto servers = static_cast<double>(rates.servers);
    const double load = rates.arrival / rates.service;
    const double spare = rates.throughput() - rates.arrival;
    const bool copes = rates.servers > 0 && has_steady_state(rates);
    Tally tally;
    tally.offered = tally.admitted = 1;
    tally.delayed = copes ? delay(servers, load) : 1;
    tally.late = copes ? tally.delayed * std::exp(-spare * threshold.within) : 1;
    tally.answered = rates.servers > 0 ? 1 : 0;
    tally.answered_in_time = 1 - tally.late;
    tally.potential_wait = tally.actual_wait = tally.answered_wait =
        copes ? tally.delayed / spare : infinity;
    tally.length = length;
    tally.server_time = length * servers;
    tally.busy_time = length * std::min(load, servers);
    tally.queue_time = rates.arrival > 0 ? length * rates.arrival * tally.actual_wait : 0;
    return tally;
}

void add_steady_means(Tally& tally, const StateRange& positions, const Rates& rates) {
    if (rates.servers == 0) return tally_means_unstaffed(tally, rates.abandon);
    double potential = harmonic(rates.advance(0), rates.abandon, positions.first);
    double if_answered = harmonic(rates.advance(1), rates.abandon, positions.first);
    tally.answered = tally.admitted - tally.delayed;
    double stay = 1 / rates.advance(positions.first);
    for (Count j = positions.first; j < positions.end(); ++j) {
        potential += stay;
        stay = 1 / rates.advance(j + 1);
        if_answered += stay;
        const double answered = positions[j] * rates.throughput() * stay;
        tally.potential_wait += positions[j] * potential;
        tally.actual_wait += positions[j] * static_cast<double>(j + 1) * stay;
        tally.answered += answered;
        tally.answered_wait += answered * if_answered;
    }
    tally.abandoned = rates.abandon * tally.actual_wait;
}

// One steady state, which can be tallied by several thresholds.
class SteadyState {
public:
    SteadyState(const Rates& rates, const Model& model, double length)
        : rates_(rates), length_(length) {
        if (is_erlang_c()) return;
        if (!has_steady_state(rates))
            throw LimitError("queue-too-long",
                             "The steady queue is too long to count. Shorten the patience.");
        population_.line = steady_population(rates);
        positions_ = positions_met(population_, rates);
        tally_ = tally_population(population_, rates, model, length);
    }

    // What is left if arrivals stop in this state, and the last crew takes over.
    Clearing clearing(const Rates& last_crew) const {
        if (!is_erlang_c()) return clearing_of(population_, last_crew, ShiftEnd::finish);
        const double waiting = patient_tally(rates_, {}, 1).queue_time;
        return {(rates_.arrival / rates_.service + waiting) / rates_.service,
                waiting > 0 ? waiting / last_crew.throughput() : 0};
    }

    Tally tally(const Threshold& threshold, bool with_threshold, bool with_means) const {
        if (is_erlang_c()) return patient_tally(rates_, threshold, length_);
        Tally result = tally_;
        if (with_threshold) {
            tally_threshold(result, threshold, rates_.abandon,
                            [&](double time) { return outcome_held(positions_, rates_, time); });
        }
        if (with_means) add_steady_means(result, positions_.line, rates_);
        return result;
    }

private:
    bool is_erlang_c() const { return rates_.abandon == 0 && rates_.capacity == unlimited; }

    Rates rates_;
    double length_;
    StateVector population_, positions_;
    Tally tally_;
};

// `ratio`, of servers to load, is the first guess, and is updated for the next.
Count servers_needed(Rates rates, const Model& model, const std::vector<Target>& targets,
                     Count fewest, Count most, double& ratio) {
    if (rates.arrival == 0) return fewest;
    const auto enough = [&](Count servers) {
        Monitor::poll();
        rates.servers = servers;
        try {
            const SteadyState state(rates, model, 1);
            return std::ranges::all_of(targets, [&](const Target& target) {
                const Tally tally =
                    state.tally(target.threshold, target.needs_threshold(), target.needs_means());
                return !std::isinf(tally.queue_time) && target.holds(tally, search_leniency);
            });
        } catch (const LimitError&) {
            return false;
        }
    };
    const double load = rates.arrival / rates.service;
    const auto guess = static_cast<Count>(std::min<double>(load * ratio + 0.5, max_count));
    const Count servers = fewest_enough(guess, fewest, most, enough);
    ratio = std::clamp(static_cast<double>(servers) / load, 0.0, 2.0);
    return servers;
}

}  // namespace

// Sums the Poisson terms from `servers` away from the mode, where they shrink.
double blocking(double servers, double load) {
    if (servers == 0) return 1;
    double sum = 0;
    double term = 1;
    if (servers <= load) {
        for (double n = servers; term > 1e-17 * sum; term *= n-- / load) sum += term;
        return 1 / sum;
    }
    for (double n = servers; term > 1e-17 * sum;) sum += term *= load / ++n;
    const double chance = poisson_chance(servers, load);
    return chance / (1 - chance * sum);
}

double delay(double servers, double load) {
    if (load >= servers) return 1;
    const double blocked = blocking(servers, load);
    return servers * blocked / (servers - load + load * blocked);
}

std::vector<Tally> evaluate(const Schedule& schedule, const Threshold& threshold) {
    std::vector<Tally> tallies;
    for (Count k = 0; k < schedule.intervals(); ++k) {
        Monitor::report(static_cast<double>(k) / static_cast<double>(schedule.intervals()));
        const SteadyState state(schedule.rates(k), schedule.model(), schedule.length(k));
        Tally& tally = tallies.emplace_back(state.tally(threshold, true, true));
        if (!schedule.endless(k + 1)) continue;
        const Clearing clearing = state.clearing(schedule.rates(k + 1));
        tally.work_left = clearing.work;
        tally.clearing_time = clearing.time;
    }
    return tallies;
}

std::vector<Count> staff(const StaffingRequest& request) {
    return staff(request, request.schedule.model().arrival_rate);
}

std::vector<Count> staff(const StaffingRequest& request, const std::vector<double>& arrival_rate) {
    const Schedule& schedule = request.schedule;
    std::vector<Count> plan;
    double ratio = 1;
    for (Count b = 0; b < request.block_count(); ++b) {
        Count servers = request.fewest[b];
        for (Count k = request.blocks[b]; k < request.block_end(b); ++k) {
            Rates rates = schedule.rates(k);
            rates.arrival = arrival_rate[k];
            servers = servers_needed(rates, schedule.model(), request.targets, servers,
                                     request.ceiling(b), ratio);
        }
        plan.resize(request.block_end(b), servers);
    }
    return plan;
}

}  // namespace waitcast::erlang
