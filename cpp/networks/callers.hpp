#pragma once

#include <span>
#include <vector>

#include "model/schedule.hpp"
#include "networks/redialling.hpp"
#include "numerics/sampling/moments.hpp"
#include "numerics/sampling/replicate.hpp"

namespace waitcast::networks {

struct CallerSample {
    sampling::TallyMoments calls;  // first calls and redials together
    sampling::TallyMoments first_calls;
    sampling::TallyMoments redials;
};

// Simulates every call, under the model's own shift-end rule and from an observed start.
// `weights` has a 1 for each interval, and must outlive the result.
CallerSample simulate_callers(const Schedule& schedule, const Redialling& redialling,
                              const Threshold& threshold, const sampling::Sampling& sampling,
                              std::span<const double> weights);

}  // namespace waitcast::networks
