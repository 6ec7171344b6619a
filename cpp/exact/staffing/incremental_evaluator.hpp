#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "exact/interval.hpp"
#include "model/target.hpp"

namespace waitcast::exact {

// How closely a threshold's fields are worked out. Most verdicts are clear at the first.
enum class Precision { rough, fair, fine };

struct Estimate {
    Tally tally;
    double error;  // of the threshold's fields
};

// A plan under revision. It tallies an interval for a target, and remembers its work: a change
// costs only as many intervals as the queue takes to forget it.
class IncrementalEvaluator {
public:
    // Target i is asked of the volumes' mixture `mixtures[i]`. Keeps the latest `kept` solutions
    // whole, for quick answers under other later staffing.
    IncrementalEvaluator(Schedule schedule, const Volumes& volumes,
                         const std::vector<Target>& targets, const std::vector<Count>& mixtures,
                         std::size_t kept);

    const Schedule& schedule() const { return schedule_; }
    void set_servers(Count first, Count end, Count servers);

    // The population before the first interval. In a periodic run it was counted under the last
    // interval's servers, as they are now.
    void set_start(Populations populations);
    const Populations& start() const { return *start_; }

    // What the interval after k inherits.
    const Populations& populations(Count k);

    // At this precision or better.
    Estimate estimate(std::size_t target, Count k, Precision precision);

    // The most intervals ahead that any estimate has depended on.
    Count max_lookahead() const { return max_lookahead_; }

    // The interval from which the latest changes have been seen to make no difference, if any.
    Count rejoined() const { return rejoined_; }

private:
    using Shared = std::shared_ptr<const Populations>;

    struct CachedTally {
        std::size_t target;
        Precision precision;
        std::vector<Count> later_servers;
        Estimate estimate;
    };

    // An interval with one staffing, entered from one population.
    struct CachedInterval {
        Shared before;
        Change change;
        Count k;
        Shared end = {};
        std::unique_ptr<Interval> solution = {};
        std::vector<CachedTally> tallies = {};
    };
    using Entry = std::shared_ptr<CachedInterval>;

    void disturb(Count first, Count end);
    const Entry& current(Count k);
    Entry find(Count k, const Shared& before);
    const Shared& end_of(const Entry& entry);
    Interval& solution_of(const Entry& entry);
    bool still_applies(const CachedTally& known, Count k) const;
    std::optional<CachedTally> borrowed(std::size_t target, const Entry& entry) const;
    Count add_means(Tally& tally, Count k, const Cohort& cohort, bool at_start) const;
    CachedTally work_out(std::size_t target, Count k, Interval& interval,
                         Precision precision) const;

    Schedule schedule_;
    const Volumes& volumes_;
    const std::vector<Target>& targets_;
    const std::vector<Count>& mixtures_;
    Interval::Needs needs_;
    Shared start_;
    Count servers_before_ = 0;
    std::vector<std::vector<Entry>> cache_;  // by interval; the latest used is last
    Count current_ = 0;                      // The intervals before this are up to date.
    Count reached_ = 0;                      // Those before this have been solved at some time.
    Count disturbed_ = 0;  // From here on, each still follows from the one before it.
    Count rejoined_ = unlimited;
    std::deque<Entry> kept_;
    std::size_t most_kept_;
    Count max_lookahead_ = 0;
};

}  // namespace waitcast::exact
