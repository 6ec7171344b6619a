#pragma once

#include <vector>

#include "networks/outcomes.hpp"
#include "networks/redialling.hpp"

namespace waitcast::networks {

// The redials of one interval, and how their bunching changes what callers meet: redials come
// when the queue has just been long. Each pair compares them with a Poisson stream of that rate.
struct Feedback {
    double redial_rate;
    double busy, poisson_busy;        // servers, on average
    double waiting, poisson_waiting;  // customers, on average
    Outcome first_call, redial, poisson;
};

// Pre-empted customers are followed with the patience of the others.
std::vector<Feedback> follow_orbit(const Schedule& schedule, const Redialling& redialling,
                                   const Threshold& threshold);

}  // namespace waitcast::networks
