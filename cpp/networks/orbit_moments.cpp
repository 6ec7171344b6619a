#include "networks/orbit_moments.hpp"

#include <algorithm>
#include <cmath>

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

// A row of (1 + length * (losses - generator)) x = value for a birth-and-death chain, as it is
// eliminated. Carrying what each column sums to avoids subtraction, and so cancellation.
struct Row {
    double birth = 0;  // times the length of the step, as are `death` and `loss`
    double value = 0;
    double inverse = 0;
    double kept = 0;  // the share of the pivot that is not `birth`

    void eliminate(const Row& below, double death, double loss) {
        const double rest = 1 + loss + death * below.kept;
        inverse = 1 / (rest + birth);
        kept = rest * inverse;
        value = (value + below.birth * below.value) * inverse;
    }

    void substitute(const Row& above, double death_above) {
        value += death_above * inverse * above.value;
    }
};

struct Stepped {
    std::vector<StateMoments> states;
    bool balanced;  // About as many redials reach the queue as leave the orbit.
};

// The step on the moments' present window, whose edges reflect. Redials reach the queue as the
// orbit of `guess` has them.
Stepped stepped(const OrbitMoments& moments, const std::vector<StateMoments>& guess,
                const Rates& rates, const Redialling& redialling, double length) {
    const auto size = static_cast<Count>(moments.states.size());
    const double retry = redialling.rate * length, fresh = rates.arrival * length;
    const auto death = [&](Count i) { return length * rates.departure(moments.first + i); };

    struct Rows {
        Row chance, poisson, orbit, pairs;
    };
    std::vector<Rows> rows(size + 2);  // with an empty one at each end
    // The mean orbit at this number, or else at the nearest known one; and the mean of the others
    // in it, as one member sees them.
    double orbit = 0, others = 0;
    const auto read = [&](const StateMoments& state) {
        if (state.chance < negligible) return false;
        orbit = state.orbit / state.chance;
        others = state.orbit > 0 ? state.pairs / state.orbit : 0;
        others = std::min(others, orbit + most_bunching * (1 + std::sqrt(orbit)));
        return true;
    };
    for (Count i = 0; i < size && !read(guess[i]);) ++i;
    for (Count i = 0; i < size; ++i) {
        read(guess[i]);
        const StateMoments& state = moments.states[i];
        const auto birth = [&](double callers) {
            return i + 1 < size ? fresh + retry * callers : 0;
        };
        rows[i + 1] = {{birth(orbit), state.chance},
                       {0, state.poisson},
                       {birth(others), state.orbit},
                       {birth(std::max(2 * others - orbit, 0.0)), state.pairs}};
        rows[i + 1].chance.eliminate(rows[i].chance, death(i), 0);
    }
    double stream = 0;
    for (Count i = size; i > 0; --i) {
        rows[i].chance.substitute(rows[i + 1].chance, death(i));
        stream += rows[i].chance.birth * rows[i].chance.value;
    }
    stream += (fresh + retry * orbit) * rows[size].chance.value;

    // Eliminates a row of the moment of this order, which those who join the orbit feed.
    const auto feed = [&](Count i, Row Rows::* moment, Row Rows::* lower, double order) {
        const Count n = moments.first + i;
        const bool full = n >= rates.capacity;
        const auto waiting_above = static_cast<double>(std::max<Count>(n + 1 - rates.servers, 0));
        const double lost = length * rates.abandon * waiting_above * (rows[i + 2].*lower).value +
                            (full ? fresh * (rows[i + 1].*lower).value : 0);
        const double leaving = full ? retry * (1 - redialling.probability) : retry;
        (rows[i + 1].*moment).value += order * redialling.probability * lost;
        (rows[i + 1].*moment).eliminate(rows[i].*moment, death(i), order * leaving);
    };
    for (Count i = 0; i < size; ++i) feed(i, &Rows::orbit, &Rows::chance, 1);
    for (Count i = size; i > 0; --i) rows[i].orbit.substitute(rows[i + 1].orbit, death(i));
    for (Count i = 0; i < size; ++i) {
        feed(i, &Rows::pairs, &Rows::orbit, 2);
        rows[i + 1].poisson.birth = i + 1 < size ? stream : 0;
        rows[i + 1].poisson.eliminate(rows[i].poisson, death(i), 0);
    }
    std::vector<StateMoments> result(size);
    double calls = fresh;
    for (Count i = size; i > 0; --i) {
        Rows& row = rows[i];
        row.pairs.substitute(rows[i + 1].pairs, death(i));
        row.poisson.substitute(rows[i + 1].poisson, death(i));
        result[i - 1] = {row.chance.value, row.poisson.value, row.orbit.value, row.pairs.value};
        calls += retry * row.orbit.value;
    }
    return {std::move(result), std::abs(calls - stream) <= imbalance * calls + negligible};
}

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
        Stepped next{states, false};
        bool low = false, high = false;
        for (int i = 0; i < most_guesses && !(next.balanced || low || high); ++i) {
            Monitor::poll();
            next = stepped(*this, next.states, rates, redialling, length);
            low = first > 0 && weight(next.states.front()) > at_edge;
            high = end() <= rates.capacity && weight(next.states.back()) > at_edge;
        }
        if (!low && !high) {
            states = std::move(next.states);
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
