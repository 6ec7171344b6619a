#pragma once

#include <optional>
#include <vector>

#include "model/model.hpp"

namespace waitcast::search {

// Servers for each group and block, as [group * blocks + block].
using Levels = std::vector<Count>;

// One target, for one queue or for several together.
struct Requirement {
    std::vector<Count> groups;     // that serve its customers
    std::vector<double> arrivals;  // by interval; it asks nothing of an interval with none
    std::vector<Count> deciders;   // by interval: the block whose servers could meet it alone
    std::vector<Count> days;       // as in `Target`; empty where each interval stands alone
};

struct Problem {
    std::vector<double> edges;
    std::vector<Count> blocks;  // the first interval of each run of equal staffing
    bool periodic = false;
    double memory = 0;          // about how long a change of staffing is felt
    std::vector<double> costs;  // by group, for a server and a unit of time
    Levels fewest;
    Levels most;  // finite, and no more than is worth trying
    std::vector<Requirement> requirements;

    // Laid out like levels: the curve whose rises and falls a smooth plan follows. Empty otherwise.
    std::vector<double> profile;

    bool approximate = false;  // The evaluator errs by more than a stray server is worth.
    bool sampled = false;
    double budget = infinity;   // if sampled: the work to aim at, in full evaluations
    bool confirms = true;       // if sampled: false for a quick estimate, with no full evaluation
    double seconds = infinity;  // after which nothing is tried that only saves cost
    Count most_evaluations = unlimited;

    Count group_count() const { return std::ssize(costs); }
    Count block_count() const { return std::ssize(blocks); }
    Count intervals() const { return std::ssize(edges) - 1; }
    Count row_count() const { return std::ssize(requirements); }
    Count at(Count group, Count block) const { return group * block_count() + block; }
    Count group_of(Count index) const { return index / block_count(); }
    Count block_of(Count index) const { return index % block_count(); }

    double length(Count b) const {
        return edges[b + 1 < block_count() ? blocks[b + 1] : intervals()] - edges[blocks[b]];
    }

    // The block so many after b, or before it. None beyond the ends of a run that is not periodic.
    std::optional<Count> shifted(Count b, Count by) const {
        const Count count = block_count(), moved = b + by;
        if (!periodic && (moved < 0 || moved >= count)) return std::nullopt;
        return (moved % count + count) % count;
    }
};

// What one evaluation shows. The first three are laid out as [requirement * intervals + interval].
struct Reading {
    std::vector<double> slack;      // as `Target::slack`; a day's is repeated in its intervals
    std::vector<double> error;      // its standard error, or 0
    std::vector<double> own_slack;  // of each interval by itself, even for a daily target
    std::vector<double> overtime;   // server time, by interval
};

class Evaluator {
public:
    virtual ~Evaluator() = default;

    // None where these servers are too few to evaluate, as when the queue grows without end.
    virtual std::optional<Reading> evaluate(const Levels& levels) = 0;

    // Later evaluations share new random numbers, for this share of the full replications.
    virtual void resample(double share) = 0;

    // Likewise, with the full replications, for a confirmation.
    virtual void resample_to_confirm() = 0;
};

struct Outcome {
    Levels levels;
    bool finished;  // False where a limit on time or on evaluations cut the search short.
};

// Cheap levels that meet every requirement that can be met, found from a guess. A smooth plan
// needs none.
//
// With an exact evaluator no block can then lose a server (in a smooth plan: and keep its shape).
// With sampling, a finished search's last evaluation is of its outcome, on numbers not used before.
Outcome staff(const Problem& problem, Evaluator& evaluator, Levels guess);

}  // namespace waitcast::search
