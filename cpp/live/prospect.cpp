#include "live/prospect.hpp"

#include <cmath>

#include "exact/priorities/overtaking.hpp"
#include "exact/waiting/quadrature.hpp"
#include "exact/waiting/waiting_line.hpp"
#include "numerics/counts.hpp"
#include "numerics/roots.hpp"

namespace waitcast::live {
namespace {

// Beyond this cumulative hazard the model's survival is near the solvers' noise.
constexpr double farthest_hazard = 20;

}  // namespace

WaitCurve::WaitCurve(const Prospect& prospect)
    : prospect_(prospect), positions_{StateRange::point(prospect.ahead)} {}

std::size_t WaitCurve::stage_at(double time) const {
    const auto& stages = prospect_.stages;
    return std::ranges::upper_bound(stages, time, {}, &Stage::start) - stages.begin() - 1;
}

double WaitCurve::length(std::size_t stage) const {
    const auto& stages = prospect_.stages;
    return stage + 1 < stages.size() ? stages[stage + 1].start - stages[stage].start : infinity;
}

const StateRange& WaitCurve::positions(std::size_t stage) {
    while (positions_.size() <= stage) {
        const std::size_t last = positions_.size() - 1;
        const Count joining = prospect_.stages[last + 1].joining;
        positions_.push_back(pushed(last, length(last)).slice(joining, unlimited, -joining));
    }
    return positions_[stage];
}

StateRange WaitCurve::pushed(std::size_t stage, double elapsed) {
    const Stage& now = prospect_.stages[stage];
    const StateRange& start = positions(stage);
    if (start.empty()) return start;
    if (now.overtaking_rate == 0) {
        return exact::WaitingLine(now.answer_rate, prospect_.abandon_rate).push(start, elapsed);
    }
    exact::Tagged caller(start, 0);
    caller.pass({now.overtaking_rate, now.answer_rate, prospect_.abandon_rate, 0, 1, unlimited},
                elapsed);
    return caller.positions();
}

double WaitCurve::hazard_in(std::size_t stage, double elapsed) {
    const Stage& now = prospect_.stages[stage];
    const StateRange& start = positions(stage);
    const exact::WaitingLine line(now.answer_rate, prospect_.abandon_rate);
    const double waiting = elapsed == 0 || now.answer_rate == 0 || start.empty() ? start.sum()
                           : now.overtaking_rate == 0 ? line.still_waiting(start, elapsed)
                                                      : pushed(stage, elapsed).sum();
    return waiting <= 0 ? infinity : waiting >= 1 ? 0 : -std::log(waiting);
}

double WaitCurve::model_hazard(double time) {
    const std::size_t stage = stage_at(time);
    return hazard_in(stage, time - prospect_.stages[stage].start);
}

double WaitCurve::calibrated(double hazard, double time, WaitKind kind) const {
    const double leaving = kind == WaitKind::actual ? prospect_.patience.cumulative(time) : 0;
    return std::exp(-prospect_.calibration.cumulative(hazard) - leaving);
}

double WaitCurve::survival_in(std::size_t stage, double elapsed, WaitKind kind) {
    return calibrated(hazard_in(stage, elapsed), prospect_.stages[stage].start + elapsed, kind);
}

double WaitCurve::survival(double time, WaitKind kind) {
    if (time < 0) return 1;
    return time == infinity ? 0 : calibrated(model_hazard(time), time, kind);
}

// Servers who join make atoms at the starts of stages, so the stage is found first.
double WaitCurve::time_at(double level, WaitKind kind) {
    for (std::size_t stage = 0;; ++stage) {
        const Stage& now = prospect_.stages[stage];
        const auto beyond = [&](double elapsed) { return survival_in(stage, elapsed, kind); };
        const double first = beyond(0), limit = length(stage);
        if (first <= level) return now.start;
        if (limit < infinity && beyond(limit) > level) continue;
        const double typical =
            now.answer_rate == 0
                ? limit
                : harmonic(now.answer_rate, prospect_.abandon_rate, positions(stage).first + 1);
        return now.start + crossing(beyond, first, level, std::min(typical, limit), limit);
    }
}

double WaitCurve::quantile(double share, WaitKind kind) {
    if (share < 1) return time_at(1 - share, kind);
    // Only servers who join can make an answer certain, and only before anybody can overtake.
    Count ahead = prospect_.ahead;
    for (const Stage& stage : prospect_.stages) {
        if ((ahead -= stage.joining) < 0) return stage.start;
        if (stage.overtaking_rate > 0) break;
    }
    return infinity;
}

// The survival is smooth between the edges of stages and of both kinds of bin.
WaitSummary WaitCurve::summary(WaitKind kind) {
    const auto time_of = [&](double hazard) {
        return time_at(calibrated(hazard, 0, WaitKind::potential), WaitKind::potential);
    };
    const double end = time_of(farthest_hazard);
    std::vector<double> edges{end};
    for (const double hazard : ModelBins::starts) edges.push_back(time_of(hazard));
    for (const Stage& stage : prospect_.stages) edges.push_back(stage.start);
    edges.insert(edges.end(), PatienceBins::starts.begin(), PatienceBins::starts.end());
    std::ranges::sort(edges);

    const double scale = time_at(0.5, kind);
    WaitSummary result;
    double square = 0;
    for (std::size_t i = 0; edges[i] < end; ++i) {
        const double from = edges[i], to = edges[i + 1];
        if (from == to) continue;
        const std::size_t stage = stage_at(from);
        const auto moments = [&](double time) {
            const double elapsed = std::max(time - prospect_.stages[stage].start, 0.0);
            const double waiting = survival_in(stage, elapsed, kind);
            return exact::Outcome{waiting, waiting * time / to};
        };
        const auto [waited, weighted] = exact::integrate(moments, from, to, 1e-7 * scale);
        result.mean += waited;
        square += 2 * to * weighted;
        if (kind == WaitKind::actual) {
            const auto& patience = prospect_.patience;
            result.abandon_probability += waited * patience.rates[patience.bin_of(from)];
        }
    }
    result.variance = std::max(square - result.mean * result.mean, 0.0);
    result.abandon_probability = std::min(result.abandon_probability, 1.0);
    return result;
}

}  // namespace waitcast::live
