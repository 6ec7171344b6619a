#include "exact/patience/busy_servers.hpp"

#include <algorithm>
#include <cmath>

#include "exact/patience/recurrence.hpp"

namespace waitcast::exact {
namespace {

// The chain moves from its start towards the load, and keeps within six deviations of that path.
StateRange with_room(StateRange chances, const Rates& rates, bool queue_exists) {
    chances.trim(1e-13);
    const auto servers = static_cast<double>(rates.servers);
    const double load = rates.arrival / rates.service;
    double lowest = std::min(load, servers), highest = load;
    for (Count n = chances.first; n < chances.end(); ++n) {
        if (std::abs(chances[n]) < 0.02 / std::sqrt(servers)) continue;
        lowest = std::min(lowest, static_cast<double>(n));
        highest = std::max(highest, static_cast<double>(n));
    }
    highest = queue_exists ? servers : std::min(highest + 7 * std::sqrt(highest) + 10, servers);
    const auto first = static_cast<Count>(std::max(lowest - 5.5 * std::sqrt(lowest) - 1, 0.0));
    chances.cover(first, static_cast<Count>(highest));
    return chances;
}

}  // namespace

BusyServers::BusyServers(const StateRange& start, const Rates& rates, double step, double staying,
                         bool queue_exists)
    : servers_(rates.servers), step_(step) {
    if (servers_ == 0) return;
    chances_ = with_room(start, rates, queue_exists);
    const Count size = chances_.size();
    for (auto* array : {&from_below_, &from_above_, &inverse_pivots_, &midway_, &midway_sum_}) {
        array->resize(size);
    }
    const double rise = rates.arrival * step / 2;
    if (chances_.end() == servers_) {
        // The cell on the diagonal is half a cell, with the values of its boundary.
        arrivals_ = 2 * rise;
        from_due_ = 1 / (1 + rise * staying);
        from_arrivals_ = from_due_ * rates.throughput() * step / 2;
    }
    for (Count i = 0; i < size; ++i) {
        const double fall = i == 0 ? 0 : rates.departure(chances_.first + i) * step / 2;
        double pivot = 1 + fall + (i + 1 < size ? rise : arrivals_ / 2 * (1 - from_arrivals_));
        if (i > 0) {
            from_below_[i] = rise * inverse_pivots_[i - 1];
            from_above_[i - 1] = fall * inverse_pivots_[i - 1];
            pivot -= from_below_[i] * fall;
        }
        inverse_pivots_[i] = 1 / pivot;
    }
}

BusyServers::Exchange BusyServers::step(double due) {
    if (servers_ == 0) return {};
    const Count size = chances_.size();
    double* const now = chances_.values.data();
    double* const midway = midway_.data();
    std::copy_n(now, size, midway);
    midway[size - 1] += from_due_ * due / 2;
    run_recurrence<1>(from_below_.data(), midway, size, 0);
    for (Count i = 0; i < size; ++i) midway[i] *= inverse_pivots_[i];
    run_recurrence<-1>(&from_above_.back(), &midway_.back(), size, 0);
    for (Count i = 0; i < size; ++i) {
        now[i] = 2 * midway[i] - now[i];
        midway_sum_[i] += midway[i];
    }
    const double filling = arrivals_ * midway[size - 1];
    const double freed = from_due_ * due + from_arrivals_ * filling;
    return {freed, due + filling - freed};
}

double BusyServers::idle_time() const {
    double idle = 0;
    for (Count i = 0; i < chances_.size(); ++i) {
        idle += midway_sum_[i] * static_cast<double>(servers_ - chances_.first - i);
    }
    return idle * step_;
}

}  // namespace waitcast::exact
