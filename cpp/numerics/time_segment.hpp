#pragma once

#include "numerics/system.hpp"

namespace waitcast {

// A span of time that is solved on one fixed set of states.
class TimeSegment {
public:
    // `smooth_span` is how long the solution takes to move several times its own width, which is
    // about what one run of Pade steps can follow. `fastest_rate` need only be rough.
    TimeSegment(double remaining, double smooth_span, double fastest_rate, int steps);

    double span() const { return span_; }

    // The magnitude below which the last solution is noise.
    double noise() const { return uniformized_ ? 1e-14 : 1e-12; }

    // Solves by the cheaper method; `options.steps` is the segment's to choose. If the error is too
    // large, returns false with more steps or a shorter span, for another try on a fresh system.
    bool solve(System& system, PadeOptions options);

    // What the last solution cost, as `WorkLimit` counts.
    double work() const { return work_; }

private:
    double span_;
    double work_ = 0;
    int steps_;
    bool prefers_uniformization_;
    bool uniformized_ = false;
};

// How long displaced customers may last, and the `smooth_span` while they do.
double displaced_lifetime(Count displaced, const Rates& rates);
double displaced_span(Count displaced, const Rates& rates);

// Refuses now, if segments like this one would pass the `WorkLimit` before the displaced have gone.
void foresee_displaced(const TimeSegment& segment, Count displaced, const Rates& rates,
                       double remaining);

}  // namespace waitcast
