#include "papers/poisson/stages.hpp"

#include <algorithm>

#include "papers/poisson/poisson.hpp"

namespace waitcast::poisson {

Stages stages(const Schedule& schedule, const Customer& customer, double time, bool to_the_last,
              Budget& budget) {
    const bool finish = schedule.model().shift_end == ShiftEnd::finish;
    std::vector<Stage> list;
    Count k = customer.interval;
    Count level = schedule.servers(k);
    for (double waited = 0, completions = 0;;) {
        budget.spend(2000);  // which also limits the length of the list, to 5 million
        const double throughput = schedule.rates(k).throughput();
        const auto needed =
            static_cast<double>(customer.states.box.high.present - (to_the_last ? 0 : level));
        const double over = waited + (2 * std::max(needed, 0.0) + 120) / throughput;
        const Count next = schedule.next_change(k, customer.time + std::min(time, over));
        const double end = next == Schedule::none ? time : schedule.edge(next) - customer.time;
        list.push_back({level, throughput, std::max(end - waited, 0.0)});
        completions += list.back().completions();
        if (fewest_likely(completions) > needed) return {std::move(list), true};
        if (next == Schedule::none) return {std::move(list), false};
        waited = std::max(waited, end);
        k = next;
        level = finish ? level + schedule.change(k).joining() : schedule.servers(k);
    }
}

std::vector<std::pair<Count, Count>> likely_numbers(const std::vector<Stage>& stages,
                                                    const Customer& customer) {
    const matrix::Box& box = customer.states.box;
    std::vector<std::pair<Count, Count>> ranges;
    double completions = 0;
    for (const Stage& stage : stages) {
        const Count most = completions > 0 ? static_cast<Count>(most_likely(completions)) : 0;
        ranges.emplace_back(std::max(box.low.present - most, stage.level),
                            box.high.present - static_cast<Count>(fewest_likely(completions)));
        completions += stage.completions();
    }
    return ranges;
}

}  // namespace waitcast::poisson
