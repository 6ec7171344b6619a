#include "papers/poisson/means.hpp"

#include <algorithm>
#include <cmath>

#include "papers/poisson/poisson.hpp"

namespace waitcast::poisson {
namespace {

struct Moments {
    double mean = 0;
    double square = 0;

    void add(double weight, const Moments& other) {
        mean += weight * other.mean;
        square += weight * other.square;
    }
};

using Range = std::pair<Count, Count>;

// Equation 16: the time to m completions.
Moments erlang(Count needed, double rate) {
    const auto m = static_cast<double>(needed);
    return {m / rate, m * (m + 1) / (rate * rate)};
}

// Equation 19. Its first term is in the form of Lemma 2's proof, which does not divide by s:
// of j completions in a stage, the m-th comes after m / (j + 1) of it on average.
ByNumber<Moments> step_back(const Stage& stage, const ByNumber<Moments>& next, Range range,
                            Budget& budget) {
    const auto [low, high] = range;
    if (high < low) return {};
    const Poisson done(stage.completions());
    const double length = stage.length;
    budget.spend(2 * static_cast<double>(high - low + 10) *
                 static_cast<double>(done.last() - done.first()));

    std::vector<Moments> from(done.last() - done.first() + 2);  // sums over j and all above it
    for (Count j = done.last(); j >= done.first(); --j) {
        const double share = done.exactly(j) / static_cast<double>(j + 1);
        from[j - done.first()] = from[j - done.first() + 1];
        from[j - done.first()].add(share, {1, 1 / static_cast<double>(j + 2)});
    }
    ByNumber<Moments> result{low, {}};
    for (Count n = low; n <= high; ++n) {
        const Count needed = n - stage.level + 1;
        Moments later;
        const Count most = std::min({done.last(), needed - 1, n - next.first});
        for (Count j = std::max(done.first(), n - next.last()); j <= most; ++j) {
            later.add(done.exactly(j), next[n - j]);
        }
        const Moments& ends =
            from[std::clamp(needed, done.first(), done.last() + 1) - done.first()];
        const double stays = done.at_most(needed - 1);
        const auto m = static_cast<double>(needed);
        result.values.push_back(
            {length * (m * ends.mean + stays) + later.mean,
             length * (length * (m * (m + 1) * ends.square + stays) + 2 * later.mean) +
                 later.square});
    }
    return result;
}

// The last stage lasts for ever. It has a server, or else the wait is sure to be over by then.
Moments recursion(const std::vector<Stage>& stages, const Customer& customer, Budget& budget) {
    const auto ranges = likely_numbers(stages, customer);
    const Stage& last = stages.back();
    ByNumber<Moments> moments{ranges.back().first, {}};
    for (Count n = moments.first; n <= ranges.back().second; ++n) {
        moments.values.push_back(erlang(n - last.level + 1, last.throughput));
    }
    for (std::size_t i = stages.size() - 1; i-- > 0;) {
        moments = step_back(stages[i], moments, ranges[i], budget);
    }
    Moments total;
    for (Count n = moments.first; n <= moments.last(); ++n) {
        total.add(customer.states[{0, n}], moments[n]);
    }
    return total;
}

// Equation 21's h(T), and its like for the square: what one server at this speed leaves beyond T.
Moments beyond(const Customer& customer, double lookahead, double service) {
    const matrix::Box& box = customer.states.box;
    if (fewest_likely(service * lookahead) > static_cast<double>(box.high.present + 1)) return {};
    const Poisson done(service * lookahead);
    Moments total;
    for (Count n = box.low.present; n <= box.high.present; ++n) {
        const Moments whole = erlang(n, service);
        const double waiting = lookahead * done.at_most(n - 1);
        total.add(customer.states[{0, n}],
                  {whole.mean * done.at_most(n) - waiting,
                   whole.square * done.at_most(n + 1) - lookahead * waiting});
    }
    return total;
}

}  // namespace

std::pair<double, double> mean_and_variance(const Schedule& schedule, const Customer& customer) {
    if (schedule.unstaffed()) return {infinity, infinity};
    if (customer.states.empty()) return {0, 0};
    Budget budget;
    const auto [mean, square] =
        recursion(stages(schedule, customer, infinity, false, budget).list, customer, budget);
    return {mean, std::max(square - mean * mean, 0.0)};
}

std::pair<double, double> truncated(const Schedule& schedule, const Customer& customer,
                                    double lookahead, double slowest_service, Bound bound) {
    if (customer.states.empty()) return {0, 0};
    Budget budget;
    auto [list, outlast_wait] = stages(schedule, customer, lookahead, false, budget);
    if (!outlast_wait) {
        // The one server takes the place of a change at that very time.
        if (list.size() > 1 && list.back().length < 1e-12 * lookahead) list.pop_back();
        const bool finish = schedule.model().shift_end == ShiftEnd::finish;
        list.push_back({finish ? list.back().level : 1, slowest_service, infinity});
    }
    const Moments upper = recursion(list, customer, budget);
    const Moments error = beyond(customer, lookahead, slowest_service);
    const Moments lower{std::max(upper.mean - error.mean, 0.0), upper.square - error.square};
    if (bound == Bound::upper) return {upper.mean, upper.square - lower.mean * lower.mean};
    return {lower.mean, std::max(lower.square - upper.mean * upper.mean, 0.0)};
}

}  // namespace waitcast::poisson
