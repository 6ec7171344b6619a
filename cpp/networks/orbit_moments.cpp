#include "networks/orbit_moments.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "model/errors.hpp"
#include "model/monitor.hpp"

namespace waitcast::networks {
namespace {

constexpr double negligible = 1e-12;  // a chance that is dropped
constexpr double at_edge = 1e-9;      // the most that may reach an edge of the window
constexpr double imbalance = 3e-3;    // of the calls in a step
constexpr int most_guesses = 12;
// A long step smears the orbit as well as the queue, which unchecked would feed on itself.
constexpr double most_bunching = 2;

// Solves (1 + length * (losses - generator)) x = values for a birth-and-death chain, whose rates
// are given times the length.
class Chain {
public:
    // Eliminates each row in turn: `row(i)` gives its birth rate, its loss rate and its value.
    // Carrying what each column sums to avoids subtraction, and so cancellation. That sum is kept
    // as a fraction, so that no row waits for the division of the one before.
    void eliminate(std::span<const double> deaths, auto&& row) {
        rows_.resize(deaths.size());
        double kept = 0, whole = 1, inflow = 0;
        for (Count i = 0; i < std::ssize(deaths); ++i) {
            const auto [birth, loss, value] = row(i);
            const double before = whole;
            kept = (1 + loss) * before + deaths[i] * kept;
            whole = kept + birth * before;
            const double inverse = before / whole;
            rows_[i] = {inverse, (value + inflow) * inverse};
            inflow = birth * rows_[i].value;
            if (whole > 1e150) kept /= std::exchange(whole, 1);
        }
    }

    void substitute(std::span<const double> deaths) {
        double above = rows_.back().value;
        for (Count i = std::ssize(deaths) - 1; i > 0; --i) {
            above = rows_[i - 1].value += deaths[i] * rows_[i - 1].inverse * above;
        }
    }

    double operator[](Count i) const { return rows_[i].value; }

private:
    struct Row {
        double inverse, value;
    };
    std::vector<Row> rows_;
};

// The step on the moments' present window, whose edges reflect.
class Step {
public:
    Step(const OrbitMoments& moments, const Rates& rates, const Redialling& redialling,
         double length)
        : moments_(moments),
          rates_(rates),
          probability_(redialling.probability),
          retry_(redialling.rate * length),
          fresh_(rates.arrival * length),
          abandon_(rates.abandon * length),
          size_(std::ssize(moments.states)),
          deaths_(size_),
          orbits_(size_) {
        for (Count i = 0; i < size_; ++i) deaths_[i] = length * rates.departure(moments.first + i);
    }

    // Replaces the guess by the moments after the step, if redials reach the queue as the guess's
    // orbit has them. Returns whether about as many then reach it as leave the orbit.
    bool improve(std::vector<StateMoments>& guess) {
        read_orbits(guess);
        const std::vector<StateMoments>& before = moments_.states;
        solve(chance_, [&](Count i) {
            return std::array{birth(i, orbits_[i].mean), 0.0, before[i].chance};
        });
        double stream = 0;
        for (Count i = 0; i < size_; ++i) stream += calls(orbits_[i].mean) * chance_[i];
        solve(orbit_,
              [&](Count i) { return fed_row(i, 1, orbits_[i].others, before[i].orbit, chance_); });
        solve(pairs_, [&](Count i) {
            const double callers = std::max(2 * orbits_[i].others - orbits_[i].mean, 0.0);
            return fed_row(i, 2, callers, before[i].pairs, orbit_);
        });
        solve(poisson_, [&](Count i) {
            return std::array{i + 1 < size_ ? stream : 0, 0.0, before[i].poisson};
        });
        double in_orbit = 0;
        for (Count i = 0; i < size_; ++i) {
            guess[i] = {chance_[i], poisson_[i], orbit_[i], pairs_[i]};
            in_orbit += orbit_[i];
        }
        return std::abs(calls(in_orbit) - stream) <= imbalance * calls(in_orbit) + negligible;
    }

private:
    struct Orbit {
        double mean = 0;
        double others = 0;  // the mean of the others in it, as one member sees them
    };

    // At each number in the system, or else at the nearest at which it is known.
    void read_orbits(const std::vector<StateMoments>& guess) {
        Orbit orbit;
        const auto read = [&](const StateMoments& state) {
            if (state.chance < negligible) return false;
            orbit.mean = state.orbit / state.chance;
            orbit.others = state.orbit > 0 ? state.pairs / state.orbit : 0;
            // The cap is seldom near, and its root is slow.
            const double excess = (orbit.others - orbit.mean) / most_bunching - 1;
            if (excess > 0 && excess * excess > orbit.mean) {
                orbit.others = orbit.mean + most_bunching * (1 + std::sqrt(orbit.mean));
            }
            return true;
        };
        for (Count i = 0; i < size_ && !read(guess[i]);) ++i;
        for (Count i = 0; i < size_; ++i) {
            read(guess[i]);
            orbits_[i] = orbit;
        }
    }

    double calls(double in_orbit) const { return fresh_ + retry_ * in_orbit; }
    double birth(Count i, double in_orbit) const { return i + 1 < size_ ? calls(in_orbit) : 0; }

    // A row of the orbit's moment of this order, which those who join the orbit feed.
    std::array<double, 3> fed_row(Count i, double order, double in_orbit, double before,
                                  const Chain& lower) const {
        const Count n = moments_.first + i;
        const bool full = n >= rates_.capacity;
        double lost = full ? fresh_ * lower[i] : 0;
        if (n >= rates_.servers && i + 1 < size_) {
            lost += abandon_ * static_cast<double>(n + 1 - rates_.servers) * lower[i + 1];
        }
        const double leaving = full ? retry_ * (1 - probability_) : retry_;
        return {birth(i, in_orbit), order * leaving, before + order * probability_ * lost};
    }

    void solve(Chain& chain, auto&& row) const {
        chain.eliminate(deaths_, row);
        chain.substitute(deaths_);
    }

    const OrbitMoments& moments_;
    const Rates& rates_;
    double probability_;
    double retry_, fresh_, abandon_;  // rates, times the length
    Count size_;
    std::vector<double> deaths_;
    std::vector<Orbit> orbits_;
    Chain chance_, poisson_, orbit_, pairs_;
};

double weight(const StateMoments& state) { return state.chance + state.poisson; }

}  // namespace

double OrbitMoments::mean_present() const {
    double mean = 0;
    for (Count n = first; n < end(); ++n) mean += static_cast<double>(n) * states[n - first].chance;
    return mean;
}

double OrbitMoments::mean_orbit() const {
    double mean = 0;
    for (const StateMoments& state : states) mean += state.orbit;
    return mean;
}

void OrbitMoments::step(const Rates& rates, const Redialling& redialling, double length) {
    const double at_least =
        rates.arrival * length / (1 + length * std::max(rates.service, rates.abandon));
    const bool too_many = at_least > max_count && rates.capacity > max_count;
    Count below = 4, above = 4;
    while (true) {
        cover(std::max<Count>(first - below, 0), std::min(end() + above, rates.capacity + 1));
        if (too_many || end() > 4 * max_count) {
            throw LimitError(
                "queue-too-long",
                "With redials the queue would pass the limit of 1,000,000 {#customers}. Add "
                "{#servers}, or check the units of the arrival rate and the patience.");
        }
        Step step(*this, rates, redialling, length);
        std::vector<StateMoments> next = states;
        bool balanced = false, low = false, high = false;
        for (int i = 0; i < most_guesses && !(balanced || low || high); ++i) {
            Monitor::poll();
            balanced = step.improve(next);
            low = first > 0 && weight(next.front()) > at_edge;
            high = end() <= rates.capacity && weight(next.back()) > at_edge;
        }
        if (!low && !high) {
            states = std::move(next);
            return trim();
        }
        const auto more = static_cast<Count>(states.size()) / 2 + 8;
        below = low ? more : 0;
        above = high ? more : 0;
    }
}

void OrbitMoments::finish(const Change& change) {
    if (change.leaving == 0) return;
    OrbitMoments after{std::max<Count>(first - change.leaving, 0), {}};
    after.cover(after.first, end());
    for (Count n = first; n < end(); ++n) {
        const Count busy = std::min(n, change.before);
        // With a roster the number is random, and only its mean is kept.
        const double gone =
            change.rostered
                ? static_cast<double>(busy * change.leaving) / static_cast<double>(change.before)
                : static_cast<double>(std::max<Count>(busy - change.after, 0));
        const auto whole = static_cast<Count>(gone);
        const auto move = [&](Count to, double share) {
            if (share > 0) after.states[to - after.first].add(states[n - first], share);
        };
        const double part = gone - static_cast<double>(whole);
        move(n - whole, 1 - part);
        move(n - whole - 1, part);
    }
    *this = std::move(after);
}

void OrbitMoments::add(const OrbitMoments& other, double weight) {
    cover(std::min(first, other.first), std::max(end(), other.end()));
    StateMoments* target = states.data() + (other.first - first);
    for (const StateMoments& state : other.states) (target++)->add(state, weight);
}

void OrbitMoments::cover(Count low, Count high) {
    states.insert(states.begin(), first - low, StateMoments{});
    first = low;
    states.resize(high - low);
}

void OrbitMoments::trim() {
    const auto matters = [](const StateMoments& state) { return weight(state) > negligible; };
    while (states.size() > 1 && !matters(states.back())) states.pop_back();
    const auto kept = std::find_if(states.begin(), states.end() - 1, matters);
    first += kept - states.begin();
    states.erase(states.begin(), kept);
}

}  // namespace waitcast::networks
