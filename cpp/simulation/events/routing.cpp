// How a `Centre` takes customers in, and chooses among those who wait.

#include "simulation/events/centre.hpp"

namespace waitcast::simulation {

Centre::Centre(const SystemSetup& setup, const BinEdges& bin_edges, Observer observer)
    : queues(setup.queues.size(), QueueState(bin_edges)),
      groups(setup.groups.size()),
      setup_(setup),
      observer_(std::move(observer)),
      rule_(setup.shared().schedule.model().shift_end),
      rounding_(setup.shared().rounding),
      priority_(queues.size()) {
    for (std::size_t q = 0; q < queues.size(); ++q) {
        QueueState& queue = queues[q];
        const QueueSetup& given = setup.queues[q];
        queue.setup = &given;
        queue.concurrency = given.concurrency();
        most_held_ = std::max(most_held_, queue.concurrency);
        queue.share = 1 / static_cast<double>(queue.concurrency);
        queue.capacity = given.model().capacity;
        queue.timed_hang_ups = queue.capacity != unlimited || given.redial_probability > 0;
    }
    for (Count g = 0; g < std::ssize(groups); ++g) {
        groups[g].first_route = std::ssize(routes_);
        for (const Skill& skill : setup.groups[g].skills) {
            queues[skill.queue].routes.push_back(std::ssize(routes_));
            routes_.push_back({g, skill.queue, skill.level});
            routes_.back().by_load.resize(queues[skill.queue].concurrency);
        }
        groups[g].end_route = std::ssize(routes_);
    }
}

void Centre::open(double time, std::uint64_t seed, Count replication) {
    now = time;
    unsettled = cut_short = in_lines_ = displaced_ = 0;
    shift_ends_ = Random(seed, replication, shift_ends);
    redial_seed_ = Random(seed, replication, redials).bits();
    for (QueueState& queue : queues) {
        queue.line.clear();
        queue.displaced.clear();
        queue.integrals.clear();
        queue.present = queue.orbit = 0;
        queue.last_wait_end = queue.emptied = time;
        queue.longest_backlog = queue.longest_redialling = 0;
    }
    for (GroupState& group : groups) {
        group.busy = group.overtime = {};
        group.on_duty = group.idle = group.with_room = 0;
    }
    for (Route& route : routes_) {
        route.with_room = 0;
        for (auto& servers : route.by_load) servers.clear();
    }
    std::ranges::fill(priority_, infinity);
    std::ranges::fill(servers_, Server{});
    unused_servers_.clear();
    for (Count id = std::ssize(servers_) - 1; id >= 0; --id) unused_servers_.push_back(id);
    completions_.reset(completions_.room(), never);
    timers_ = {};
    orbit_.clear();
    unused_orbit_.clear();
}

void Centre::place(Count q, const Customer& customer) {
    ++queues[q].present;
    join_line(q, customer);
}

[[gnu::flatten]] void Centre::arrive(Count q, const Customer& customer) {
    QueueState& queue = queues[q];
    unsettled += (customer.cell != Customer::none) + (customer.record != Customer::none);
    if (queue.present >= queue.capacity) [[unlikely]] {
        queue.emptied = now;
        settle(q, customer, {0, customer.patience, true, false});
        record_departure(q, customer, customer.arrival);
        if (customer.real) lose(q, customer);
        return;
    }
    queue.present += customer.real;
    if (queue.line.empty()) {
        queue.emptied = now;
        for (const Count route : queue.routes) {
            if (!can_start(routes_[route])) continue;
            settle(q, customer, {0, customer.patience, false, true});
            if (customer.real) start(route, customer);
            return;
        }
    }
    join_line(q, customer);
}

void Centre::join_line(Count q, const Customer& customer) {
    QueueState& queue = queues[q];
    const Count ticket = queue.line.push(customer);
    ++in_lines_;
    if (queue.line.size() == 1) update_priority(q);
    queue.longest_backlog = std::max(queue.longest_backlog, now - queue.emptied);
    if (queue.timed_hang_ups && customer.real && customer.patience < infinity) {
        timers_.push({customer.arrival + customer.patience, Timer::hang_up, q, ticket});
    }
}

void Centre::update_priority(Count q) {
    QueueState& queue = queues[q];
    priority_[q] =
        queue.line.empty() ? infinity : queue.line.front().arrival - queue.setup->head_start;
}

// The group takes customers for as long as it has room for any who wait.
[[gnu::flatten]] void Centre::dispatch(GroupState& group) {
    while (displaced_ > 0 && take_displaced(group)) {
    }
    while (in_lines_ > 0) {
        Count best = -1;
        double earliest = infinity;
        for (Count r = group.first_route; r < group.end_route; ++r) {
            const Route& route = routes_[r];
            if (best >= 0 && route.level != routes_[best].level) break;
            if (priority_[route.queue] < earliest && can_start(route)) {
                best = r;
                earliest = priority_[route.queue];
            }
        }
        if (best < 0) return;
        take_from_line(best);
        if (group.idle == 0 && group.with_room == 0) return;
    }
}

void Centre::take_from_line(Count route) {
    const Count q = routes_[route].queue;
    QueueState& queue = queues[q];
    Customer& customer = queue.line.front();
    const double wait = now - customer.arrival > rounding_ ? now - customer.arrival : 0;
    const bool answered = wait <= customer.patience + rounding_;
    leave_line(q, customer, {wait, customer.patience, false, answered});
    if (answered && customer.real) {
        if (opening_) customer.work = queue.setup->setup.service.draw_remainder(shift_ends_);
        start(route, customer);
    }
    queue.line.pop();
    --in_lines_;
    update_priority(q);
}

void Centre::leave_line(Count q, const Customer& customer, const Visit& visit) {
    settle(q, customer, visit);
    const double exit = customer.arrival + visit.wait();
    if (!visit.answered) record_departure(q, customer, exit);
    if (!customer.real) return;
    count_wait(queues[q], customer.arrival, exit);
    queues[q].present -= !visit.answered;
}

void Centre::settle(Count q, const Customer& customer, const Visit& visit) {
    if (customer.record != Customer::none) queues[q].records[customer.record].set(visit);
    if (customer.cell == Customer::none) return;
    observer_(customer.cell, visit);
    --unsettled;
}

Centre::Timer Centre::pop_timer() {
    const Timer timer = timers_.top();
    timers_.pop();
    return timer;
}

void Centre::hang_up(const Timer& timer) {
    const Count q = timer.queue;
    QueueState& queue = queues[q];
    if (timer.kind == Timer::displaced_hang_up) return abandon_displaced(q, timer.ticket);
    if (!queue.line.holds(timer.ticket)) return;
    Customer& customer = queue.line[timer.ticket];
    customer.real = false;
    count_wait(queue, customer.arrival, timer.time);
    --queue.present;
    lose(q, customer);
}

// A caller's redials come from a stream of their own, so they are the same in every plan.
void Centre::lose(Count q, const Customer& customer) {
    const QueueSetup& given = *queues[q].setup;
    if (given.redial_probability == 0) return;
    Random random(redial_seed_, customer.identity, q);
    if (random.uniform() >= given.redial_probability) return;
    Customer again{now + given.redial_time * random.exponential(), customer.work,
                   given.setup.patience.draw_patience(random, given.mean_patience()),
                   customer.first_call, random.bits()};
    if (unused_orbit_.empty()) {
        if (std::ssize(orbit_) > 4 * max_count) refuse_long_queue();
        unused_orbit_.push_back(std::ssize(orbit_));
        orbit_.push_back(again);
    }
    orbit_[unused_orbit_.back()] = again;
    timers_.push({again.arrival, Timer::redial, q, unused_orbit_.back()});
    unused_orbit_.pop_back();
    ++queues[q].orbit;
}

Customer Centre::redialler(const Timer& timer) {
    QueueState& queue = queues[timer.queue];
    const Customer& customer = orbit_[timer.ticket];
    unused_orbit_.push_back(timer.ticket);
    --queue.orbit;
    queue.longest_redialling = std::max(queue.longest_redialling, now - customer.first_call);
    return customer;
}

void Centre::close() {
    for (Count q = 0; q < std::ssize(queues); ++q) {
        QueueState& queue = queues[q];
        for (const auto& [ticket, displaced] : queue.displaced) {
            if (rule_ == ShiftEnd::preempt) count_wait(queue, displaced.since, now);
        }
        const bool staffed = queue.line.empty() || setup_.staffed(q);
        for (; !queue.line.empty(); queue.line.pop()) {
            const Customer& customer = queue.line.front();
            const double wait = staffed ? now - customer.arrival : infinity;
            cut_short += staffed && customer.cell != Customer::none;
            leave_line(q, customer, {wait, customer.patience, false, wait < customer.patience});
        }
        queue.integrals.close();
    }
}

}  // namespace waitcast::simulation
