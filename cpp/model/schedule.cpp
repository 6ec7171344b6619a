#include "model/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace waitcast {

Schedule::Schedule(std::shared_ptr<const Model> model, std::vector<Count> servers,
                   std::vector<Count> leaving, Start start)
    : model_(std::move(model)),
      servers_(std::move(servers)),
      leaving_(std::move(leaving)),
      start_(start),
      last_staffed_(intervals() - 1) {
    while (last_staffed_ >= 0 && servers_[last_staffed_] == 0) --last_staffed_;
}

void Schedule::set_servers(Count k, Count servers) {
    servers_[k] = servers;
    if (servers > 0) last_staffed_ = std::max(last_staffed_, k);
    while (last_staffed_ >= 0 && servers_[last_staffed_] == 0) --last_staffed_;
}

Schedule Schedule::scaled(double factor) const {
    if (factor == 1) return *this;
    auto model = std::make_shared<Model>(*model_);
    for (double& rate : model->arrival_rate) rate *= factor;
    return {std::move(model), servers_, leaving_, start_};
}

Count Schedule::peak() const { return std::ranges::max_element(servers_) - servers_.begin(); }

Count Schedule::wrapped(Count k) const {
    if (k < intervals()) return k;
    return periodic() ? k % intervals() : intervals() - 1;
}

double Schedule::edge(Count k) const {
    const auto& edges = model_->edges;
    if (k <= intervals()) return elapsed(edges[k]);
    if (!periodic()) return infinity;
    return static_cast<double>(k / intervals()) * elapsed(edges.back()) + edge(wrapped(k));
}

double Schedule::length(Count k) const {
    if (endless(k)) return infinity;
    return model_->edges[wrapped(k) + 1] - model_->edges[wrapped(k)];
}

Count Schedule::servers(Count k) const {
    if (!endless(k)) return servers_[wrapped(k)];
    return unstaffed() ? 0 : servers_[last_staffed_];
}

Rates Schedule::rates(Count k) const {
    const Model& m = *model_;
    const double service = m.service_rate[wrapped(k)];
    return {.arrival = endless(k) ? 0 : m.arrival_rate[wrapped(k)],
            .service = service,
            .abandon = m.abandon_rate,
            .displaced = m.shift_end == ShiftEnd::handoff ? service : m.preempted_abandon_rate,
            .servers = servers(k),
            .capacity = m.capacity};
}

Change Schedule::change(Count k) const {
    const Count after = servers(k);
    if (k == 0 && !periodic()) return {after, after, 0, false};
    const Count before = servers(k == 0 ? intervals() - 1 : k - 1);
    if (leaving_.empty() || endless(k) || model_->shift_end != ShiftEnd::finish) {
        return {before, after, std::max<Count>(before - after, 0), false};
    }
    return {before, after, leaving_[wrapped(k)], true};
}

bool Schedule::changes_at(Count k) const {
    const Change staffing = change(k);
    return staffing.leaving > 0 || staffing.joining() > 0 ||
           model_->service_rate[wrapped(k)] != model_->service_rate[wrapped(k - 1)];
}

Count Schedule::next_change(Count k, double deadline) const {
    // A whole period without a change means that none ever comes.
    const Count last = periodic() ? k + intervals() : intervals();
    const double latest = deadline + rounding(deadline);
    for (Count next = k + 1; next <= last && edge(next) <= latest; ++next) {
        if (changes_at(next)) return next;
    }
    return none;
}

Count Schedule::interval_at(double time) const {
    const double horizon = edge(intervals());
    time += rounding(time);
    Count skipped = 0;
    if (periodic() && time >= horizon) {
        const double laps = std::min(std::floor(time / horizon), 1e12);
        time -= laps * horizon;
        skipped = static_cast<Count>(laps) * intervals();
    }
    const auto& edges = model_->edges;
    const auto later = std::partition_point(edges.begin() + 1, edges.end(),
                                            [&](double at) { return elapsed(at) <= time; });
    return skipped + (later - edges.begin() - 1);
}

double Schedule::rounding(double time) const {
    return 32 * std::numeric_limits<double>::epsilon() * (std::abs(model_->edges.front()) + time);
}

}  // namespace waitcast
