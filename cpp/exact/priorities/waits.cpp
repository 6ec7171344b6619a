#include "exact/priorities/waits.hpp"

#include <numeric>
#include <utility>

#include "numerics/roots.hpp"

namespace waitcast::exact {

PriorityWaits::PriorityWaits(std::vector<Priorities> models, std::vector<double> weights,
                             Count level, std::vector<double> times, std::span<const Count> ahead)
    : models_(std::move(models)),
      weights_(std::move(weights)),
      level_(level),
      times_(std::move(times)),
      ahead_(ahead.begin(), ahead.end()) {
    for (const Priorities& model : models_) {
        std::vector<StateRange>& positions = positions_.emplace_back();
        for (const Count in_front : ahead) positions.push_back(StateRange::point(in_front));
        if (positions.size() < times_.size()) find_positions(model, positions);
    }
}

void PriorityWaits::find_positions(const Priorities& model,
                                   std::vector<StateRange>& positions) const {
    const Schedule& schedule = model.schedule;
    std::vector<Count> order(times_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](Count i) { return times_[i]; });
    positions.resize(times_.size());

    Occupation state = starting_occupation(model);
    EvenSpread::Leavers leavers;
    apply_change(state, model, 0, leavers);
    Count k = 0;
    double now = 0;
    for (const Count i : order) {
        for (const Count last = schedule.interval_at(times_[i]); k < last; now = schedule.edge(k)) {
            advance(state, model, k, schedule.edge(k + 1) - now);
            apply_change(state, model, ++k, leavers);
        }
        advance(state, model, k, times_[i] - now);
        now = std::max(now, times_[i]);
        positions[i] = state.positions(level_, schedule.servers(k));
    }
}

double PriorityWaits::survival(Count customer, double time, double abandon) const {
    const Schedule& schedule = models_.front().schedule;
    if (time < 0) return 1;
    if (time == infinity) return schedule.unstaffed() && abandon == 0 ? 1 : 0;
    const double arrival = times_[customer];
    const Count k = schedule.interval_at(arrival), last = schedule.interval_at(arrival + time);
    const double first_span = last == k ? time : std::max(schedule.edge(k + 1) - arrival, 0.0);
    double late = 0;
    for (std::size_t v = 0; v < models_.size(); ++v) {
        const Line line = models_[v].line(level_);
        Tagged tagged(positions_[v][customer], 0);
        tagged.pass(line.rates(k), first_span);
        tagged.pass_after(line, k, last, time - first_span);
        late += weights_[v] * tagged.outcome().late;
    }
    return std::clamp(late, 0.0, 1.0) * std::exp(-abandon * time);
}

// Finite only if servers who join are sure to reach the customer before anyone can overtake.
double PriorityWaits::longest_wait(Count customer) const {
    const Line line = models_.front().line(level_);
    const Schedule& schedule = line.schedule;
    const StateRange& positions = positions_.front()[customer];
    if (positions.empty()) return 0;
    if (ahead_.empty()) return infinity;
    Count ahead = ahead_[customer], k = schedule.interval_at(times_[customer]);
    for (const Count end = k + schedule.intervals() * (ahead + 1);
         k < end && !schedule.endless(k) && line.rates(k).arrival == 0;) {
        Monitor::poll();
        if ((ahead -= schedule.change(++k).joining()) < 0)
            return schedule.edge(k) - times_[customer];
    }
    return infinity;
}

// Servers who join make atoms at the edges, so the interval is found first.
double PriorityWaits::quantile(Count customer, double share, double abandon) const {
    if (share == 1) return longest_wait(customer);
    const Schedule& schedule = models_.front().schedule;
    const double arrival = times_[customer], level = 1 - share;
    const auto beyond = [&](double time) { return survival(customer, time, abandon); };
    if (share == 0 || beyond(0) <= level) return 0;
    if (schedule.unstaffed()) return -std::log(level) / abandon;

    const auto until = [&](Count k) { return std::max(schedule.edge(k) - arrival, 0.0); };
    Count earlier = schedule.interval_at(arrival), later = earlier + 1;
    for (Count stride = 1; beyond(until(later)) > level; stride *= 2) {
        earlier = std::exchange(later, later + stride);
    }
    while (later > earlier + 1) {
        const Count middle = (earlier + later) / 2;
        (beyond(until(middle)) > level ? earlier : later) = middle;
    }
    const double start = until(earlier);
    const double rounding = 1e-13 * (std::abs(schedule.model().edges[0]) + arrival + start);
    const double inside = std::max((until(later) - start) * (1 - 1e-13) - rounding, 0.0);
    if (inside < infinity && beyond(start + inside) > level) return until(later);
    const auto within = [&](double time) { return beyond(start + time); };
    const double typical = 1 / (abandon + schedule.rates(earlier).throughput());
    return start + crossing(within, beyond(start), level, std::min(typical, inside), inside);
}

Moments PriorityWaits::moments(Count customer, double abandon) const {
    const Schedule& schedule = models_.front().schedule;
    if (schedule.unstaffed() && abandon == 0) return {infinity, infinity};
    const Count k = schedule.interval_at(times_[customer]);
    double mean = 0, half_square = 0;
    for (std::size_t v = 0; v < models_.size(); ++v) {
        Waiters waiters(positions_[v][customer], abandon, false, true,
                        1 / schedule.rates(k).service);
        waiters.finish(models_[v].line(level_), k, schedule.edge(k + 1) - times_[customer]);
        mean += weights_[v] * waiters.actual_wait();
        half_square += weights_[v] * waiters.half_square();
    }
    return {mean, mean < infinity ? std::max(2 * half_square - mean * mean, 0.0) : infinity};
}

}  // namespace waitcast::exact
