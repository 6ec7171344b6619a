#pragma once

#include <algorithm>

#include "papers/matrix/customers.hpp"

namespace waitcast::matrix {

// The time at which `longer(time)` turns false, by doubling and then halving. It must do so in the
// end. Once it has been true, no earlier time is asked for.
template <class Longer>
double turning_time(const Schedule& schedule, const Customer& customer, Longer&& longer) {
    if (!longer(0.0)) return 0;
    const Rates rates = schedule.rates(customer.interval);
    double low = 0;
    double high = 1 / (rates.throughput() + rates.service + rates.abandon);
    for (; longer(high); high *= 2) low = high;
    for (int halvings = 0; halvings < 200 && high - low > 1e-13 * high; ++halvings) {
        const double middle = low + (high - low) / 2;
        (longer(middle) ? low : high) = middle;
    }
    // A change of staff in between is an atom, and its time is known exactly.
    const Count k = schedule.interval_at(customer.time + high);
    const bool atom = k > schedule.interval_at(customer.time + low);
    return atom ? std::max(schedule.edge(k) - customer.time, 0.0) : high;
}

}  // namespace waitcast::matrix
