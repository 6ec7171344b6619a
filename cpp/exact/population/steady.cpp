#include "exact/population/steady.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/series.hpp"
#include "numerics/system.hpp"

namespace waitcast::exact {
namespace {

// In overload the number waiting is about normal, and counts out to 8 deviations or more.
bool is_surely_too_wide(const Rates& rates, Count mode) {
    if (mode <= rates.servers || mode >= rates.capacity) return false;
    const double reach = 8 * std::sqrt(rates.arrival / rates.abandon);
    const double below = std::min(reach, static_cast<double>(mode - rates.servers));
    return below + std::min(reach, static_cast<double>(rates.capacity - mode)) >= most_states;
}

}  // namespace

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

StateRange steady_population(const Rates& rates) {
    if (rates.arrival == 0) return StateRange::point(0);
    constexpr double negligible = 1e-17;
    const auto mode = static_cast<Count>(balance(rates));
    if (is_surely_too_wide(rates, mode)) refuse_states();
    StateRange range{mode, {1.0}};
    const Count servers = rates.servers;
    const Ratios serving{rates.arrival, 0, 0, rates.service};  // by the number in system
    const Ratios waiting{rates.arrival, 0, rates.throughput(), rates.abandon};  // by those waiting
    const auto append = [&](Ratios ratios, Count most) {
        extend(range.values, ratios, std::min(most, most_states), negligible);
        if (range.size() >= most_states) refuse_states();
    };
    append(falling(waiting, mode - servers), mode - servers);
    const Count below = std::min(mode, servers);
    append(falling(serving, below), below);
    range.first = mode + 1 - range.size();
    std::reverse(range.values.begin(), range.values.end());
    append(rising(serving, mode), std::min(servers, rates.capacity) - mode);
    const Count above = std::max(mode, servers);
    append(rising(waiting, above - servers), rates.capacity - above);
    const double scale = 1 / range.sum();
    for (double& value : range.values) value *= scale;
    range.trim(1e-14);
    return range;
}

}  // namespace waitcast::exact
