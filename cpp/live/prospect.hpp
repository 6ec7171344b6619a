#pragma once

// One caller's predicted wait: the exact wait at the measured rates, then calibrated.
// Times are seconds since the caller joined.

#include <vector>

#include "live/life_table.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::live {

// Of the model's cumulative hazard, which is a unit exponential at the answer if the model holds.
struct ModelBins {
    static constexpr std::array starts{0.0, 1e-6, 1e-4, 1e-3, 0.005, 0.02, 0.05, 0.1, 0.2, 0.35,
                                       0.5, 0.7,  1.0,  1.4,  2.0,   2.8,  4.0,  6.0, 9.0, 13.0};
};

struct PatienceBins {
    static constexpr std::array starts{0.0,   5.0,   10.0,  20.0,  40.0,   70.0,
                                       120.0, 200.0, 360.0, 600.0, 1200.0, 2400.0};
};

// A span in which no rate changes. The last has no end, and in it the line moves.
struct Stage {
    double start;
    double answer_rate;
    double overtaking_rate;
    Count joining;  // servers who each take a caller as it starts
};

struct Prospect {
    Count ahead = 0;
    double abandon_rate = 0;  // of each of those ahead
    std::vector<Stage> stages;
    Hazard<ModelBins> calibration;  // the real hazard of an answer over the model's
    Hazard<PatienceBins> patience;
};

// The potential wait ends at the answer, and the actual wait also at a hang-up.
enum class WaitKind { potential, actual };

struct WaitSummary {
    double mean = 0;
    double variance = 0;
    double abandon_probability = 0;
};

// Works out a prospect's distribution, and keeps the stages that it has passed. For one thread.
class WaitCurve {
public:
    explicit WaitCurve(const Prospect& prospect);

    // Of the potential wait, before calibration.
    double model_hazard(double time);

    double survival(double time, WaitKind kind);
    double quantile(double share, WaitKind kind);
    WaitSummary summary(WaitKind kind);

    // The survival at a time whose `model_hazard` is known.
    double calibrated(double hazard, double time, WaitKind kind) const;

private:
    std::size_t stage_at(double time) const;
    double length(std::size_t stage) const;
    const StateRange& positions(std::size_t stage);
    StateRange pushed(std::size_t stage, double elapsed);
    double hazard_in(std::size_t stage, double elapsed);
    double survival_in(std::size_t stage, double elapsed, WaitKind kind);
    double time_at(double level, WaitKind kind);

    const Prospect& prospect_;
    std::vector<StateRange> positions_;  // as each stage starts, of a caller not yet answered
};

}  // namespace waitcast::live
