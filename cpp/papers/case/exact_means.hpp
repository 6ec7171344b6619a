#pragma once

#include "papers/case/wait_function.hpp"

namespace waitcast::conditional {

// The function's exact mean over the customers who are admitted in each interval; 0 with none.
Values exact_means(const Schedule& schedule, const WaitFunction& function);

}  // namespace waitcast::conditional
