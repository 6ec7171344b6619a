#pragma once

#include "exact/volumes.hpp"
#include "papers/case/wait_function.hpp"

namespace waitcast::conditional {

// The function's exact mean over the customers who are admitted in each interval; 0 with none.
// On average over the forecast error, and then at each of its deviates.
std::vector<Values> exact_means(const Schedule& schedule, const WaitFunction& function,
                                const exact::ForecastError& error);

}  // namespace waitcast::conditional
