// How the servers of a `Centre` start and finish their customers.

#include "simulation/events/centre.hpp"

namespace waitcast::simulation {

// The server who holds fewest takes the customer: an idle one, unless the reserve forbids it.
void Centre::start(Count r, const Customer& customer) {
    Route& route = routes_[r];
    Count id;
    if (groups[route.group].idle > route.reserve) [[likely]] {
        id = engage(r);
    } else {
        id = std::ranges::find_if_not(route.by_load, &std::vector<Count>::empty)->back();
        unlist_with_room(id);
        update_work(servers_[id]);
    }
    assign(id, customer);
}

void Centre::assign(Count id, const Customer& customer) {
    const Route& route = routes_[servers_[id].route];
    const QueueState& queue = queues[route.queue];
    servers_[id].held.push_back(customer);
    groups[route.group].busy.change(now, queue.share);
    if (queue.concurrency > 1) list_with_room(id);
    schedule_completion(id);
}

// Turns one of the group's idle servers into a `Server`.
Count Centre::engage(Count route) {
    if (unused_servers_.empty()) [[unlikely]] {
        if (std::ssize(servers_) == completions_.room()) completions_.double_room();
        unused_servers_.push_back(std::ssize(servers_));
        servers_.emplace_back();
    }
    const Count id = unused_servers_.back();
    unused_servers_.pop_back();
    if (id == stale_server_) stale_server_ = -1;
    GroupState& group = groups[routes_[route].group];
    Server& server = servers_[id];
    server.held.clear();
    server.since = now;
    server.route = route;
    server.on_duty = true;
    server.place_in_group = std::ssize(group.working);
    group.working.push_back(id);
    --group.idle;
    return id;
}

void Centre::complete(bool refill) {
    const Count id = completions_.first();
    now = std::max(now, completions_[id]);
    Server& server = servers_[id];
    const Route& route = routes_[server.route];
    QueueState& queue = queues[route.queue];
    GroupState& group = groups[route.group];
    const bool on_duty = server.on_duty;

    if (queue.concurrency > 1) {
        if (on_duty) unlist_with_room(id);
        update_work(server);
        std::swap(*std::ranges::min_element(server.held, {}, &Customer::work), server.held.back());
    }
    record_departure(route.queue, server.held.back(), now);
    server.held.pop_back();
    if (!on_duty) [[unlikely]] {
        queue.present -= rule_ == ShiftEnd::handoff;
        return continue_overtime(id);
    }
    --queue.present;
    group.busy.change(now, -queue.share);
    if (server.held.empty()) {
        unlist_working(id);
        ++group.idle;
        unused_servers_.push_back(id);
        stale_server_ = id;
    } else {
        list_with_room(id);
        schedule_completion(id);
    }
    if (refill) dispatch(group);
    if (stale_server_ >= 0) completions_.set(std::exchange(stale_server_, -1), never);
}

void Centre::release(Count id) {
    unused_servers_.push_back(id);
    completions_.set(id, never);
}

void Centre::update_work(Server& server) {
    const QueueSetup& queue = *queues[routes_[server.route].queue].setup;
    const double done = queue.setup.timeline.work_between(server.since, now) /
                        queue.slowdown[server.held.size() - 1];
    for (Customer& customer : server.held) customer.work = std::max(customer.work - done, 0.0);
    server.since = now;
}

// The server's work must be up to date.
void Centre::schedule_completion(Count id) {
    const Server& server = servers_[id];
    const QueueState& queue = queues[routes_[server.route].queue];
    double work = server.held.front().work;
    for (const Customer& customer : server.held) work = std::min(work, customer.work);
    work *= queue.setup->slowdown[server.held.size() - 1];
    double end = now + work * queue.service_time;
    if (end > queue.same_speed_until) {
        const Timeline& timeline = queue.setup->setup.timeline;
        end = std::max(now, timeline.time_of(timeline.work_by(now) + work));
    }
    completions_.set(id, end);
}

// These two do nothing for a server who is full.
void Centre::list_with_room(Count id) {
    Server& server = servers_[id];
    Route& route = routes_[server.route];
    if (server.held.size() == route.by_load.size()) return;
    std::vector<Count>& peers = route.by_load[server.held.size()];
    server.place_in_load = std::ssize(peers);
    peers.push_back(id);
    ++route.with_room;
    ++groups[route.group].with_room;
}

void Centre::unlist_with_room(Count id) {
    const Server& server = servers_[id];
    Route& route = routes_[server.route];
    if (server.held.size() == route.by_load.size()) return;
    std::vector<Count>& peers = route.by_load[server.held.size()];
    servers_[peers.back()].place_in_load = server.place_in_load;
    peers[server.place_in_load] = peers.back();
    peers.pop_back();
    --route.with_room;
    --groups[route.group].with_room;
}

void Centre::unlist_working(Count id) {
    const Server& server = servers_[id];
    std::vector<Count>& working = groups[routes_[server.route].group].working;
    servers_[working.back()].place_in_group = server.place_in_group;
    working[server.place_in_group] = working.back();
    working.pop_back();
}

}  // namespace waitcast::simulation
