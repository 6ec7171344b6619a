// How a `Centre` is made to agree with what an arrival was seen to find.

#include "simulation/events/centre.hpp"

namespace waitcast::simulation {

void Centre::saturate(Count q, Count k, Count ahead, Count displaced, Random& random) {
    const auto in_service = [&](Count route) {
        const Count queue = routes_[route].queue;
        ++queues[queue].present;
        return Customer{now, queues[queue].setup->setup.service.draw_remainder(random), infinity};
    };
    for (const Count route : queues[q].routes) {
        const GroupState& group = groups[routes_[route].group];
        for (Count r = group.first_route; r < group.end_route; ++r) {
            if (routes_[r].level <= routes_[route].level) clear_line(routes_[r].queue);
        }
        while (can_start(routes_[route])) {
            const Count chosen = route_by_load(group, k, route, random);
            start(chosen, in_service(chosen));
        }
    }
    for (Count i = 0; i < displaced; ++i) {
        const Count route = queues[q].routes.front();
        ++groups[routes_[route].group].idle;
        const Count id = engage(route);
        assign(id, in_service(route));
        dismiss(id);
    }
    const QueueSetup& given = *queues[q].setup;
    for (Count i = 0; i < ahead; ++i) {
        const double work = given.setup.service.draw(random);
        // Those who balk are gone, so they are not among the observed.
        double patience = 0;
        while (patience == 0) {
            patience = given.setup.patience.draw_patience(random, given.mean_patience());
        }
        place(q, {now, work, patience, now, random.bits()});
    }
}

void Centre::clear_line(Count q) {
    QueueState& queue = queues[q];
    for (; !queue.line.empty(); queue.line.pop(), --in_lines_)
        queue.present -= queue.line.front().real;
    update_priority(q);
}

// One of the skills that the group could start, in proportion to its queue's load in interval k.
Count Centre::route_by_load(const GroupState& group, Count k, Count otherwise,
                            Random& random) const {
    Count chosen = otherwise;
    double total = 0;
    for (Count r = group.first_route; r < group.end_route; ++r) {
        const QueueState& queue = queues[routes_[r].queue];
        const double load = queue.setup->model().arrival_rate[k] * queue.service_time *
                            queue.setup->slowdown.back() * queue.share;
        if (!can_start(routes_[r]) || queue.present >= queue.capacity) continue;
        total += load;
        if (random.uniform() * total < load) chosen = r;
    }
    return chosen;
}

}  // namespace waitcast::simulation
