#include "networks/delay.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/monitor.hpp"
#include "networks/decay.hpp"
#include "numerics/sampling/random.hpp"

namespace waitcast::networks {
namespace {

constexpr double negligible = 1e-13;  // a chance that is left out of the moments

// Calls visit(rates, begin, length) for the time after `at`, interval by interval, with `begin`
// counted from `at`, until it gives false or the endless interval is over.
template <class Visit>
void walk(const Schedule& schedule, double at, Visit&& visit) {
    for (Count k = schedule.interval_at(at);; ++k) {
        Monitor::poll();
        const double begin = std::max(schedule.edge(k) - at, 0.0);
        const double end = schedule.endless(k) ? infinity : schedule.edge(k + 1) - at;
        if (!visit(schedule.rates(k), begin, end - begin) || schedule.endless(k)) return;
    }
}

// The backlog after a time in which every server is busy, and nobody arrives.
Spread drained(Spread backlog, const Rates& rates, double time) {
    const double waiting = backlog.mean - static_cast<double>(rates.servers);
    const double outflow = rates.throughput() + rates.abandon * waiting;
    const double gone = outflow * discounted(rates.abandon, time);
    const double staying = std::exp(-rates.abandon * time);
    return {backlog.mean - gone, staying * (staying * backlog.variance + std::max(gone, 0.0))};
}

double chance_above(double level, Spread normal) {
    if (normal.variance <= 0) return normal.mean > level ? 1 : 0;
    return std::erfc((level - normal.mean) / std::sqrt(2 * normal.variance)) / 2;
}

}  // namespace

Spread delay_limit(const Schedule& schedule, const Backlog& given) {
    if (schedule.unstaffed()) return {infinity, infinity};
    Spread backlog{given.mean, given.variance}, delay{};
    walk(schedule, given.at, [&](const Rates& rates, double begin, double length) {
        const double waiting = backlog.mean - static_cast<double>(rates.servers);
        const double speed = rates.throughput();
        if (speed > 0 && waiting < 0) {  // A server is free, in the limit for certain.
            delay = {begin, 0};
            return false;
        }
        double needed = speed > 0 ? waiting / speed : infinity;
        if (speed > 0 && rates.abandon > 0) {
            needed = std::log1p(rates.abandon * needed) / rates.abandon;
        }
        backlog = drained(backlog, rates, std::min(needed, length));
        if (needed >= length) return true;
        delay = {begin + needed, backlog.variance / (speed * speed)};
        return false;
    });
    return delay;
}

DelayLaw::DelayLaw(const Schedule& schedule, const Backlog& backlog, bool crosses, double abandon)
    : schedule_(schedule),
      backlog_(backlog),
      crosses_(crosses),
      abandon_(abandon),
      limit_(delay_limit(schedule, backlog)) {}

double DelayLaw::survival(double time) const {
    if (time < 0) return 1;
    if (time == infinity) return schedule_.unstaffed() && abandon_ == 0 ? 1 : 0;
    const double stays = std::exp(-abandon_ * time);
    if (schedule_.unstaffed()) return stays;
    if (!crosses_) return stays * chance_above(time, limit_);

    double waits = 1;
    Spread backlog{backlog_.mean + 0.5, backlog_.variance};  // A count of L waits too.
    walk(schedule_, backlog_.at, [&](const Rates& rates, double begin, double length) {
        if (begin > time) return false;
        const auto servers = static_cast<double>(rates.servers);
        if (servers > 0) waits = std::min(waits, chance_above(servers, backlog));
        backlog = drained(backlog, rates, std::min(length, time - begin));
        if (servers > 0) waits = std::min(waits, chance_above(servers, backlog));
        return waits > 0;
    });
    return stays * waits;
}

// The least time at which the survival is down to `level`.
double DelayLaw::time_to(double level) const {
    if (survival(0) <= level) return 0;
    if (schedule_.unstaffed()) return abandon_ > 0 ? -std::log(level) / abandon_ : infinity;
    double low = 0, high = limit_.mean > 0 ? limit_.mean : 1 / schedule_.rates(0).service;
    for (; survival(high) > level; high *= 2) low = high;
    for (double middle = (low + high) / 2; low < middle && middle < high;) {
        (survival(middle) > level ? low : high) = middle;
        middle = (low + high) / 2;
    }
    return high;
}

double DelayLaw::quantile(double share) const {
    const bool certain = !crosses_ && limit_.variance == 0;
    if (share == 1 && !certain && survival(0) > 0) return infinity;
    return time_to(1 - share);
}

Spread DelayLaw::moments() const {
    if (schedule_.unstaffed()) return {1 / abandon_, 1 / (abandon_ * abandon_)};
    const double low = time_to(1 - negligible), high = time_to(negligible);
    double first = 0, second = 0;  // moments about `low`

    // By Gauss's two-point rule, in panels that end at each edge, where the survival may jump.
    walk(schedule_, backlog_.at, [&](const Rates&, double begin, double length) {
        const double from = std::max(begin, low), to = std::min(begin + length, high);
        const double panels = to > from ? std::ceil(128 * (to - from) / (high - low)) : 0;
        for (int i = 0; i < panels; ++i) {
            const double half = (to - from) / (2 * panels);
            for (const double node : {-std::numbers::inv_sqrt3, std::numbers::inv_sqrt3}) {
                const double time = from + half * (2 * i + 1 + node);
                const double part = half * survival(time);
                first += part;
                second += 2 * (time - low) * part;
            }
        }
        return begin + length < high;
    });
    return {low + first, std::max(second - first * first, 0.0)};
}

void sample_delays(const Schedule& schedule, std::span<const double> times,
                   const sampling::Sampling& sampling, std::span<double> present) {
    const auto delay = [&](double at, Count count, sampling::Random& random) {
        double result = infinity;
        if (schedule.unstaffed()) return result;
        walk(schedule, at, [&](const Rates& rates, double begin, double length) {
            double now = 0;
            for (; count >= rates.servers; --count) {
                const double rate = rates.departure(count);
                now += rate > 0 ? random.exponential() / rate : infinity;
                if (now >= length) return true;
            }
            result = begin + now;
            return false;
        });
        return result;
    };
    sampling::replicate(
        sampling, {10 * static_cast<double>(times.size())},
        [&](Count first, Count end) {
            for (Count i = first; i < end; ++i) {
                sampling::Random random(sampling.seed, static_cast<std::uint64_t>(i), 1);
                double* value = present.data() + static_cast<std::size_t>(i) * times.size();
                for (const double at : times) {
                    *value = delay(at, static_cast<Count>(*value), random);
                    ++value;
                }
            }
            return true;
        },
        [](bool) {});
}

}  // namespace waitcast::networks
