#include "exact/steady.hpp"

#include <algorithm>

#include "exact/system.hpp"

namespace waitcast::exact {

bool has_steady_state(const Rates& rates) {
    return balance(rates) < static_cast<double>(unlimited);
}

double balance(const Rates& rates) {
    if (rates.arrival == 0) return 0;
    // A load that equals the staffing, but for rounding, has no steady state either.
    const double excess = rates.arrival - rates.throughput();
    double present = rates.arrival / rates.service;
    if (excess > -1e-14 * rates.arrival) {
        present = rates.abandon == 0 ? infinity
                                     : static_cast<double>(rates.servers) + excess / rates.abandon;
    }
    return std::min(present, static_cast<double>(rates.capacity));
}

Band steady_population(const Rates& rates) {
    if (rates.arrival == 0) return Band::point(0);
    constexpr double negligible = 1e-17;
    const auto mode = static_cast<Count>(balance(rates));
    Band band{mode, {1.0}};
    const auto append = [&](double weight) {
        if (band.size() >= most_states) refuse_states();
        band.values.push_back(weight);
    };
    const double per_arrival = 1 / rates.arrival;
    for (double weight = 1; band.first > 0 && weight > negligible; --band.first) {
        append(weight *= rates.departure(band.first) * per_arrival);
    }
    std::reverse(band.values.begin(), band.values.end());
    for (double weight = 1; band.end() <= rates.capacity && weight > negligible;) {
        append(weight *= rates.arrival / rates.departure(band.end()));
    }
    const double scale = 1 / band.sum();
    for (double& value : band.values) value *= scale;
    band.trim(1e-14);
    return band;
}

}  // namespace waitcast::exact
