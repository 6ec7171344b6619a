// Time steps by the (7,8) Pade approximant of the exponential, in partial fractions.
//
// Equal steps commute, so each step's error, carried to the end, equals the last step's. The error
// of the whole run is therefore estimated once, at the end, when the roughness that a staffing
// change leaves has died away. Controlling each step's own error would take many more steps.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/constants.hpp"
#include "numerics/system.hpp"
#include "numerics/workspace.hpp"

namespace waitcast {
namespace {

struct PadeSpace {
    std::vector<Complex4> inverse, solved;
    std::vector<double> error, start;
};

Complex4 operator/(const Complex4& dividend, double divisor) {
    Complex4 z = dividend;
    for (int lane = 0; lane < 4; ++lane) {
        z.re[lane] /= divisor;
        z.im[lane] /= divisor;
    }
    return z;
}

double magnitude(const std::vector<double>& values) {
    return std::transform_reduce(values.begin(), values.end(), 0.0, std::plus<>(),
                                 [](double value) { return std::abs(value); });
}

// Gathers the feeds of one chain. Several are summed in the chain's own part of `solved`.
Inflow inflow_of(const System::Chain& chain, const System::Feed* begin, const System::Feed* end,
                 Complex4* solved) {
    if (begin == end) return {};
    if (end - begin == 1) {
        const Count start = begin->to - chain.offset;
        return {solved + begin->from, start, start + begin->size, begin->rate};
    }
    std::fill_n(solved + chain.offset, chain.size, Complex4{});
    for (const System::Feed* feed = begin; feed != end; ++feed) {
        kernels().add_scaled(reinterpret_cast<const double*>(solved + feed->from), 8 * feed->size,
                             feed->rate, reinterpret_cast<double*>(solved + feed->to));
    }
    return {solved + chain.offset, 0, chain.size, 1};
}

void solve(const System& system, const Complex4* inverse, const Complex4& weights, double* x,
           Complex4* solved) {
    const System::Feed* feed = system.feeds.data();
    const System::Feed* const last = feed + system.feeds.size();
    for (const System::Chain& chain : system.chains) {
        const System::Feed* const first = feed;
        while (feed != last && feed->to < chain.offset + chain.size) ++feed;
        kernels().solve(system.view(chain), inverse + chain.offset,
                        inflow_of(chain, first, feed, solved), weights, x + chain.offset,
                        solved + chain.offset);
    }
}

}  // namespace

double pade_steps(System& system, double duration, const PadeOptions& options) {
    auto& [inverse, solved, error, start] = Workspace::get<PadeSpace>();
    const Count size = system.size();
    if (static_cast<Count>(inverse.size()) < size) {
        inverse.resize(size);
        solved.resize(size);
    }
    // The equations are divided through by the step, which spares scaling every rate.
    const double step = duration / options.steps;
    const Complex4 shifts = pade::poles / step;
    for (const System::Chain& chain : system.chains) {
        kernels().factor(system.view(chain), shifts, &inverse[chain.offset]);
    }

    const double scale = std::max(magnitude(system.x), 1.0);
    error.assign(size, 0.0);
    if (options.with_mean) system.mean.assign(size, 0.0);
    if (options.interpolant != nullptr) {
        *options.interpolant = Interpolant(step, options.interpolation_tolerance);
    }
    const Complex4 step_weights = pade::step / step;
    for (int left = options.steps; left > 0; --left) {
        if (options.with_mean) kernels().add_scaled(system.x.data(), size, 1, system.mean.data());
        const bool kept = options.interpolant != nullptr &&
                          (left == 1 || (left - 1) * step < options.interpolated_span);
        if (kept) start.assign(&system.x[0] + options.from, &system.x[0] + options.to);
        solve(system, inverse.data(), step_weights, system.x.data(), solved.data());
        if (kept)
            options.interpolant->add_step(start, {solved.data() + options.from, start.size()});
        if (left > 2) continue;
        const Complex4& weights = left == 2 ? pade::error_earlier : pade::error_later;
        kernels().combine(solved.data(), size, weights / step, error.data());
    }
    const double excess = options.steps * magnitude(error) / (options.tolerance * scale);
    if (!(excess <= 1)) {
        if (options.interpolant != nullptr) *options.interpolant = {};
        return std::isnan(excess) ? infinity : excess;
    }

    if (options.with_mean) {
        // One solve on the sum of the steps' starts gives the sum of the steps' means.
        solve(system, inverse.data(), pade::mean / duration, system.mean.data(), solved.data());
    }
    return excess;
}

void Interpolant::add_step(std::span<const double> start, std::span<const Complex4> solved) {
    steps_.push_back({{start.begin(), start.end()}, {solved.begin(), solved.end()}});
}

Count Interpolant::step_at(double time) const {
    return std::max(static_cast<Count>(std::ceil(time / step_ - 1e-12)) - 1, Count{0});
}

// Before the last step the run's own error is not known, so more is asked of the bound.
bool Interpolant::is_within(Count back, double tolerance) const {
    if (back >= std::ssize(steps_)) return false;
    const Step& step = steps_.end()[-1 - back];
    if (step.error < 0) {
        std::vector<double> roughness = step.start;
        kernels().combine(step.solved.data(), std::ssize(roughness), pade::roughness / step_,
                          roughness.data());
        step.error = magnitude(roughness) * (back == 0 ? 1 : 10);
    }
    return step.error <= std::max(tolerance, tolerance_);
}

double Interpolant::reach() const {
    Count back = 0;
    while (is_within(back, 0)) ++back;
    return static_cast<double>(back) * step_;
}

bool Interpolant::covers(double time, double tolerance) const {
    return !steps_.empty() && is_within(step_at(time), tolerance);
}

std::vector<double> Interpolant::before_end(double time) const {
    const Count back = step_at(time);
    const Step& step = steps_.end()[-1 - back];
    const double x = 1 - 2 * (time / step_ - static_cast<double>(back));
    Complex4 weights{};
    double start_weight = 0;
    for (int power = 8; power >= 0; --power) {
        for (int lane = 0; lane < 4; ++lane) {
            weights.re[lane] = weights.re[lane] * x + pade::within[power].re[lane];
            weights.im[lane] = weights.im[lane] * x + pade::within[power].im[lane];
        }
        start_weight = start_weight * x + pade::within_start[power];
    }
    std::vector<double> values = step.start;
    for (double& value : values) value *= start_weight;
    kernels().combine(step.solved.data(), std::ssize(values), weights / step_, values.data());
    return values;
}

}  // namespace waitcast
