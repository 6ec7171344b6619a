#include "numerics/time_segment.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/counts.hpp"
#include "numerics/work_limit.hpp"

#if defined(__SSE2__) || defined(_M_X64) || (defined(_M_IX86_FP) && _M_IX86_FP >= 2)
#define WAITCAST_HAS_SSE2
#include <xmmintrin.h>
#endif

namespace waitcast {
namespace {

// With fewer events than this, uniformization is cheaper than a run of Pade steps.
constexpr double break_even_events = 50;
constexpr double events_in_rough_segment = 200;
constexpr int most_steps = 24;

// Distributions' far tails underflow, and many CPUs are a hundred times slower on subnormals.
class FlushSubnormals {
#ifdef WAITCAST_HAS_SSE2
public:
    FlushSubnormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON); }
    ~FlushSubnormals() { _mm_setcsr(saved_); }

private:
    unsigned saved_;
#endif
};

}  // namespace

TimeSegment::TimeSegment(double remaining, double smooth_span, double fastest_rate, int steps)
    : steps_(steps),
      prefers_uniformization_(smooth_span < remaining &&
                              fastest_rate * smooth_span < 2 * break_even_events) {
    const double longest =
        prefers_uniformization_ ? events_in_rough_segment / fastest_rate : smooth_span;
    span_ = remaining <= 1.25 * longest ? remaining : longest;
}

bool TimeSegment::solve(System& system, PadeOptions options) {
    [[maybe_unused]] const FlushSubnormals flush;
    const double events = system.fastest_rate() * span_;
    uniformized_ =
        events <= (prefers_uniformization_ ? most_uniformized_events : break_even_events);
    if (options.has_displaced) {
        // In jumps of one state. A Pade step costs about ten, and all cost more beyond the nearest
        // cache. Beyond the last, a jump mostly waits for memory.
        const double passes = uniformized_ ? 1.5 * events + 40 : 16.0 * (steps_ + 2);
        const Count states = system.size();
        const int slowness = uniformized_ && states > 300'000 ? 9 : states > 20'000 ? 3 : 1;
        work_ = passes * static_cast<double>(states * slowness);
        WorkLimit::spend(work_);
    }
    if (uniformized_) {
        uniformize(system, span_, options.with_mean);
        return true;
    }
    options.steps = steps_;
    const double excess = pade_steps(system, span_, options);
    if (excess <= 1) return true;

    // The error falls with about the twelfth power of the step.
    const double finer = 1.1 * std::pow(std::min(excess, 1e12), 1.0 / 12);
    if (steps_ * finer <= most_steps) {
        steps_ = static_cast<int>(std::ceil(steps_ * finer));
    } else {
        span_ /= std::max(2.0, steps_ * finer / 12);
        steps_ = 12;
    }
    return false;
}

double displaced_lifetime(Count displaced, const Rates& rates) {
    const double served = mean_for_certain(displaced) / rates.relief(1);
    const double gone = (33 + std::log(static_cast<double>(displaced))) / rates.displaced;
    return std::min(served, gone);
}

void foresee_displaced(const TimeSegment& segment, Count displaced, const Rates& rates,
                       double remaining) {
    if (displaced == 0) return;
    const double typical = harmonic(rates.relief(1), rates.displaced, displaced);
    WorkLimit::foresee(segment.work() * (std::min(remaining, typical) / segment.span() - 1));
}

double displaced_span(Count displaced, const Rates& rates) {
    return std::min(16 / rates.relief(displaced), displaced_lifetime(displaced, rates));
}

}  // namespace waitcast
