#pragma once

#include <cmath>

namespace waitcast::networks {

// The integral of exp(-rate * t) from 0 to `time`. The rate may be 0.
inline double discounted(double rate, double time) {
    return rate * time < 1e-300 || rate == 0 ? time : -std::expm1(-rate * time) / rate;
}

}  // namespace waitcast::networks
