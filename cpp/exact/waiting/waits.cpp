#include "exact/waiting/waits.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "exact/population/changes.hpp"
#include "exact/population/folding.hpp"
#include "exact/population/populations.hpp"
#include "exact/waiting/positions.hpp"
#include "exact/waiting/waiting_line.hpp"
#include "model/monitor.hpp"
#include "numerics/counts.hpp"
#include "numerics/roots.hpp"
#include "numerics/work_limit.hpp"

namespace waitcast::exact {
namespace {

// Follows a customer from one staffing change to the next.
class WaitFollower {
public:
    WaitFollower(const Schedule& schedule, const Customer& customer)
        : schedule_(schedule),
          arrival_(customer.time),
          k_(customer.interval),
          positions_(customer.positions) {}

    const StateVector& positions() const { return positions_; }
    double waited() const { return waited_; }
    Rates rates() const { return schedule_.rates(k_); }

    // The time to the next change, if it comes by the time that the customer has waited `limit`
    // and might still be waiting. Infinite otherwise.
    double span(double limit = infinity) {
        const Extent extent = Extent::of(positions_);
        const double over =
            1.01 * mean_for_certain(extent.ahead + extent.displaced + 1) / rates().throughput();
        next_ = schedule_.next_change(k_, arrival_ + std::min(limit, waited_ + over));
        return next_ == Schedule::none ? infinity
                                       : std::max(schedule_.edge(next_) - arrival_ - waited_, 0.0);
    }

    // The two halves of crossing that span: the time, and then the change.
    void pass(double span) {
        Monitor::poll();
        positions_ = push(std::move(positions_), rates(), span);
        waited_ += span;
    }
    void change() {
        k_ = next_;
        move_positions(positions_, schedule_.model(), schedule_.change(k_));
    }

private:
    const Schedule& schedule_;
    double arrival_;
    Count k_;
    Count next_ = Schedule::none;
    double waited_ = 0;
    StateVector positions_;
    WorkLimit limit_{0};
};

double still_waiting(const StateVector& positions, const Rates& rates, double time) {
    if (positions.displaced.empty()) return WaitingLine(rates).still_waiting(positions.line, time);
    if (StateVector folded = positions; fold(folded, rates))
        return still_waiting(folded, rates, time);
    return push(positions, rates, time).sum();
}

// The wait if nobody in front ever left: only joining servers can end it for certain.
double longest_wait(const Schedule& schedule, const Customer& customer) {
    Extent extent = customer.worst;
    if (extent.empty()) return 0;
    if (extent.ahead == unlimited) return infinity;
    // Under `finish` each period that has a joiner gains ground. Otherwise none gains on the first.
    Count gained = customer.interval;
    for (Count k = gained; (k = schedule.next_change(k, infinity)) != Schedule::none;) {
        Monitor::poll();
        const Count ahead = extent.ahead;
        extent = extent_after(extent, schedule.model(), schedule.change(k));
        if (extent.empty()) return schedule.edge(k) - customer.time;
        if (schedule.model().shift_end == ShiftEnd::finish && extent.ahead < ahead) gained = k;
        if (k - gained > schedule.intervals()) break;
    }
    return infinity;
}

// The integrals of exp(-abandon t) and of t exp(-abandon t), from 0 to `time`.
std::pair<double, double> plain_integrals(double time, double abandon) {
    const double x = abandon * time;
    if (x > 0.01) {
        const double tail = std::isinf(x) ? 0 : time * std::exp(-x);
        return {discounted(time, abandon), (discounted(time, abandon) - tail) / abandon};
    }
    const double series =
        1. / 2 - x * (1. / 3 - x * (1. / 8 - x * (1. / 30 - x * (1. / 144 - x / 840))));
    return {discounted(time, abandon), time * time * series};
}

}  // namespace

Customer observed_customer(const Schedule& schedule, double time, Count ahead, Count displaced) {
    if (!schedule.model().counts_displaced()) ahead += std::exchange(displaced, 0);
    Customer customer{time, schedule.interval_at(time), {}, {displaced, ahead}};
    customer.positions.row(displaced) = StateRange::point(ahead);
    return customer;
}

std::vector<Customer> unobserved_customers(const Schedule& schedule, std::span<const double> times,
                                           const ForecastError& error) {
    std::vector<StateVector> met = populations_at(schedule, times, error, true);
    std::vector<Customer> customers(times.size());
    for (std::size_t i = 0; i < times.size(); ++i) {
        const Count k = schedule.interval_at(times[i]);
        StateVector population = std::move(met[i]);
        population.scale(1 / population.sum());
        const Rates rates = schedule.rates(k);
        StateVector positions = positions_met(population, rates);
        Extent worst{0, unlimited};
        if (rates.capacity != unlimited) {
            worst.ahead = rates.capacity - 1 - rates.servers;
            const double admitted =
                positions.sum() + population.line.sum(0, std::min(rates.servers, rates.capacity));
            if (admitted > 0) {
                positions.scale(1 / admitted);
            } else if (!worst.empty()) {  // Whoever does get in takes the last place.
                positions.line = StateRange::point(worst.ahead);
            }
        }
        if (times[i] == 0 && schedule.start().kind == Start::observed)
            worst = Extent::of(positions);
        customers[i] = {times[i], k, std::move(positions), worst};
    }
    return customers;
}

double survival(const Schedule& schedule, const Customer& customer, double time, double abandon) {
    if (time < 0) return 1;
    if (std::isinf(time)) return schedule.unstaffed() && abandon == 0 ? 1 : 0;
    WaitFollower follower(schedule, customer);
    for (double span; !follower.positions().empty() && !std::isinf(span = follower.span(time));) {
        follower.pass(span);
        follower.change();
    }
    const double waiting =
        still_waiting(follower.positions(), follower.rates(), time - follower.waited());
    return std::clamp(waiting, 0.0, 1.0) * std::exp(-abandon * time);
}

double quantile(const Schedule& schedule, const Customer& customer, double share, double abandon) {
    if (share == 0) return 0;
    if (share == 1) return longest_wait(schedule, customer);
    const double level = 1 - share;
    for (WaitFollower follower(schedule, customer);; follower.change()) {
        const double start = follower.waited();
        const StateVector positions = follower.positions();
        const Rates rates = follower.rates();
        const double first = positions.sum() * std::exp(-abandon * start);
        if (first <= level) return start;  // within an atom

        double span = follower.span();
        const auto beyond = [&](double time) {
            return still_waiting(positions, rates, time) * std::exp(-abandon * (start + time));
        };
        if (!std::isinf(span)) {
            follower.pass(span);
            if (follower.positions().sum() * std::exp(-abandon * follower.waited()) > level)
                continue;
        } else if (rates.servers == 0 && abandon == 0) {
            return infinity;
        }
        const Extent extent = Extent::of(positions);
        const double typical = 1 / (abandon + 1 / harmonic(rates.throughput(), rates.abandon,
                                                           extent.ahead + extent.displaced + 1));
        return start + crossing(beyond, first, level, std::min(typical, span), span);
    }
}

// The mean and second moment are integrals of the survival function. Over each span they are what
// constant staffing would give for ever, less what it would give after the span.
Moments moments(const Schedule& schedule, const Customer& customer, double abandon) {
    if (schedule.unstaffed() && abandon == 0) return {infinity, infinity};
    double mean = 0;
    double half_square = 0;
    const auto add = [&](double weight, double waited, double area, double moment) {
        weight *= std::exp(-abandon * waited);
        mean += weight * area;
        half_square += weight * (moment + waited * area);
    };
    for (WaitFollower follower(schedule, customer); !follower.positions().empty();
         follower.change()) {
        const Rates rates = follower.rates();
        const double span = follower.span();
        if (rates.servers == 0) {
            const auto [area, moment] = plain_integrals(span, abandon);
            add(follower.positions().sum(), follower.waited(), area, moment);
            if (std::isinf(span)) break;
            follower.pass(span);
            continue;
        }
        const Extent extent = Extent::of(follower.positions());
        const StateVector areas = accumulate(filled(extent, 1), 0, abandon, rates, extent);
        const StateVector firsts = accumulate(areas, 0, abandon, rates, extent);
        add(1, follower.waited(), follower.positions().dot(areas),
            follower.positions().dot(firsts));
        if (std::isinf(span)) break;
        follower.pass(span);
        add(-1, follower.waited(), follower.positions().dot(areas),
            follower.positions().dot(firsts));
    }
    return {std::max(mean, 0.0), std::max(2 * half_square - mean * mean, 0.0)};
}

}  // namespace waitcast::exact
