#pragma once

#include <deque>
#include <memory>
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

// A plan under revision, at one volume. It tallies an interval for a target, and remembers its
// work: a change costs only as many intervals as the queue takes to forget it.
class IncrementalEvaluator {
public:
    // Keeps the latest `kept` solutions whole, for quick answers under other later staffing.
    IncrementalEvaluator(Schedule schedule, const std::vector<Target>& targets, std::size_t kept);

    const Schedule& schedule() const { return schedule_; }
    void set_servers(Count first, Count end, Count servers);

    // The population before the first interval. In a periodic run it was counted under the last
    // interval's servers, as they are now.
    void set_start(StateVector population);
    const StateVector& start() const { return *start_; }

    // The population at the end of interval k.
    const StateVector& population(Count k);

    // At this precision or better.
    Estimate estimate(std::size_t target, Count k, Precision precision);

    // The most intervals ahead that any estimate has depended on.
    Count foresight() const { return foresight_; }

    // The interval from which the latest changes have been seen to make no difference, if any.
    Count rejoined() const { return rejoined_; }

private:
    struct CachedTally {
        std::size_t target;
        Precision precision;
        std::vector<Count> later_servers;
        Estimate estimate;
    };

    // An interval with one staffing, entered from one population.
    struct CachedInterval {
        std::shared_ptr<const StateVector> before;
        Change change;
        Count k;
        std::shared_ptr<const StateVector> end;
        std::unique_ptr<Interval> solution;
        std::vector<CachedTally> findings;
    };
    using CasePointer = std::shared_ptr<CachedInterval>;

    void disturb(Count first, Count end);
    const CasePointer& current(Count k);
    CasePointer find(Count k, const std::shared_ptr<const StateVector>& before);
    const std::shared_ptr<const StateVector>& end_of(const CasePointer& chosen);
    Interval& solution_of(const CasePointer& chosen);
    Count add_means(Tally& tally, Count k, const Interval& interval, bool at_start) const;
    CachedTally work_out(std::size_t target, Count k, Interval& interval,
                         Precision precision) const;

    Schedule schedule_;
    const std::vector<Target>& targets_;
    ForwardOptions follow_;
    std::shared_ptr<const StateVector> start_;
    Count servers_before_ = 0;
    std::vector<std::vector<CasePointer>> cases_;  // of each interval; the latest used is last
    Count current_ = 0;                            // The intervals before this are up to date.
    Count reached_ = 0;    // Those before this have been solved at some time.
    Count disturbed_ = 0;  // From here on, each still follows from the one before it.
    Count rejoined_ = unlimited;
    std::deque<CasePointer> kept_;
    std::size_t most_kept_;
    Count foresight_ = 0;
};

}  // namespace waitcast::exact
