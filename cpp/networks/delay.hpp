#pragma once

// The virtual delay of Massey's slides: stop the arrivals, and wait until a server is free.
// Servers pre-empt at a shift's end.

#include <span>
#include <utility>

#include "model/schedule.hpp"
#include "numerics/sampling/replicate.hpp"

namespace waitcast::networks {

// A normal number of customers in the system, at a time on the schedule's clock.
struct Backlog {
    double at;
    double mean;
    double variance;
};

struct Spread {
    double mean;
    double variance;
};

// The fluid delay, and the diffusion's variance about it.
Spread delay_limit(const Schedule& schedule, const Backlog& backlog);

// The law of min(W, A), with A exponential at `abandon`. W is either the normal of `delay_limit`,
// cut off at 0, or the time until the normal backlog itself `crosses` the staffing level.
class DelayLaw {
public:
    DelayLaw(const Schedule& schedule, const Backlog& backlog, bool crosses, double abandon);

    double survival(double time) const;
    double quantile(double share) const;
    Spread moments() const;

private:
    double time_to(double level) const;

    const Schedule& schedule_;
    Backlog backlog_;
    bool crosses_;
    double abandon_;
    Spread limit_;
};

// Turns present[replication, time], the number in system, into a sampled delay.
void sample_delays(const Schedule& schedule, std::span<const double> times,
                   const sampling::Sampling& sampling, std::span<double> present);

}  // namespace waitcast::networks
