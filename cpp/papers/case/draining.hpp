#pragma once

// Fluid that drains at the rate `outflow + decay * amount`.

#include <algorithm>
#include <cmath>

#include "numerics/counts.hpp"

namespace waitcast::conditional {

inline double draining_time(double amount, double outflow, double decay) {
    if (outflow == 0) return infinity;
    return decay > 0 ? std::log1p(decay * amount / outflow) / decay : amount / outflow;
}

inline double drained(double amount, double outflow, double decay, double time) {
    return std::max(amount * std::exp(-decay * time) - outflow * discounted(time, decay), 0.0);
}

}  // namespace waitcast::conditional
