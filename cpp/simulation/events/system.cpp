#include "simulation/events/system.hpp"

#include <algorithm>

namespace waitcast::simulation {

bool GroupSetup::serves(Count queue) const {
    return std::ranges::find(skills, queue, &Skill::queue) != skills.end();
}

// The last crew is that of the last interval with anyone in it. For a queue that it cannot serve,
// the last servers who had that skill come back too.
SystemSetup::SystemSetup(std::vector<QueueSetup> all_queues, std::vector<GroupSetup> all_groups)
    : queues(std::move(all_queues)), groups(std::move(all_groups)), last_crew(groups.size()) {
    std::vector<bool> covered(queues.size());
    for (Count k = intervals() - 1; k >= 0; --k) {
        const std::vector<bool> covered_later = covered;
        for (std::size_t g = 0; g < groups.size(); ++g) {
            const Count servers = groups[g].staffing.servers(k);
            const auto needed = [&](const Skill& skill) { return !covered_later[skill.queue]; };
            if (servers == 0 || std::ranges::none_of(groups[g].skills, needed)) continue;
            last_crew[g] = servers;
            for (const Skill& skill : groups[g].skills) covered[skill.queue] = true;
        }
    }
}

Change SystemSetup::change(Count group, Count k) const {
    const Schedule& staffing = groups[group].staffing;
    if (k < intervals()) return staffing.change(k);
    return {staffing.servers(k - 1), last_crew[group], 0, false};
}

bool SystemSetup::staffed(Count queue) const {
    return std::ranges::any_of(groups, [&](const GroupSetup& group) {
        return group.serves(queue) && !group.staffing.unstaffed();
    });
}

double SystemSetup::steps() const {
    double horizon = 0, first_rate = 0, opening = 0;
    for (const QueueSetup& queue : queues) {
        const Schedule& schedule = queue.setup.schedule;
        // How many redial is not known yet: this is for half of all calls being lost.
        const double calls = 1 / (1 - queue.redial_probability / 2);
        for (Count k = 0; k < intervals(); ++k) {
            horizon += 1 + calls * queue.model().arrival_rate[k] * schedule.length(k);
        }
        first_rate += calls * queue.model().arrival_rate[0];
        opening += static_cast<double>(schedule.start().present);
        if (queue.setup.replayed) opening += static_cast<double>(queue.setup.replayed->size());
    }
    for (const GroupSetup& group : groups) {
        for (Count k = 0; k < intervals(); ++k) {
            horizon += static_cast<double>(1 + group.staffing.change(k).leaving);
        }
    }
    return opening + horizon + warm_up * (periodic() ? horizon / shared().horizon() : first_rate);
}

}  // namespace waitcast::simulation
