#include "papers/matrix/customers.hpp"

#include <algorithm>
#include <numeric>

#include "papers/matrix/chain.hpp"
#include "papers/matrix/queue.hpp"

namespace waitcast::matrix {
namespace {

Customer admitted(const Schedule& schedule, double time, const Chances& queue) {
    const Count k = schedule.interval_at(time);
    const Rates rates = schedule.rates(k);
    State worst{0, rates.capacity - 1};
    if (time == 0 && schedule.start().kind == Start::observed) {
        worst.present = std::min(worst.present, schedule.start().present);
    }
    Chances met =
        queue.only([&](State state) { return state.displaced + state.present < rates.capacity; });
    if (met.empty()) met = Chances::certain(worst);  // Whoever does get in takes the last place.
    met.scale(1 / met.sum());
    return {time, k, met.only([&](State state) { return state.present >= rates.servers; }), worst};
}

}  // namespace

Customer observed_customer(const Schedule& schedule, double time, Count ahead, Count displaced) {
    const Count k = schedule.interval_at(time);
    State state{displaced, schedule.servers(k) + ahead};
    if (!schedule.model().counts_displaced()) state = {0, state.present + displaced};
    return {time, k, Chances::certain(state), state};
}

std::vector<Customer> unobserved_customers(const Schedule& schedule,
                                           std::span<const double> times) {
    if (times.empty()) return {};
    std::vector<std::size_t> by_time(times.size());
    std::iota(by_time.begin(), by_time.end(), std::size_t{0});
    std::ranges::sort(by_time, {}, [&](std::size_t i) { return times[i]; });
    QueueWalk queue(schedule, times[by_time.back()]);
    std::vector<Customer> customers(times.size());
    for (std::size_t i : by_time) customers[i] = admitted(schedule, times[i], queue.at(times[i]));
    return customers;
}

double longest_wait(const Schedule& schedule, const Customer& customer) {
    State state = customer.worst;
    Count k = customer.interval;
    if (state.present < schedule.servers(k)) return 0;
    if (state.present >= unlimited - 1) return infinity;
    // Only leavers under `finish` take anyone away. Without that, no period gains on the first.
    for (Count gained = k; k - gained <= schedule.intervals();) {
        Monitor::poll();
        if ((k = schedule.next_change(k, infinity)) == Schedule::none) break;
        const State next = after_change(state, schedule.model(), schedule.change(k));
        if (next.present < schedule.servers(k)) return schedule.edge(k) - customer.time;
        if (next.displaced + next.present < state.displaced + state.present) gained = k;
        state = next;
    }
    return infinity;
}

}  // namespace waitcast::matrix
