// A forward pass solves each interval. Mean waits also need the future, so each interval's waiting
// customers are held back until a backward pass can serve many intervals at once.

#include "exact/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "exact/interval.hpp"
#include "exact/population/changes.hpp"
#include "exact/population/populations.hpp"
#include "exact/population/shift_ends.hpp"
#include "exact/tallying.hpp"
#include "model/monitor.hpp"
#include "numerics/counts.hpp"
#include "numerics/work_limit.hpp"

namespace waitcast::exact {
namespace {

constexpr Count most_held_states = 1'000'000;

class Evaluator {
public:
    Evaluator(const Schedule& schedule, const Volumes& volumes, const Threshold& threshold,
              const std::vector<Target>& targets)
        : schedule_(schedule),
          volumes_(volumes),
          threshold_(threshold),
          targets_(targets),
          results_(volumes.mixtures()) {
        for (Evaluation& result : results_) {
            result.tallies.resize(schedule.intervals());
            result.by_target.assign(targets.size(), result.tallies);
        }
    }

    std::vector<Evaluation> run() {
        Interval::Needs needs{true, threshold_.within > 0, threshold_.within};
        for (const Target& target : targets_) needs.include(target);
        const Count intervals = schedule_.intervals();
        ShiftEnds shift_ends(schedule_, volumes_);
        Populations populations = starting_populations(schedule_, volumes_);
        const auto solve = [&](Count k) {
            shift_ends.record(k, populations);
            populations = populations_after(populations, schedule_.model(), schedule_.change(k));
            return std::make_unique<Interval>(schedule_, volumes_, k, populations, needs);
        };
        // The next interval is solved first, so that one that is too large is refused before the
        // waits that run into it are followed.
        std::unique_ptr<Interval> next = solve(0);
        for (Count k = 0; k < intervals; ++k) {
            Monitor::report(static_cast<double>(k) / static_cast<double>(intervals));
            const std::unique_ptr<Interval> interval = std::move(next);
            populations = interval->end(schedule_);
            const Extent waiting = extent_at_end(k, populations);
            if (k + 1 < intervals) next = solve(k + 1);
            hold(k, *interval, waiting);
            if (k + 1 == intervals || held_states_ > most_held_states || next_clears(k)) settle();
        }
        ShiftEnds::Tables tables;
        for (Evaluation& result : results_) tables.push_back(&result.tallies);
        shift_ends.complete(tables, populations);
        return std::move(results_);
    }

private:
    // The arrivals whose means are still to come: all of an interval's, and one at its start.
    struct Held {
        Cohort all, first;
    };

    // Everyone who waits at the end bounds the positions that earlier arrivals can hold.
    Extent extent_at_end(Count k, const Populations& end) const {
        Extent waiting;
        for (const StateVector& population : end) {
            waiting.include(extent_of_waiting(population, schedule_.servers(k)));
        }
        return waiting;
    }

    void hold(Count k, Interval& interval, Extent waiting) {
        if (occupied_.empty()) {
            occupied_.emplace_back();
            first_held_ = k;
        }
        for (Count mixture = 0; mixture < volumes_.mixtures(); ++mixture) {
            const Held& held = held_.emplace_back(tally(k, interval, mixture));
            occupied_.back().after.include(Extent::of(held.first.patient));
            waiting.include(Extent::of(held.all.patient));
        }
        occupied_.push_back({waiting, {}});
        held_states_ += (waiting.displaced + 1) * (waiting.ahead + 1) + 100;
    }

    // Fills in all but the means.
    Held tally(Count k, Interval& interval, Count mixture) {
        Evaluation& result = results_[mixture];
        Tally& reported = result.tallies[k] = interval.tally(schedule_, mixture, false);
        interval.add_threshold(reported, schedule_, mixture, threshold_, false);

        Held held{interval.cohort(mixture, false), {}};
        for (std::size_t i = 0; i < targets_.size(); ++i) {
            const Target& target = targets_[i];
            Tally& judged = result.by_target[i][k] =
                target.at_start ? interval.tally(schedule_, mixture, true) : reported;
            const bool differs = target.at_start || target.threshold.within != threshold_.within ||
                                 target.threshold.early != threshold_.early;
            if (target.needs_threshold() && differs) {
                interval.add_threshold(judged, schedule_, mixture, target.threshold,
                                       target.at_start);
            }
            if (target.at_start && target.needs_means())
                held.first = interval.cohort(mixture, true);
        }
        return held;
    }

    bool next_clears(Count k) const {
        const Extent waiting =
            extent_after(occupied_.back().before, schedule_.model(), schedule_.change(k + 1));
        return waiting.empty() || schedule_.rates(k + 1).throughput() * schedule_.length(k + 1) >
                                      mean_for_certain(waiting.ahead + waiting.displaced + 1);
    }

    // For the ith interval held. `remaining` is null where no server ever comes.
    void add_means(Count i, bool at_start, const RemainingWait* remaining) {
        const double abandon = schedule_.model().abandon_rate;
        for (Count mixture = 0; mixture < volumes_.mixtures(); ++mixture) {
            const Held& held = held_[i * volumes_.mixtures() + mixture];
            const auto add = [&](std::vector<Tally>& table) {
                Tally& total = table[first_held_ + i];
                if (remaining == nullptr) return tally_means_unstaffed(total, abandon);
                tally_means(total, at_start ? held.first : held.all, *remaining, abandon);
            };
            if (!at_start) add(results_[mixture].tallies);
            for (std::size_t target = 0; target < targets_.size(); ++target) {
                const Target& asked = targets_[target];
                if (asked.at_start == at_start && asked.needs_means()) {
                    add(results_[mixture].by_target[target]);
                }
            }
        }
    }

    void settle() {
        const Count count = std::ssize(occupied_) - 1;
        if (schedule_.unstaffed()) {
            for (Count i = 0; i < count; ++i) {
                for (bool at_start : {false, true}) add_means(i, at_start, nullptr);
            }
        } else {
            look_back(schedule_, first_held_, occupied_,
                      [&](Count i, const RemainingWait& before, const RemainingWait& after) {
                          if (i > 0) add_means(i - 1, false, &before);
                          if (i < count) add_means(i, true, &after);
                      });
        }
        held_.clear();
        occupied_.clear();
        held_states_ = 0;
    }

    const Schedule& schedule_;
    const Volumes& volumes_;
    const Threshold& threshold_;
    const std::vector<Target>& targets_;
    std::vector<Evaluation> results_;  // by mixture
    Count first_held_ = 0;
    std::vector<Held> held_;          // by interval and mixture
    std::vector<Occupied> occupied_;  // at the start of each held interval, and of the next
    Count held_states_ = 0;
};

// The largest difference in any measure: times relative to the service time or to themselves.
double disagreement(const Model& model, const std::vector<Tally>& fine,
                    const std::vector<Tally>& coarse) {
    double largest = 0;
    for (std::size_t k = 0; k < fine.size(); ++k) {
        for (int index = 0; index < measure_count; ++index) {
            const auto measure = static_cast<Measure>(index);
            const bool is_time = !is_share(measure) && measure != Measure::mean_queue &&
                                 measure != Measure::interrupted_abandonments;
            const double better = value(measure, fine[k], Threshold::offered);
            if (!std::isfinite(better)) continue;
            const double gap = std::abs(better - value(measure, coarse[k], Threshold::offered));
            largest =
                std::max(largest, gap / std::max(better, is_time ? 1 / model.service_rate[k] : 1));
        }
    }
    return largest;
}

}  // namespace

Evaluations evaluate(const Schedule& schedule, const Threshold& threshold,
                     const std::vector<Target>& targets, const ForecastError& error) {
    std::vector<Evaluation> results;
    const int level = refine(schedule, error, [&](const Volumes& volumes) {
        check_size(schedule, volumes);
        const WorkLimit limit(schedule.intervals() * volumes.size());
        results = Evaluator(schedule, volumes, threshold, targets).run();
        if (results.size() == 1) return 0.0;
        const Evaluation coarse = std::move(results.back());
        results.pop_back();
        const Evaluation& fine = results[Volumes::average];
        double largest = disagreement(schedule.model(), fine.tallies, coarse.tallies);
        for (std::size_t i = 0; i < targets.size(); ++i) {
            largest = std::max(
                largest, disagreement(schedule.model(), fine.by_target[i], coarse.by_target[i]));
        }
        return largest;
    });
    return {std::move(results), level};
}

}  // namespace waitcast::exact
