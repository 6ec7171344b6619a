#pragma once

#include <optional>
#include <vector>

#include "numerics/sampling/moments.hpp"
#include "numerics/sampling/replicate.hpp"
#include "simulation/events/system.hpp"
#include "simulation/visit.hpp"

namespace waitcast::simulation {

// Some queues' customers together, with the time of some groups' servers.
struct Pool {
    std::vector<Count> queues, groups;
    std::vector<Count>
        bounds;  // the first interval of each row of figures, and the end of the last
    bool first_calls = true, redials = true;  // which calls count
};

// What a virtual customer counts for, for each unit of time, where nobody is expected. Beside any
// real customer it is nothing.
inline constexpr double negligible_rate = 1e-40;

// What to measure in a system.
struct SystemQuestion {
    std::vector<Threshold> thresholds;  // by queue, with one definition
    std::vector<Pool> pools;

    // By queue and interval: the virtual customers who stand for the first calls, or 0 for the real
    // ones; and how many first calls are expected.
    std::vector<std::vector<Count>> probes;
    std::vector<std::vector<double>> arrivals;

    bool at_starts = false;         // The figures are for each interval's first moment.
    std::optional<double> deviate;  // of the forecast error, on each day while it is measured
    WaitFunction function;
    RecordSink keep_records;  // if any are wanted
};

struct SystemEvaluation {
    std::vector<sampling::TallyMoments> pools;
    Count cut_short = 0;  // waits that a periodic run did not see the end of
};

SystemEvaluation evaluate(const SystemSetup& setup, const SystemQuestion& question,
                          const sampling::Sampling& sampling);

}  // namespace waitcast::simulation
