#pragma once

#include <array>
#include <span>
#include <vector>

#include "model/tally.hpp"

namespace waitcast {

// How a service level is counted.
struct Threshold {
    enum Definition { offered, exclude_short, credit_short, answered };
    double within = 0;
    Definition definition = offered;
    double early = 0;  // Hanging up within this time is a short abandonment.
};

enum class Measure {
    service_level,
    delay_probability,
    tail_probability,
    abandon_probability,
    block_probability,
    occupancy,  // the last of the shares
    mean_wait,
    mean_potential_wait,
    asa,
    mean_queue,
    interrupted_abandonments,
    overtime,
    work_left,
    clearing_time,
};

// In the order of `Measure`.
inline constexpr std::array measure_names = {"service_level",
                                             "delay_probability",
                                             "tail_probability",
                                             "abandon_probability",
                                             "block_probability",
                                             "occupancy",
                                             "mean_wait",
                                             "mean_potential_wait",
                                             "asa",
                                             "mean_queue",
                                             "interrupted_abandonments",
                                             "overtime",
                                             "work_left",
                                             "clearing_time"};
inline constexpr int measure_count = measure_names.size();
static_assert(static_cast<int>(Measure::clearing_time) + 1 == measure_count);

constexpr bool is_share(Measure measure) { return measure <= Measure::occupancy; }

struct Ratio {
    double top, bottom;
};

// The definition of every measure. `t` is the sum of so many runs.
constexpr Ratio ratio(Measure measure, const Tally& t, Threshold::Definition definition,
                      double runs = 1) {
    switch (measure) {
        case Measure::service_level:
            switch (definition) {
                case Threshold::exclude_short:
                    return {t.answered_in_time, t.offered - t.abandoned_early};
                case Threshold::credit_short:
                    return {t.answered_in_time + t.abandoned_early, t.offered};
                case Threshold::answered:
                    return {t.answered_in_time, t.answered};
                default:
                    return {t.answered_in_time, t.offered};
            }
        case Measure::delay_probability:
            return {t.delayed, t.admitted};
        case Measure::tail_probability:
            return {t.late, t.admitted};
        case Measure::abandon_probability:
            return {t.abandoned, t.offered};
        case Measure::block_probability:
            return {t.offered - t.admitted, t.offered};
        case Measure::occupancy:
            return {t.busy_time, t.server_time};
        case Measure::mean_wait:
            return {t.actual_wait, t.admitted};
        case Measure::mean_potential_wait:
            return {t.potential_wait, t.admitted};
        case Measure::asa:
            return {t.answered_wait, t.answered};
        case Measure::mean_queue:
            return {t.queue_time, t.length};
        case Measure::interrupted_abandonments:
            return {t.interrupted_abandonments, runs};
        case Measure::overtime:
            return {t.overtime, runs};
        case Measure::work_left:
            return {t.work_left, runs};
        case Measure::clearing_time:
            return {t.clearing_time, runs};
    }
    return {};
}

// The measure as users see it: 0 with nothing to count, but an endless speed of answer.
double value(Measure measure, const Tally& tally, Threshold::Definition definition);

// A tally for each of `count` sets of rows. Row i is in set `sets[i]`, or in none if that is
// negative, and stands for `weights[i]` customers. In a set with no weight, rows count by length.
std::vector<Tally> pool(std::span<const Tally> rows, std::span<const double> weights,
                        std::span<const Count> sets, Count count);

}  // namespace waitcast
