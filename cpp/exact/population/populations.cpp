#include "exact/population/populations.hpp"

#include <algorithm>
#include <numeric>

#include "exact/population/changes.hpp"
#include "exact/population/forward.hpp"
#include "exact/population/start.hpp"
#include "exact/population/window.hpp"
#include "numerics/work_limit.hpp"

namespace waitcast::exact {

void visit_populations(const Schedule& schedule, std::span<const double> times,
                       const std::function<void(Count, Count, const StateVector&)>& visit) {
    std::vector<Count> order(times.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](Count i) { return times[i]; });

    check_size(schedule);
    const WorkLimit effort(schedule.intervals() + std::ssize(times));
    Count k = 0;
    double now = 0;
    StateVector population =
        population_after(starting_population(schedule), schedule.model(), schedule.change(0));
    const auto pass_until = [&](double time) {
        if (time > now) population = pass(std::move(population), schedule.rates(k), time - now).end;
        now = std::max(now, time);
    };
    for (Count i : order) {
        for (const Count last = schedule.interval_at(times[i]); k < last;) {
            pass_until(schedule.edge(k + 1));
            population = population_after(population, schedule.model(), schedule.change(++k));
        }
        pass_until(times[i]);
        visit(i, k, population);
    }
}

std::vector<StateRange> distributions(const Schedule& schedule, std::span<const double> times) {
    std::vector<StateRange> numbers(times.size());
    visit_populations(schedule, times, [&](Count i, Count k, const StateVector& population) {
        numbers[i] = number_in_system(population, schedule.servers(k));
    });
    return numbers;
}

}  // namespace waitcast::exact
