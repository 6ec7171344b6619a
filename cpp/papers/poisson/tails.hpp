#pragma once

#include "papers/poisson/stages.hpp"

namespace waitcast::poisson {

// P(W > time) by Theorem 1, or the bound l_0 that follows it, or u_0 that follows Theorem 2.
double survival(const Schedule& schedule, const Customer& customer, double time, Bound bound);

// Where that function falls to 1 - share: a bound on the same side as the function.
double quantile(const Schedule& schedule, const Customer& customer, double share, Bound bound);

}  // namespace waitcast::poisson
