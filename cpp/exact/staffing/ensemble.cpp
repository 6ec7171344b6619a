#include "exact/staffing/ensemble.hpp"

#include <algorithm>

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

}  // namespace

Ensemble::Ensemble(const StaffingRequest& request, const Schedule& plan) : request_(request) {
    Count longest = 0;
    for (Count b = 0; b < request.block_count(); ++b) {
        longest = std::max(longest, request.block_end(b) - request.blocks[b]);
    }
    const auto kept = static_cast<std::size_t>(std::min<Count>(8 * longest + 8, 256));
    trials_.reserve(request.volumes.size());
    for (const Volume& volume : request.volumes) {
        check_size(
            trials_.emplace_back(plan.scaled(volume.factor), request.targets, kept).schedule());
    }
}

void Ensemble::set_servers(Count first, Count end, Count servers) {
    if (schedule().servers(first) == servers) return;
    for (IncrementalEvaluator& trial : trials_) trial.set_servers(first, end, servers);
    if (first == 0 && schedule().start().kind == Start::steady) start_exactly();
}

bool Ensemble::holds(std::size_t target, double bound, Count first, Count end, double leniency) {
    Target asked = request_.targets[target];
    asked.bound = bound;
    const auto arrivals = [&](Count k) {
        return request_.schedule.model().arrival_rate[k] * schedule().length(k);
    };
    for (Precision precision : {Precision::rough, Precision::fair, Precision::fine}) {
        Tally total;
        double error = 0;
        for (std::size_t i = 0; i < trials_.size(); ++i) {
            const Volume& volume = request_.volumes[i];
            const double weight = volume.weights[target];
            for (Count k = first; k < end && weight > 0; ++k) {
                if (arrivals(k) == 0 && end - first == 1) return true;
                const Estimate estimate = trials_[i].estimate(target, k, precision);
                const double customers = weight * volume.factor * arrivals(k);
                total.add(estimate.tally, customers, weight);
                error += customers * estimate.error;
            }
        }
        if (total.offered == 0) return true;
        const bool at_best = asked.holds(favoured(total, error), leniency);
        if (at_best == asked.holds(favoured(total, -error), leniency)) return at_best;
    }
    return false;  // not reached, since a fine estimate claims no error
}

Count Ensemble::foresight() const {
    return std::ranges::max_element(trials_, {}, &IncrementalEvaluator::foresight)->foresight();
}

Count Ensemble::rejoined() const {
    return std::ranges::max_element(trials_, {}, &IncrementalEvaluator::rejoined)->rejoined();
}

void Ensemble::start_exactly() {
    for (IncrementalEvaluator& trial : trials_)
        trial.set_start(starting_population(trial.schedule()));
}

void Ensemble::start_roughly() {
    if (!schedule().periodic()) return start_exactly();
    for (IncrementalEvaluator& trial : trials_) trial.set_start(warmed_up(trial.schedule()));
}

std::vector<StateVector> Ensemble::starts() const {
    std::vector<StateVector> populations;
    for (const IncrementalEvaluator& trial : trials_) populations.push_back(trial.start());
    return populations;
}

void Ensemble::restore(const std::vector<StateVector>& starts) {
    for (std::size_t i = 0; i < trials_.size(); ++i) trials_[i].set_start(starts[i]);
}

void Ensemble::start_from_end() {
    for (IncrementalEvaluator& trial : trials_)
        trial.set_start(trial.population(schedule().intervals() - 1));
}

bool Ensemble::close_period(bool forgets) {
    bool closed = true;
    for (IncrementalEvaluator& trial : trials_) {
        const StateVector start = trial.start();
        const StateVector end = trial.population(schedule().intervals() - 1);
        if (forgets && end.distance(start) < same_population) {
            trial.set_start(start);
            continue;
        }
        check_periodic_regime(trial.schedule());
        trial.set_start(forgets ? end : periodic_population(trial.schedule(), end));
        closed &= start.distance(trial.start()) < same_population;
    }
    return closed;
}

double Ensemble::memory(Count customers, Count intervals) {
    double most = 0;
    const Count last = schedule().intervals() - 1;
    for (IncrementalEvaluator& trial : trials_) {
        const StateRange present = number_in_system(trial.start(), schedule().servers(last));
        const Count capacity = schedule().model().capacity;
        StateVector other{present.slice(0, capacity - customers, customers), {}};
        if (capacity != unlimited) other.line.add(StateRange::point(capacity), 1 - other.sum());
        double distance = 2;
        for (Count k = 0; k < intervals && distance > same_population; ++k) {
            other = pass_interval(trial.schedule(), k, other);
            distance = other.distance(trial.population(k));
        }
        most = std::max(most, distance > same_population ? distance : 0);
    }
    return most;
}

}  // namespace waitcast::exact
