#pragma once

// A waiting customer while no rate changes, with or without displaced customers in front.

#include "numerics/state_vector.hpp"

namespace waitcast::exact {

// The positions after a time, of those not yet answered.
StateVector push(StateVector positions, const Rates& rates, double time);

// The expected value after a time, from each position of the extent; 0 once answered.
StateVector pull(const StateVector& values, const Rates& rates, double time, Extent extent);

// The solution of (discount - D) v = source on an extent, where D is the generator of the
// positions and v is `reward` on being answered. So v is the expected sum of `source` until the
// answer, and of the reward, both discounted. Needs a server on duty or a discount.
StateVector accumulate(const StateVector& source, double reward, double discount,
                       const Rates& rates, Extent extent);

// A constant on an extent.
StateVector filled(Extent extent, double value);

// The chance of being answered before hanging up, were the rates to hold for ever.
double ever_answered(const StateVector& positions, const Rates& rates);

}  // namespace waitcast::exact
