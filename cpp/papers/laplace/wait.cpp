#include "papers/laplace/wait.hpp"

#include <algorithm>
#include <cmath>

#include "model/errors.hpp"

namespace waitcast::laplace {
namespace {

constexpr double unreached = 1e-9;  // What fewer waits meet than this is ignored.

}  // namespace

Wait::Wait(const Schedule& schedule, const matrix::Customer& customer)
    : rates_(schedule.rates(customer.interval)) {
    const matrix::Box& states = customer.states.box;
    if (states.empty()) return;
    fewest_ = states.low.present - rates_.servers;
    chances_.resize(states.width());
    double behind_displaced = 0;
    states.each([&](matrix::State state) {
        chances_[state.present - states.low.present] += customer.states[state];
        if (state.displaced > 0) behind_displaced += customer.states[state];
    });
    if (behind_displaced > unreached) {
        throw InputError("method-refuses",
                         "{@method=laplace} cannot treat displaced {#customers} under "
                         "{@shift_end=handoff}, or with {@preempted_patience} of their own, and "
                         "this wait may find some. Use {@method=exact}.");
    }
    delayed_ = std::min(customer.states.sum(), 1.0);

    // Past this time the chance of still waiting is far below `unreached`.
    const auto [mean, variance] = moments(0);
    const double over = mean + std::sqrt(variance / unreached) * 10;
    const Count next = schedule.next_change(customer.interval, customer.time + over);
    if (next != Schedule::none && survival(schedule.edge(next) - customer.time, 0) > unreached) {
        throw InputError("method-refuses",
                         "{@method=laplace} needs constant staffing and service time during the "
                         "wait, and this wait can last until they change. Use {@method=exact}.");
    }
}

Batch Wait::transform(const Batch& points) const {
    Batch product, sum;
    product.real.fill(1);
    sum.real.fill(1 - delayed_);
    for (Count ahead = 0; ahead <= most(); ++ahead) {
        const double mean = 1 / rates_.advance(ahead);
        const double weight = chance(ahead);
        for (int i = 0; i < Batch::size; ++i) {  // Divides by 1 + mean * s.
            const double a = 1 + mean * points.real[i];
            const double b = mean * points.imaginary[i];
            const double scale = 1 / (a * a + b * b);
            const double real = (product.real[i] * a + product.imaginary[i] * b) * scale;
            product.imaginary[i] = (product.imaginary[i] * a - product.real[i] * b) * scale;
            product.real[i] = real;
            sum.real[i] += weight * real;
            sum.imaginary[i] += weight * product.imaginary[i];
        }
        // The batch's first point is the nearest to 0, so its product is the largest.
        if (std::abs(product.real[0]) + std::abs(product.imaginary[0]) < 1e-20) break;
    }
    return sum;
}

double Wait::survival(double time, double abandon) const {
    if (time < 0) return 1;
    if (std::isinf(time)) return rates_.servers == 0 && abandon == 0 ? delayed_ : 0;
    const double staying = std::exp(-abandon * time);
    const double completions = rates_.throughput() * time;
    if (completions < 1e-15 || delayed_ == 0) return delayed_ * staying;
    if (completions > 1e3 + 2 * static_cast<double>(most())) return 0;
    const double waiting = survival_from([&](const Batch& s) { return transform(s); }, time);
    return std::min(waiting, delayed_) * staying;
}

// By false position, with the Illinois rule, between bounds from Cantelli's inequality.
double Wait::quantile(double share, double abandon) const {
    if (share == 0 || delayed_ <= 1 - share) return 0;
    const auto [mean, variance] = moments(abandon);
    if (share == 1 || std::isinf(mean)) return infinity;
    const auto excess = [&](double time) { return survival(time, abandon) - (1 - share); };
    const double odds = share / (1 - share);
    double low = std::max(mean - std::sqrt(variance / odds), 0.0);
    double high = mean + std::sqrt(variance * odds);
    double at_low = excess(low), at_high = excess(high);
    if (at_low <= 0) return low;
    int kept = 0;  // how often in a row the upper bound has stayed, or minus that of the lower
    for (int round = 0; round < 200 && at_high < 0 && high - low > 1e-11 * high; ++round) {
        const double step = std::abs(kept) > 3 ? 0.5 : at_low / (at_low - at_high);
        const double time = low + step * (high - low);
        const double value = excess(time);
        if (std::abs(value) < 1e-10 * std::min(share, 1 - share)) return time;
        if (value > 0) {
            low = time, at_low = value;
            if ((kept = std::max(kept, 0) + 1) > 1) at_high /= 2;
        } else {
            high = time, at_high = value;
            if ((kept = std::min(kept, 0) - 1) < -1) at_low /= 2;
        }
    }
    return high;
}

// From each position the wait is one exponential time and then, unless the customer has hung up,
// the wait from the position in front.
Moments Wait::moments(double abandon) const {
    if (rates_.servers == 0 && abandon == 0) return {infinity, infinity};
    Moments conditional{0, 0};
    double counted = 1 - delayed_, mean = 0, spread = 0;
    for (Count ahead = 0; ahead <= most(); ++ahead) {
        const double step = 1 / (rates_.advance(ahead) + abandon);
        const double stays = rates_.advance(ahead) * step;
        conditional.variance =
            step * step +
            stays * (conditional.variance + abandon * step * conditional.mean * conditional.mean);
        conditional.mean = step + stays * conditional.mean;
        const double weight = chance(ahead);
        if (weight == 0) continue;
        const double gap = conditional.mean - mean;
        const double part = weight / (counted + weight);
        spread += weight * conditional.variance + gap * gap * counted * part;
        mean += gap * part;
        counted += weight;
    }
    return {mean, spread};
}

}  // namespace waitcast::laplace
