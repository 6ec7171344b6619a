#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "exact/interval.hpp"
#include "model/target.hpp"

namespace waitcast::exact {

// A plan under revision. It says whether a target holds in an interval, and remembers its work:
// a change costs only as many intervals as the queue takes to forget it.
class Trial {
public:
    Trial(Schedule schedule, const std::vector<Target>& targets);

    const Schedule& schedule() const { return schedule_; }
    void set_servers(Count first, Count end, Count servers);

    // The population before the first interval, and the servers that it was counted under.
    void set_start(Grid population, Count servers_before);
    const Grid& start() const { return *start_; }

    // The population at the end of interval k.
    const Grid& population(Count k);

    bool holds(std::size_t target, Count k);

    // The most intervals ahead that any answer has depended on.
    Count foresight() const { return foresight_; }

    // How many intervals' solutions to keep whole, for quick answers under other later staffing.
    void keep(std::size_t solutions) { most_kept_ = solutions; }

private:
    struct Verdict {
        std::size_t target;
        std::vector<Count> later_servers;
        bool holds;
    };

    // An interval with one staffing, entered from one population.
    struct Case {
        std::shared_ptr<const Grid> before;
        Change change;
        Count k;
        std::shared_ptr<const Grid> end;
        std::unique_ptr<Interval> solution;
        std::vector<Verdict> verdicts;
    };
    using CasePointer = std::shared_ptr<Case>;

    const CasePointer& current(Count k);
    CasePointer find(Count k, const std::shared_ptr<const Grid>& before);
    const std::shared_ptr<const Grid>& end_of(const CasePointer& chosen);
    Interval& solution_of(const CasePointer& chosen);
    bool judge(const Target& target, Count k, Interval& interval, Count& last) const;

    Schedule schedule_;
    const std::vector<Target>& targets_;
    Follow follow_;
    std::shared_ptr<const Grid> start_;
    Count servers_before_ = 0;
    std::vector<std::vector<CasePointer>> cases_;  // of each interval; the latest used is last
    Count current_ = 0;                            // The intervals before this are up to date.
    std::deque<CasePointer> kept_;
    std::size_t most_kept_ = 16;
    Count foresight_ = 0;
};

}  // namespace waitcast::exact
