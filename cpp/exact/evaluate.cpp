// A forward pass solves each interval. Mean waits also need the future, so each interval's waiting
// customers are held back until a backward pass can serve many intervals at once.

#include "exact/evaluate.hpp"

#include "exact/interval.hpp"
#include "exact/population/changes.hpp"
#include "exact/population/shift_ends.hpp"
#include "exact/population/start.hpp"
#include "exact/tallying.hpp"
#include "model/monitor.hpp"
#include "numerics/counts.hpp"
#include "numerics/work_limit.hpp"

namespace waitcast::exact {
namespace {

constexpr Count most_held_states = 1'000'000;

class Evaluator {
public:
    Evaluator(const Schedule& schedule, const Threshold& threshold,
              const std::vector<Target>& targets)
        : schedule_(schedule), threshold_(threshold), targets_(targets) {
        result_.tallies.resize(schedule.intervals());
        result_.by_target.assign(targets.size(), result_.tallies);
    }

    Evaluation run() {
        const Count intervals = schedule_.intervals();
        ShiftEnds shift_ends(schedule_);
        StateVector population = starting_population(schedule_);
        for (Count k = 0; k < intervals; ++k) {
            Monitor::report(static_cast<double>(k) / static_cast<double>(intervals));
            shift_ends.record(k, population);
            Interval interval(
                schedule_, k, population_after(population, schedule_.model(), schedule_.change(k)),
                {.cohort = true, .late_positions = threshold_.within > 0 || !targets_.empty()});
            hold(k, interval);
            population = interval.end();
            if (k + 1 == intervals || held_states_ > most_held_states || next_clears(k)) settle();
        }
        shift_ends.complete(result_.tallies, population);
        return std::move(result_);
    }

private:
    // An interval whose means are still to come.
    struct Held {
        Count k;
        Cohort all, first;
    };

    void hold(Count k, Interval& interval) {
        Tally& tally = result_.tallies[k] = interval.tally(schedule_, false);
        interval.add_threshold(tally, schedule_, threshold_, false);

        Held& held = held_.emplace_back(Held{k, interval.take_cohort(), {}});
        for (std::size_t i = 0; i < targets_.size(); ++i) {
            const Target& target = targets_[i];
            Tally& own = result_.by_target[i][k] =
                target.at_start ? interval.tally(schedule_, true) : tally;
            const bool differs = target.at_start || target.threshold.within != threshold_.within ||
                                 target.threshold.early != threshold_.early;
            if (target.needs_threshold() && differs) {
                interval.add_threshold(own, schedule_, target.threshold, target.at_start);
            }
            if (target.at_start && target.needs_means()) {
                held.first = fresh_cohort(positions_met(interval.start(), schedule_.rates(k)));
            }
        }
        const Count servers = schedule_.servers(k);
        if (occupied_.empty()) occupied_.emplace_back();
        occupied_.back().after = Extent::of(held.first.patient);
        Extent waiting = extent_of_waiting(interval.end(), servers);
        waiting.include(Extent::of(held.all.patient));
        occupied_.push_back({waiting, {}});
        held_states_ += (waiting.displaced + 1) * (waiting.ahead + 1) + 100;
    }

    bool next_clears(Count k) const {
        const Extent waiting =
            extent_after(occupied_.back().before, schedule_.model(), schedule_.change(k + 1));
        return waiting.empty() || schedule_.rates(k + 1).throughput() * schedule_.length(k + 1) >
                                      mean_for_certain(waiting.ahead + waiting.displaced + 1);
    }

    void add_means(Held& held, bool at_start, const RemainingWait* outlook) {
        const auto add = [&](Tally& tally) {
            const double abandon = schedule_.model().abandon_rate;
            if (outlook == nullptr) return tally_means_unstaffed(tally, abandon);
            tally_means(tally, at_start ? held.first : held.all, *outlook, abandon);
        };
        if (!at_start) add(result_.tallies[held.k]);
        for (std::size_t i = 0; i < targets_.size(); ++i) {
            const bool wanted = targets_[i].at_start == at_start && targets_[i].needs_means();
            if (wanted) add(result_.by_target[i][held.k]);
        }
    }

    void settle() {
        const Count count = std::ssize(held_);
        if (schedule_.unstaffed()) {
            for (Held& held : held_) {
                for (bool at_start : {false, true}) add_means(held, at_start, nullptr);
            }
        } else {
            look_back(schedule_, held_.front().k, occupied_,
                      [&](Count i, const RemainingWait& before, const RemainingWait& after) {
                          if (i > 0) add_means(held_[i - 1], false, &before);
                          if (i < count) add_means(held_[i], true, &after);
                      });
        }
        held_.clear();
        occupied_.clear();
        held_states_ = 0;
    }

    const Schedule& schedule_;
    const Threshold& threshold_;
    const std::vector<Target>& targets_;
    Evaluation result_;
    std::vector<Held> held_;
    std::vector<Occupied> occupied_;  // at the start of each held interval, and of the next
    Count held_states_ = 0;
};

}  // namespace

Evaluation evaluate(const Schedule& schedule, const Threshold& threshold,
                    const std::vector<Target>& targets) {
    check_size(schedule);
    const WorkLimit effort(schedule.intervals());
    return Evaluator(schedule, threshold, targets).run();
}

}  // namespace waitcast::exact
