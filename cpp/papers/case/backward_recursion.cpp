#include "papers/case/backward_recursion.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/changes.hpp"
#include "exact/waiting/positions.hpp"
#include "model/monitor.hpp"
#include "numerics/counts.hpp"
#include "papers/case/expectation.hpp"

namespace waitcast::conditional {

using exact::RemainingWait;

namespace {

Values flattened(const StateVector& states, Extent fewest, Extent most) {
    Values values;
    for (Count r = fewest.displaced; r <= most.displaced; ++r) {
        for (Count q = fewest.ahead; q <= most.ahead; ++q) values.push_back(states.row(r).at(q));
    }
    return values;
}

}  // namespace

BackwardRecursion::BackwardRecursion(const Question& question, Count k, Count next, Extent extent)
    : question_(question),
      next_(next),
      origin_(next == Schedule::none ? 0 : question.schedule.edge(next)),
      segments_{{k, -infinity, question.schedule.rates(k), extent, 0}},
      most_in_front_(extent.ahead + extent.displaced) {}

// False once no change is left that could find anybody still waiting.
bool BackwardRecursion::add_segment() {
    const Schedule& schedule = question_.schedule;
    const TimeSegment& last = segments_.back();
    if (next_ == Schedule::none || last.extent.empty()) return false;
    const double start = schedule.edge(next_) - origin_;
    const double completions =
        segments_.size() == 1 ? 0
                              : last.completions + last.rates.throughput() * (start - last.start);
    if (completions > mean_for_certain(most_in_front_ + 1)) return false;

    const Extent extent =
        exact::extent_after(last.extent, schedule.model(), schedule.change(next_));
    most_in_front_ = std::max(most_in_front_, extent.ahead + extent.displaced);
    segments_.push_back({next_, start, schedule.rates(next_), extent, completions});
    next_ = schedule.next_change(next_, infinity);
    return true;
}

std::size_t BackwardRecursion::segment_at(double time) {
    if (time < 0) return 0;
    while (segments_.back().start <= time && add_segment()) Monitor::poll();
    return std::ranges::upper_bound(segments_, time, {}, &TimeSegment::start) - segments_.begin() -
           1;
}

// Whoever the change answers has the value 0.
StateVector BackwardRecursion::before_change(const StateVector& after, std::size_t segment) const {
    const Schedule& schedule = question_.schedule;
    const Extent extent = segments_[segment - 1].extent;
    StateVector before = exact::filled(extent, 0);
    for (Count r = 0; r <= extent.displaced; ++r) {
        const auto [row, shift] =
            exact::move_of(r, schedule.model(), schedule.change(segments_[segment].k));
        before.row(r).add(after.row(row).slice(shift, shift + extent.ahead + 1, -shift));
    }
    return before;
}

// From the value of still waiting after `wait`, with step(values, segment, time) going back in a
// segment.
template <class Step>
StateVector BackwardRecursion::back_from(double lead, double wait, double at_end, Step&& step) {
    std::size_t i = segment_at(wait - lead);
    StateVector values = exact::filled(segments_[i].extent, at_end);
    if (i == 0) return step(std::move(values), segments_[0], wait);
    for (double end = wait - lead; i > 0; end = segments_[i--].start) {
        Monitor::poll();
        if (!segments_[i].extent.empty())
            values = step(std::move(values), segments_[i], end - segments_[i].start);
        values = before_change(values, i);
    }
    return step(std::move(values), segments_[0], lead);
}

StateVector BackwardRecursion::still_waiting(double lead, double wait) {
    return back_from(
        lead, wait, 1, [](StateVector values, const TimeSegment& segment, double time) {
            return time > 0 ? exact::pull(values, segment.rates, time, segment.extent) : values;
        });
}

// The chance of hanging up by then is what it would be if the segment never ended, corrected by the
// difference that its end makes.
StateVector BackwardRecursion::abandoned(double lead, double wait) {
    const double rate = segments_[0].rates.abandon;
    if (rate == 0 || wait == 0) return {};
    return back_from(
        lead, wait, 0, [&](StateVector values, const TimeSegment& segment, double time) {
            if (time <= 0) return values;
            StateVector ever = exact::accumulate(exact::filled(segment.extent, rate), 0, rate,
                                                 segment.rates, segment.extent);
            values.add(ever, -1);
            ever.add(exact::pull(values, segment.rates, time, segment.extent),
                     std::exp(-rate * time));
            return ever;
        });
}

// By the same argument, from the remaining wait at the change.
RemainingWait BackwardRecursion::means(double lead) {
    const Schedule& schedule = question_.schedule;
    const Rates rates = segments_[0].rates;
    const Extent extent = segments_[0].extent;
    RemainingWait now;
    if (rates.servers > 0) {
        now = exact::steady_remaining_wait(rates, extent);
    } else {
        now.potential_wait = exact::filled(extent, lead);
        if (rates.abandon > 0) {
            now.actual_wait = exact::filled(extent, discounted(lead, rates.abandon));
        }
    }
    if (std::isinf(lead)) return now;

    constexpr StateVector RemainingWait::* parts[] = {
        &RemainingWait::potential_wait, &RemainingWait::actual_wait, &RemainingWait::answered,
        &RemainingWait::answered_wait};
    if (!at_change_) {
        const exact::Occupied occupied[] = {{extent, {}}};
        segment_at(0);
        exact::look_back(
            schedule, segments_[1].k, occupied,
            [&](Count, const RemainingWait& before, const RemainingWait&) { at_change_ = before; });
    }
    RemainingWait rest = *at_change_;
    if (rates.servers > 0) {
        for (const auto part : parts) (rest.*part).add(now.*part, -1);
    }
    rest.answered_wait.add(rest.answered, lead);
    for (const auto part : std::span(parts, rates.abandon > 0 ? 4 : 1)) {
        const double staying = part == parts[0] ? 1 : std::exp(-rates.abandon * lead);
        (now.*part).add(exact::pull(rest.*part, rates, lead, extent), staying);
    }
    return now;
}

double BackwardRecursion::next_break(double lead, double wait) {
    if (std::isinf(lead)) return infinity;
    for (std::size_t i = segment_at(wait - lead) + 1; i < segments_.size() || add_segment(); ++i) {
        if (lead + segments_[i].start > wait) return lead + segments_[i].start;
    }
    return infinity;
}

// The tails before the change, and those from it on, are the same for every time of arrival.
Values BackwardRecursion::function_excess(double lead, Extent fewest, double tolerance) {
    const WaitFunction& function = *question_.function;
    const Extent extent = segments_[0].extent;
    const auto tails = [&](double from, Extent first) {
        return Tails{
            [=, this](double wait) { return flattened(still_waiting(from, wait), first, extent); },
            [=, this](double wait) { return next_break(from, wait); }};
    };
    if (question_.schedule.unstaffed() && function.abandon() == 0) {
        return Values(flattened({}, fewest, extent).size(),
                      function(infinity) - function.at_zero());
    }
    if (!after_change_ ||
        std::isinf(lead)) {  // The first answer comes the direct way, which checks convergence.
        Values means = excess(function, tails(lead, fewest), tolerance).means;
        if (std::isinf(lead)) return means;
        before_change_.emplace(function, tails(infinity, fewest), tolerance);
        after_change_.emplace(function, tails(0, {0, 0}), tolerance);
        return means;
    }
    const Values after = after_change_->integral(lead, infinity);
    StateVector rest = exact::filled(extent, 0);
    for (Count r = 0, width = extent.ahead + 1; r <= extent.displaced; ++r) {
        std::copy_n(after.begin() + r * width, width, rest.row(r).values.begin());
    }
    Values means = flattened(exact::pull(rest, segments_[0].rates, lead, extent), fewest, extent);
    const Values before = before_change_->integral(0, lead);
    for (std::size_t i = 0; i < means.size(); ++i) means[i] += before[i];
    return means;
}

void BackwardRecursion::forget() {
    before_change_.reset();
    after_change_.reset();
}

Values BackwardRecursion::measures(double lead, Extent fewest, double tolerance) {
    const auto flat = [&](const StateVector& states) {
        return flattened(states, fewest, segments_[0].extent);
    };
    const auto& [schedule, threshold, function] = question_;
    const double rate = segments_[0].rates.abandon;
    const Values late = flat(still_waiting(lead, threshold.within));
    const Values gone = flat(abandoned(lead, threshold.within));
    const Values early =
        threshold.early == threshold.within ? gone : flat(abandoned(lead, threshold.early));
    const RemainingWait remaining = means(lead);
    const Values potential = flat(remaining.potential_wait);
    const Values answered =
        rate > 0 ? flat(remaining.answered) : Values(late.size(), schedule.unstaffed() ? 0 : 1);
    const Values actual = rate > 0 ? flat(remaining.actual_wait) : potential;
    const Values answered_wait =
        rate > 0 || schedule.unstaffed() ? flat(remaining.answered_wait) : potential;

    const Values function_means =
        function ? function_excess(lead, fewest, tolerance) : Values(late.size());

    Values table;
    const double staying = std::exp(-rate * threshold.within);
    for (std::size_t i = 0; i < late.size(); ++i) {
        const double in_time = std::min(1 - gone[i] - staying * late[i], answered[i]);
        table.insert(table.end(), {late[i], answered[i], in_time, early[i], potential[i], actual[i],
                                   answered_wait[i], function_means[i]});
    }
    return table;
}

Values BackwardRecursion::critical_waits(double lead) {
    Values waits{question_.threshold.within, question_.threshold.early};
    if (question_.function == nullptr) return waits;
    double longest = 1 / segments_[0].rates.service;
    while (still_waiting(lead, lead + longest).sum() > 1e-12) longest *= 2;
    const double patient = 35 / question_.function->abandon();
    const Values jumps = question_.function->jumps(std::min(lead + longest, patient));
    waits.insert(waits.end(), jumps.begin(), jumps.end());
    return waits;
}

}  // namespace waitcast::conditional
