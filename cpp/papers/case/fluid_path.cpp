#include "papers/case/fluid_path.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/overload.hpp"
#include "model/monitor.hpp"
#include "model/no_regime.hpp"
#include "numerics/counts.hpp"
#include "papers/case/draining.hpp"

namespace waitcast::conditional {
namespace {

bool overloaded(const Rates& rates) { return rates.arrival > rates.throughput() * (1 + 1e-12); }

// At exactly the number of servers the paper leaves the variance undamped; we use the service rate.
Phase phase_from(StateMoments level, const Rates& rates, double start, double length) {
    const auto servers = static_cast<double>(rates.servers);
    const bool queued =
        level.mean > servers || rates.servers == 0 || (level.mean == servers && overloaded(rates));
    const double departures = queued ? rates.throughput() + rates.abandon * (level.mean - servers)
                                     : rates.service * level.mean;
    return {start,
            length,
            queued,
            level,
            rates.arrival,
            rates.arrival - departures,
            queued ? rates.abandon : rates.service};
}

StateMoments steady_level(const Rates& rates) {
    if (rates.abandon == 0 && rates.arrival > 0 && rates.arrival >= rates.throughput()) {
        refuse_steady_start();
    }
    const double load = rates.arrival / rates.service;
    const auto servers = static_cast<double>(rates.servers);
    if (!overloaded(rates) || rates.abandon == 0) return {std::min(load, servers), load};
    return {servers + (rates.arrival - rates.throughput()) / rates.abandon,
            rates.arrival / rates.abandon};
}

}  // namespace

double Phase::rise(double time) const { return drift * discounted(time, damping); }

// The variance is fed by arrivals and departures, which are twice the arrivals less the drift.
StateMoments Phase::after(double time) const {
    const double fade = std::exp(-damping * time);
    const double variance = first.variance * fade * fade +
                            2 * arrival * discounted(time, 2 * damping) - fade * rise(time);
    return {std::max(first.mean + rise(time), 0.0), std::max(variance, 0.0)};
}

FluidPath::FluidPath(const Schedule& schedule)
    : schedule_(schedule), edges_(schedule.intervals() + 1) {
    const Start& start = schedule.start();
    lap(start.kind == Start::observed ? StateMoments{static_cast<double>(start.present), 0}
        : start.kind == Start::steady ? steady_level(schedule.rates(0))
                                      : periodic_start());
}

std::vector<Phase> FluidPath::phases(Count k) const {
    const Rates rates = schedule_.rates(k);
    const auto servers = static_cast<double>(rates.servers);
    const double length = schedule_.length(k);
    Phase first = phase_from(edges_[k], rates, 0, length);
    const bool heads_across =
        first.queued ? rates.arrival < rates.throughput() * (1 - 1e-12) : overloaded(rates);
    if (!heads_across) return {first};

    const double spare = std::abs(rates.arrival - rates.throughput());
    const double crossing =
        draining_time(std::abs(first.first.mean - servers), spare, first.damping);
    if (crossing >= length) return {first};
    first.length = crossing;
    return {first, phase_from({servers, first.after(crossing).variance}, rates, crossing,
                              length - crossing)};
}

StateMoments FluidPath::at(Count k, double time) const {
    const std::vector<Phase> both = phases(k);
    const Phase& phase = time < both.back().start ? both.front() : both.back();
    return phase.after(time - phase.start);
}

StateMoments FluidPath::lap(StateMoments start) {
    edges_[0] = start;
    for (Count k = 0; k < schedule_.intervals(); ++k) {
        Monitor::poll();
        const Phase last = phases(k).back();
        edges_[k + 1] = last.after(last.length);
        // Rounding must not make a queue of a load that only just fills the servers.
        const auto servers = static_cast<double>(schedule_.servers(k));
        if (!last.queued) edges_[k + 1].mean = std::min(edges_[k + 1].mean, servers);
    }
    return edges_.back();
}

// A period's gain falls as its start rises, and its last variance is linear in its first.
StateMoments FluidPath::periodic_start() {
    exact::check_periodic_regime(schedule_);
    const auto gains = [&](double mean) { return lap({mean, 0}).mean > mean; };
    double low = 0, high = lap({0, 0}).mean;
    while (gains(high)) high *= 2;
    while (high - low > 1e-15 * high) {
        const double middle = (low + high) / 2;
        (gains(middle) ? low : high) = middle;
    }
    const double added = lap({high, 0}).variance;
    if (added == 0) return {high, 0};
    const double kept = lap({high, added}).variance / added - 1;
    return {high, added / std::max(1 - kept, 1e-15)};
}

std::vector<double> FluidPath::interruptions(const std::vector<double>& present) const {
    const Count intervals = schedule_.intervals();
    std::vector<double> abandonments(intervals);
    const Count first = schedule_.periodic() ? schedule_.peak() : 0;
    double displaced = 0;
    for (Count i = 0; i < intervals; ++i) {
        const Count k = (first + i) % intervals;
        const Change change = schedule_.change(k);
        const double started = std::min(present[k], static_cast<double>(change.before) + displaced);
        displaced = std::max(started - static_cast<double>(change.after), 0.0);
        if (displaced == 0) continue;
        const Rates rates = schedule_.rates(k);
        const double time = std::min(schedule_.length(k),
                                     draining_time(displaced, rates.throughput(), rates.abandon));
        const double left = drained(displaced, rates.throughput(), rates.abandon, time);
        if (rates.abandon > 0) {
            abandonments[k] = std::max(displaced - left - rates.throughput() * time, 0.0);
        }
        displaced = left;
    }
    return abandonments;
}

}  // namespace waitcast::conditional
