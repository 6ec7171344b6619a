// Each interval's arrivals are followed forwards until their waits end. As for one queue, a
// threshold is first judged as if the interval's rates held for ever, and then corrected for the
// arrivals whose deadline lies beyond its end.

#include "exact/priorities/evaluate.hpp"

#include <map>
#include <utility>

#include "exact/tallying.hpp"
#include "exact/waiting/quadrature.hpp"

namespace waitcast::exact {
namespace {

constexpr double tolerance = 1e-9;
constexpr double nobody = 1e-9;  // A smaller share answered is rounding noise.
constexpr std::size_t most_remembered = 256;

double real(Count count) { return static_cast<double>(count); }

double mean_of(const StateRange& chances) {
    double mean = 0;
    for (Count n = chances.first; n < chances.end(); ++n) mean += real(n) * chances[n];
    return mean;
}

// One interval, solved forwards.
class SolvedInterval {
public:
    // Moves `state` from just after the interval's change to its end.
    SolvedInterval(const Priorities& model, Count k, Occupation& state)
        : model_(model), k_(k), rates_(model.schedule.rates(k)), length_(model.schedule.length(k)) {
        const bool impatient = rates_.abandon > 0;
        passage.arrivals.assign(model.levels(), Waiters({}, rates_.abandon, true, impatient,
                                                        std::min(length_, 1 / rates_.service)));
        states_[length_] = state;
        advance(state, model, k, length_, &passage);
        states_[0] = state;
    }

    Outcome outcome(Count level, double within) {
        const auto [known, is_new] = outcomes_.try_emplace({level, within});
        if (!is_new) return known->second;
        if (within >= length_) return known->second = effect_of_changes(level, within);
        Tagged all(passage.mean.positions(level, rates_.servers), rates_.abandon);
        all.pass(model_.line(level).rates(k_), within);
        return known->second = all.outcome() + effect_of_changes(level, within);
    }

    Passage passage;

private:
    // Arrivals are indexed by their time before the end. The integrand is smooth while their
    // deadlines lie within one interval. Where all of them lie beyond the end, the effect is the
    // whole outcome.
    Outcome effect_of_changes(Count level, double within) {
        const Schedule& schedule = model_.schedule;
        const Line line = model_.line(level);
        const double end = schedule.edge(k_ + 1), earliest = std::min(within, length_);
        if (earliest <= tolerance * length_) return {};
        Count last = std::max(schedule.interval_at(end + within - earliest), k_ + 1);
        if (within < length_ && within <= schedule.length(k_ + 1)) {
            if (!line.changes_at(k_ + 1)) return {};
            const std::vector<StateRange> terms = late_positions(level, within);
            const auto effect =
                terms.empty() ? std::nullopt : effect_of_one_change(terms, line, k_, within);
            if (effect) return *effect * (1 / length_);
        }
        Outcome total;
        for (double from = earliest; from > 0; ++last) {
            const double to = std::clamp(within - (schedule.edge(last + 1) - end), 0.0, from);
            const auto effect = [&](double before_end) {
                Tagged changed(state_before_end(before_end).positions(level, rates_.servers),
                               rates_.abandon);
                changed.pass(line.rates(k_), before_end);
                Tagged unchanged = within < length_ ? changed : Tagged({}, 0);
                unchanged.pass(line.rates(k_), within - before_end);
                changed.pass_after(line, k_, last, within - before_end);
                return changed.outcome() - unchanged.outcome();
            };
            if (from - to > 1e-3 * tolerance * length_) {
                const double share = std::max((from - to) / earliest, 1e-3);
                total = total - integrate(effect, from, to, tolerance * length_ * share);
            }
            from = to;
            // So far ahead that the clock cannot tell the intervals apart.
            if (!(schedule.edge(last + 1) > schedule.edge(last)) || last > 1e12) break;
        }
        return total * (1 / length_);
    }

    // The positions that arrivals take within this time of the end, as the coefficients of a
    // polynomial in the share of that time. Empty if they change too quickly for that. Newton's
    // form adds a node at a time, until the next one is foreseen.
    std::vector<StateRange> late_positions(Count level, double time) {
        std::vector<StateRange> terms;
        std::vector<double> vanishing{1};  // the polynomial that is 0 at the nodes so far
        for (const double node : {0.0, 1.0, 0.5, 0.15, 0.85, 0.3, 0.7, 0.05}) {
            StateRange miss = state_before_end(node * time).positions(level, rates_.servers);
            double at_node = 0, power = 1;
            for (std::size_t i = 0; i < vanishing.size(); ++i, power *= node) {
                at_node += vanishing[i] * power;
                if (i < terms.size()) miss.add(terms[i], -power);
            }
            if (terms.size() >= 2 && miss.magnitude() * time <= tolerance * length_) return terms;
            terms.emplace_back();
            for (std::size_t i = 0; i < terms.size(); ++i)
                terms[i].add(miss, vanishing[i] / at_node);
            vanishing.insert(vanishing.begin(), 0);
            for (std::size_t i = 0; i + 1 < vanishing.size(); ++i)
                vanishing[i] -= node * vanishing[i + 1];
        }
        return {};
    }

    const Occupation& state_before_end(double time) {
        time = std::clamp(time, 0.0, length_);
        if (states_.size() > most_remembered) {
            states_.erase(std::next(states_.begin()), std::prev(states_.end()));
        }
        const auto earlier = states_.lower_bound(time);
        if (earlier->first == time) return earlier->second;
        if (time <= passage.late.reach()) return states_[time] = passage.before_end(time);
        Occupation state = earlier->second;
        advance(state, model_, k_, earlier->first - time);
        return states_[time] = std::move(state);
    }

    const Priorities& model_;
    Count k_;
    Rates rates_;
    double length_;
    std::map<double, Occupation> states_;                   // by time before the end
    std::map<std::pair<Count, double>, Outcome> outcomes_;  // by level and threshold
};

class PriorityRun {
public:
    PriorityRun(const Priorities& model, const std::vector<Threshold>& thresholds)
        : model_(model),
          schedule_(model.schedule),
          thresholds_(thresholds),
          group_(schedule_.intervals()),
          tallies_(model.classes.size(), group_),
          level_queue_times_(model.levels(), std::vector<double>(schedule_.intervals())) {}

    std::vector<std::vector<Tally>> run() {
        const Count intervals = schedule_.intervals();
        Occupation state = starting_occupation(model_);
        std::vector<EvenSpread::Leavers> leavers(intervals + 1);
        book_backlog();
        for (Count k = 0; k < intervals; ++k) {
            Monitor::report(real(k) / real(intervals));
            apply_change(state, model_, k, leavers[k]);
            SolvedInterval interval(model_, k, state);
            tally_interval(k, interval);
        }
        model_.spread.add_overtime(schedule_, leavers, group_);
        if (!schedule_.periodic()) {
            model_.spread.add_clearing(state.present, schedule_.rates(intervals), group_.back());
        }
        share_unbooked_queues();
        for (std::vector<Tally>& tallies : tallies_) {
            for (Count k = 0; k < intervals; ++k) tallies[k].add(group_[k], 0, 1);
        }
        return std::move(tallies_);
    }

private:
    void tally_interval(Count k, SolvedInterval& interval) {
        const Rates rates = schedule_.rates(k);
        const Occupation& mean = interval.passage.mean;
        const double length = schedule_.length(k), share = 1 / real(model_.spread.concurrency());
        const double delayed = std::clamp(mean.present.sum(rates.servers, unlimited), 0.0, 1.0);
        Tally& group = group_[k];
        group.length = length;
        group.server_time = length * share * real(rates.servers);
        group.busy_time = length * share * mean_of(mean.present.slice(0, rates.servers)) +
                          delayed * group.server_time;
        double better_waiting = 0;
        for (Count level = 0; level < model_.levels(); ++level) {
            const double waiting = mean_of(mean.positions(level, rates.servers));
            level_queue_times_[level][k] =
                length * (waiting - std::exchange(better_waiting, waiting));
            Waiters& arrivals = interval.passage.arrivals[level];
            const double wait_within = arrivals.actual_wait();
            arrivals.finish(model_.line(level), k, 0);
            for (std::size_t c = 0; c < tallies_.size(); ++c) {
                if (model_.classes[c].level != level) continue;
                Tally counted = group;
                counted.offered = counted.admitted = 1;
                counted.delayed = delayed;
                tally_threshold(counted, thresholds_[c], rates.abandon,
                                [&](double within) { return interval.outcome(level, within); });
                add_means(counted, arrivals, rates.abandon);
                tallies_[c][k].add(counted, 1, 0);
                const double customers = model_.classes[c].arrival_rate[k] * length;
                tallies_[c][k].queue_time += customers * wait_within;
                book(c, k, arrivals, customers);
            }
        }
    }

    void add_means(Tally& tally, const Waiters& arrivals, double abandon) const {
        if (schedule_.unstaffed()) return tally_means_unstaffed(tally, abandon);
        tally.potential_wait = std::max(arrivals.potential_wait(), 0.0);
        tally.answered_wait = tally.actual_wait = std::max(arrivals.actual_wait(), 0.0);
        tally.answered = 1;
        if (abandon == 0) return;
        tally.abandoned = std::min(abandon * tally.actual_wait, 1.0);
        tally.answered -= tally.abandoned;
        tally.answered_wait = std::max(tally.actual_wait - abandon * arrivals.half_square(), 0.0);
        if (tally.answered < nobody)
            tally.answered = tally.answered_in_time = tally.answered_wait = 0;
    }

    // Adds to a class the time that some of its customers wait, from interval k on.
    void book(std::size_t c, Count k, const Waiters& waiters, double customers) {
        for (const double time : waiters.wait_by_interval()) {
            Tally& tally = tallies_[c][k++ % schedule_.intervals()];
            if (customers > 0) tally.queue_time += customers * time;
        }
    }

    // Those present at the start stand in order of level, and within it in the order of the
    // classes.
    void book_backlog() {
        Count place = -schedule_.servers(0);
        for (Count level = 0; level < model_.levels(); ++level) {
            const bool shared =
                std::ranges::count(model_.classes, level, &CustomerClass::level) > 1;
            for (std::size_t c = 0; c < tallies_.size(); ++c) {
                if (model_.classes[c].level != level) continue;
                const Count first = std::max<Count>(place, 0);
                place += model_.classes[c].present;
                if (!shared || place <= first) continue;
                Waiters backlog(
                    {first, std::vector<double>(place - first, 1 / real(place - first))},
                    schedule_.model().abandon_rate, false, false, 1);
                backlog.finish(model_.line(level), 0, schedule_.length(0));
                book(c, 0, backlog, real(place - first));
            }
        }
    }

    // What is left of a level's queue came before the first edge, at the first interval's rates.
    void share_unbooked_queues() {
        for (Count level = 0; level < model_.levels(); ++level) {
            std::vector<std::size_t> members;
            double rate = 0;
            for (std::size_t c = 0; c < tallies_.size(); ++c) {
                if (model_.classes[c].level != level) continue;
                members.push_back(c);
                rate += model_.classes[c].arrival_rate[0];
            }
            for (Count k = 0; k < schedule_.intervals(); ++k) {
                double rest = level_queue_times_[level][k];
                if (members.size() == 1) {
                    tallies_[members[0]][k].queue_time = std::max(rest, 0.0);
                } else if (schedule_.start().kind == Start::steady && rate > 0) {
                    for (const std::size_t c : members) rest -= tallies_[c][k].queue_time;
                    for (const std::size_t c : members) {
                        tallies_[c][k].queue_time +=
                            std::max(rest, 0.0) * model_.classes[c].arrival_rate[0] / rate;
                    }
                }
            }
        }
    }

    const Priorities& model_;
    const Schedule& schedule_;
    const std::vector<Threshold>& thresholds_;
    std::vector<Tally> group_;  // the fields of time that all classes share
    std::vector<std::vector<Tally>> tallies_;
    std::vector<std::vector<double>> level_queue_times_;  // by level and interval
};

}  // namespace

std::vector<std::vector<Tally>> evaluate_priorities(const Priorities& model,
                                                    const std::vector<Threshold>& thresholds) {
    return PriorityRun(model, thresholds).run();
}

}  // namespace waitcast::exact
