// What a `Centre` does when its staffing changes.

#include <algorithm>

#include "simulation/events/centre.hpp"

namespace waitcast::simulation {

void Centre::enter_interval(Count k, double end, bool changing) {
    // A service that ends with the interval frees its server for the change, not for a customer.
    while (next_completion() <= now + rounding_) complete(false);
    for (QueueState& queue : queues) {
        const Setup& given = queue.setup->setup;
        queue.service_time = 1 / given.schedule.rates(k).service;
        queue.same_speed_until = given.timeline.one_speed() ? infinity : end;
    }
    for (Count g = 0; g < std::ssize(groups); ++g) {
        GroupState& group = groups[g];
        const Change change = setup_.change(g, k);
        change_staffing(group, changing ? change : Change{0, change.after, 0, false});
        for (Count r = group.first_route; r < group.end_route; ++r) {
            const Count asked = setup_.groups[g].skills[r - group.first_route].reserve;
            routes_[r].reserve = std::max<Count>(std::min(asked, group.on_duty - 1), 0);
        }
    }
    opening_ = !changing;
    for (GroupState& group : groups) dispatch(group);
    opening_ = false;
}

void Centre::change_staffing(GroupState& group, const Change& change) {
    const Count idle_leavers = change.rostered ? 0 : std::min(change.leaving, group.idle);
    group.idle -= idle_leavers;
    for (Count i = idle_leavers; i < change.leaving; ++i) {
        if (!change.rostered && group.with_room > 0) {
            dismiss(least_loaded(group));
            continue;
        }
        if (shift_ends_.below(group.on_duty - i) < group.idle) {
            --group.idle;
        } else {
            dismiss(random_busy_server(group));
        }
    }
    group.idle += change.joining();
    group.on_duty = change.after;
}

// Of the group's servers who have room for another chat. There must be one.
Count Centre::least_loaded(const GroupState& group) const {
    for (std::size_t load = 1;; ++load) {
        for (Count r = group.first_route; r < group.end_route; ++r) {
            const auto& by_load = routes_[r].by_load;
            if (load < by_load.size() && !by_load[load].empty()) return by_load[load].back();
        }
    }
}

// By trial among all servers, which costs less than keeping a list for each group at every event.
Count Centre::random_busy_server(const GroupState& group) {
    while (true) {
        const Count id = shift_ends_.below(std::ssize(servers_));
        const Server& server = servers_[id];
        const bool in_group = server.route >= group.first_route && server.route < group.end_route;
        if (in_group && server.load > 0 && server.on_duty) return id;
    }
}

void Centre::dismiss(Count id) {
    Server& server = servers_[id];
    const Route& route = routes_[server.route];
    QueueState& queue = queues[route.queue];
    GroupState& group = groups[route.group];
    unlist_with_room(id);
    server.on_duty = false;
    group.busy.change(now, -queue.share * static_cast<double>(server.load));
    if (rule_ == ShiftEnd::preempt) {
        update_work(id);
        for (const Customer& customer : held(id)) preempt(route.queue, customer);
        return release(id);
    }
    group.overtime.change(now, 1);
    if (rule_ == ShiftEnd::finish) {
        queue.present -= server.load;
    } else {
        server.relief_ticket = next_ticket_++;
        queue.displaced.insert({server.relief_ticket, {held(id).front(), now, id}});
        ++displaced_;
    }
}

// After a server in overtime has lost a customer. Its work must be up to date.
void Centre::continue_overtime(Count id) {
    const Server& server = servers_[id];
    if (server.load > 0) return schedule_completion(id);
    const Route& route = routes_[server.route];
    groups[route.group].overtime.change(now, -1);
    if (rule_ == ShiftEnd::handoff) {
        queues[route.queue].displaced.erase(server.relief_ticket);
        --displaced_;
    }
    release(id);
}

void Centre::preempt(Count q, const Customer& customer) {
    QueueState& queue = queues[q];
    const Count ticket = next_ticket_++;
    queue.displaced.insert({ticket, {customer, now, -1}});
    ++displaced_;
    if (customer.record != Customer::none) ++queue.records[customer.record].preemptions;
    const double patience = queue.setup->setup.preempted_patience.draw_patience(
        shift_ends_, 1 / queue.setup->model().preempted_abandon_rate);
    if (patience < infinity) timers_.push({now + patience, Timer::displaced_hang_up, q, ticket});
}

void Centre::abandon_displaced(Count q, Count ticket) {
    QueueState& queue = queues[q];
    const auto entry = queue.displaced.extract(ticket);
    if (entry.empty()) return;
    const Customer& customer = entry.mapped().customer;
    --displaced_;
    --queue.present;
    count_wait(queue, entry.mapped().since, now);
    queue.integrals.interrupted_abandonment(now);
    if (customer.record != Customer::none) {
        queue.records[customer.record].outcome = Outcome::interrupted;
    }
    record_departure(q, customer, now);
    lose(q, customer);
}

// A service that has begun comes before any that has not, whatever their levels.
bool Centre::take_displaced(const GroupState& group) {
    for (Count r = group.first_route; r < group.end_route; ++r) {
        if (queues[routes_[r].queue].displaced.empty() || !can_start(routes_[r])) continue;
        rule_ == ShiftEnd::handoff ? relieve(r) : resume(r);
        return true;
    }
    return false;
}

// Takes a customer over from whoever has been in overtime longest.
void Centre::relieve(Count route) {
    const Count id = queues[routes_[route].queue].displaced.begin()->second.server;
    update_work(id);
    const Customer customer = held(id).back();
    --servers_[id].load;
    continue_overtime(id);
    start(route, customer);
}

// The head of the queue is whoever was pre-empted last.
void Centre::resume(Count route) {
    QueueState& queue = queues[routes_[route].queue];
    const auto entry = queue.displaced.extract(std::prev(queue.displaced.end()));
    --displaced_;
    count_wait(queue, entry.mapped().since, now);
    start(route, entry.mapped().customer);
}

}  // namespace waitcast::simulation
