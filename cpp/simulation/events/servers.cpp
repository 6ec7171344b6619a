// How the servers of a `Centre` start and finish their customers.

#include "simulation/events/centre.hpp"

namespace waitcast::simulation {

// The server who holds fewest takes the customer: an idle one, unless the reserve forbids it.
[[gnu::flatten]] void Centre::start(Count r, const Customer& customer) {
    Route& route = routes_[r];
    Count id;
    if (groups[route.group].idle > route.reserve) [[likely]] {
        id = engage(r);
    } else {
        id = std::ranges::find_if_not(route.by_load, &std::vector<Count>::empty)->back();
        unlist_with_room(id);
        update_work(id);
    }
    assign(id, customer);
}

void Centre::assign(Count id, const Customer& customer) {
    const Route& route = routes_[servers_[id].route];
    const QueueState& queue = queues[route.queue];
    held_[id * most_held_ + servers_[id].load++] = customer;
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
        held_.resize(held_.size() + most_held_, Customer{0, 0, 0});
    }
    const Count id = unused_servers_.back();
    unused_servers_.pop_back();
    if (id == stale_server_) stale_server_ = -1;
    servers_[id] = {now, static_cast<std::int32_t>(route)};
    --groups[routes_[route].group].idle;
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
        update_work(id);
        std::swap(*std::ranges::min_element(held(id), {}, &Customer::work), held(id).back());
    }
    if (!queue.records.empty()) record_departure(route.queue, held(id).back(), now);
    --server.load;
    if (!on_duty) [[unlikely]] {
        queue.present -= rule_ == ShiftEnd::handoff;
        return continue_overtime(id);
    }
    --queue.present;
    group.busy.change(now, -queue.share);
    if (server.load == 0) {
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
    servers_[id].load = 0;
    unused_servers_.push_back(id);
    completions_.set(id, never);
}

void Centre::update_work(Count id) {
    Server& server = servers_[id];
    const QueueSetup& queue = *queues[routes_[server.route].queue].setup;
    const double done =
        queue.setup.timeline.work_between(server.since, now) / queue.slowdown[server.load - 1];
    for (Customer& customer : held(id)) customer.work = std::max(customer.work - done, 0.0);
    server.since = now;
}

// The server's work must be up to date.
void Centre::schedule_completion(Count id) {
    const Server& server = servers_[id];
    const QueueState& queue = queues[routes_[server.route].queue];
    double work = held(id).front().work;
    if (queue.concurrency > 1) work = std::ranges::min(held(id), {}, &Customer::work).work;
    work *= queue.setup->slowdown[server.load - 1];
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
    if (server.load == std::ssize(route.by_load)) return;
    std::vector<Count>& peers = route.by_load[server.load];
    server.place_in_load = static_cast<std::int32_t>(peers.size());
    peers.push_back(id);
    ++route.with_room;
    ++groups[route.group].with_room;
}

void Centre::unlist_with_room(Count id) {
    const Server& server = servers_[id];
    Route& route = routes_[server.route];
    if (server.load == std::ssize(route.by_load)) return;
    std::vector<Count>& peers = route.by_load[server.load];
    servers_[peers.back()].place_in_load = server.place_in_load;
    peers[server.place_in_load] = peers.back();
    peers.pop_back();
    --route.with_room;
    --groups[route.group].with_room;
}

}  // namespace waitcast::simulation
