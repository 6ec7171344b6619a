#include "papers/matrix/queue.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "model/no_regime.hpp"
#include "papers/matrix/chain.hpp"
#include "papers/matrix/exponential.hpp"

namespace waitcast::matrix {
namespace {

// A low estimate: the distribution is at least as wide as a Poisson one that nobody waits in.
double least_work(const Schedule& schedule, double until) {
    double work = 0;
    for (Count k = 0; k < schedule.intervals() && schedule.edge(k) < until; ++k) {
        const Rates rates = schedule.rates(k);
        const double length = std::min(schedule.length(k), until - schedule.edge(k));
        const double arrivals = rates.arrival * length;
        const double load = rates.arrival / std::max(rates.service, rates.abandon);
        const double mean = std::min(load, arrivals);
        const bool capped = mean > static_cast<double>(rates.capacity);
        const double size = capped ? 1 : 1 + 18 * std::sqrt(mean);
        work += std::min(series_work(size, 2 * arrivals), dense_work(size, arrivals));
    }
    return work;
}

}  // namespace

QueueWalk::QueueWalk(const Schedule& schedule, double until)
    : schedule_(schedule), chances_(Chances::certain({0, schedule.start().present})) {
    const double horizon = schedule.edge(schedule.intervals());
    const double settling = schedule.periodic() ? 2 * least_work(schedule, horizon) : 0;
    budget_.foresee(settling + least_work(schedule, until));
    if (schedule.start().kind == Start::steady) start_steady();
    if (schedule.periodic()) start_periodic();
}

const Chances& QueueWalk::at(double time) {
    const auto pass_until = [&](double end) {
        pass_queue(chances_, schedule_.rates(k_), end - now_, budget_);
        now_ = std::max(now_, end);
    };
    for (const Count last = schedule_.interval_at(time); k_ < last;) {
        pass_until(schedule_.edge(k_ + 1));
        chances_ = change_queue(chances_, schedule_.model(), schedule_.change(++k_));
    }
    pass_until(time);
    return chances_;
}

// The balance equations, outwards from the mode.
void QueueWalk::start_steady() {
    const Rates rates = schedule_.rates(0);
    if (rates.arrival == 0) return;
    if (rates.abandon == 0 && rates.capacity == unlimited && rates.arrival >= rates.throughput()) {
        refuse_steady_start();
    }
    Count low = 0;
    while (low < rates.capacity && rates.departure(low + 1) < rates.arrival) {
        if (++low > Budget::most_states) Budget::refuse();
    }
    std::deque<double> weights{1};
    for (Count n = low + 1; n <= rates.capacity && weights.back() > Chances::negligible; ++n) {
        if (n - low > Budget::most_states) Budget::refuse();
        weights.push_back(weights.back() * rates.arrival / rates.departure(n));
    }
    for (; low > 0 && weights.front() > Chances::negligible; --low) {
        weights.push_front(weights.front() * rates.departure(low) / rates.arrival);
    }
    chances_ = Chances({{0, low}, {0, low + static_cast<Count>(weights.size()) - 1}});
    std::ranges::copy(weights, chances_.values.begin());
    chances_.scale(1 / chances_.sum());
}

// Runs twice as many periods each round. A queue that is only slow moves further in each round,
// and one that has settled moves less.
void QueueWalk::start_periodic() {
    double moved_before = 0;
    for (Count periods = 1, done = 0;; done += periods, periods = done) {
        const Chances before = chances_;
        for (Count k = 0; k < periods * schedule_.intervals(); ++k) {
            pass_queue(chances_, schedule_.rates(k), schedule_.length(k), budget_);
            chances_ = change_queue(chances_, schedule_.model(), schedule_.change(k + 1));
        }
        chances_.scale(1 / chances_.sum());
        const double moved = chances_.distance(before);
        if (moved < 1e-9 && moved <= moved_before / 10) return;
        moved_before = std::max(moved_before, moved);
    }
}

}  // namespace waitcast::matrix
