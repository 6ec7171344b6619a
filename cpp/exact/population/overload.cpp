#include "exact/population/overload.hpp"

#include <cmath>
#include <vector>

#include "exact/population/displaced.hpp"
#include "exact/population/steady.hpp"
#include "model/no_regime.hpp"

namespace waitcast::exact {
namespace {

// A period throughout which every server is busy, and nobody who awaits a first service hangs up.
struct BusyPeriod {
    double arrivals = 0;
    double departures = 0;
    double length = 0;
    double mean_rise = 0;  // of the number in system over its start, apart from the trend

    bool is_overloaded() const { return arrivals > 0 && arrivals >= departures * (1 - 1e-12); }
};

// By interval: those who leave other than by the servers on duty.
std::vector<double> departures_off_duty(const Schedule& schedule) {
    const bool finish = schedule.model().shift_end == ShiftEnd::finish;
    std::vector<double> departures(schedule.intervals());
    Displaced displaced;
    for (Count i = 0, peak = schedule.peak(); i < schedule.intervals(); ++i) {
        const Count k = peak + 1 + i;
        const Change change = schedule.change(k);
        double& gone = departures[k % schedule.intervals()];
        if (finish) {
            gone = static_cast<double>(change.leaving);
        } else {
            displaced.change(change, StateRange::point(change.before));
            gone = displaced.pass(schedule.rates(k), schedule.length(k));
        }
    }
    return departures;
}

BusyPeriod busy_period(const Schedule& schedule, const std::vector<double>& off_duty) {
    BusyPeriod period;
    double area = 0;
    for (Count k = 0; k < schedule.intervals(); ++k) {
        const Rates rates = schedule.rates(k);
        const double length = schedule.length(k);
        if (!off_duty.empty()) period.departures += off_duty[k];
        const double growth = (rates.arrival - rates.throughput()) * length;
        area += (period.arrivals - period.departures + growth / 2) * length;
        period.arrivals += rates.arrival * length;
        period.departures += rates.throughput() * length;
        period.length += length;
    }
    period.mean_rise = area / period.length - (period.arrivals - period.departures) / 2;
    return period;
}

// Departures off duty are slow to count, and matter only if those on duty are too few.
BusyPeriod busy_period(const Schedule& schedule) {
    const BusyPeriod on_duty = busy_period(schedule, {});
    if (!on_duty.is_overloaded()) return on_duty;
    return busy_period(schedule, departures_off_duty(schedule));
}

// Of a steady queue with the same arrivals and departures.
Rates mean_rates(const Schedule& schedule, const BusyPeriod& period) {
    Rates mean = schedule.rates(schedule.peak());
    mean.arrival = period.arrivals / period.length;
    if (mean.servers > 0) {
        mean.service = period.departures / period.length / static_cast<double>(mean.servers);
    }
    return mean;
}

void check_overloaded(const Rates& mean) {
    if (mean.abandon == 0 && mean.capacity == unlimited) refuse_periodic_start();
    if (balance(mean) <= max_count) return;
    throw NoRegimeError("no-periodic-start",
                        "The queue's periodic regime is past the limit of 1,000,000 {#customers}: "
                        "more arrive in a period than the {#servers} can clear, and few leave. "
                        "Use {@start=empty}, or add {#servers}.");
}

}  // namespace

void check_periodic_regime(const Schedule& schedule) {
    const BusyPeriod period = busy_period(schedule);
    if (period.is_overloaded()) check_overloaded(mean_rates(schedule, period));
}

StateRange standing_queue(const Schedule& schedule) {
    const BusyPeriod period = busy_period(schedule);
    if (!period.is_overloaded()) return {};
    const Rates mean = mean_rates(schedule, period);
    check_overloaded(mean);
    const StateRange steady = steady_population(mean);
    const Count shift = -std::llround(period.mean_rise);
    // The swing within a period is known only for a queue that neither empties nor fills.
    if (steady.first + shift <= mean.servers || steady.end() + shift > mean.capacity) return steady;
    return steady.slice(0, unlimited, shift);
}

}  // namespace waitcast::exact
