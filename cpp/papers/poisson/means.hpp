#pragma once

#include <utility>

#include "papers/poisson/stages.hpp"

namespace waitcast::poisson {

// The mean by recursion 19, and the variance by the same argument.
std::pair<double, double> mean_and_variance(const Schedule& schedule, const Customer& customer);

// Theorem 3's bounds on both, from the staffing of the first `lookahead` alone. Every interval
// must have a server.
std::pair<double, double> truncated(const Schedule& schedule, const Customer& customer,
                                    double lookahead, double slowest_service, Bound bound);

}  // namespace waitcast::poisson
