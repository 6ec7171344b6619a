#include "simulation/events/system_day.hpp"

#include <algorithm>

#include "model/monitor.hpp"

namespace waitcast::simulation {
namespace {

// A periodic run follows its last customers for at most so many times its warm-up and horizon.
constexpr double longest_run_on = 4;

// Callers who redial at once and for ever would stop the clock.
constexpr Count redials_for_each_call = 1000, redials_in_any_case = 20'000'000;

constexpr double endless = Centre::never / 2;  // after every event, and before "no event"

}  // namespace

SystemDay::SystemDay(const SystemSetup& setup, const BinEdges& bin_edges, std::uint64_t seed,
                     Centre::Observer observer)
    : centre(setup, bin_edges, std::move(observer)),
      deviates(setup.shared().forecast_error.days()),
      setup_(setup),
      shared_(setup.shared()),
      seed_(seed),
      sources_(setup.queues.size()),
      arrivals_(std::ssize(setup.queues)) {}

void SystemDay::draw_volumes(Count replication) {
    replication_ = replication;
    Random random(seed_, replication, volume);
    for (double& deviate : deviates) deviate = random.normal();
}

double SystemDay::factor(Count queue, Count k) const {
    const ForecastError& error = setup_.queues[queue].setup.forecast_error;
    return error.factor(error.day_of[k], deviates[error.day_of[k]]);
}

void SystemDay::open(double time) {
    Monitor::poll();
    centre.open(time, seed_, replication_);
    virtual_ = Random(seed_, replication_, virtual_customers);
    outside_volumes_ = Random(seed_, replication_, outside_volume);
    arrivals_.reset(arrivals_.room(), Centre::never);
    entered_ = staffed_ = until_settled_ = false;
    takes_redials_ = true;
    redials_allowed_ = redials_in_any_case;
    see_nobody();
}

void SystemDay::see_nobody() {
    cells.first_calls.assign(sources_.size(), Customer::none);
    cells.redials = cells.first_calls;
    cells.recorded = false;
}

void SystemDay::use_streams(Stream stream) {
    for (std::size_t q = 0; q < sources_.size(); ++q) {
        const auto& replayed = setup_.queues[q].setup.replayed;
        Source& source = sources_[q] = {Random(seed_, replication_, stream + q * stream_count)};
        source.due = source.random.exponential();
        source.identity = std::uint64_t{stream} << 56;
        if (stream == customers && replayed) source.times = &*replayed;
    }
}

void SystemDay::begin() {
    open(-setup_.warm_up);
    use_streams(background);
    for (Count q = 0; q < std::ssize(sources_); ++q) {
        const QueueSetup& queue = setup_.queues[q];
        Source& source = sources_[q];
        for (Count i = 0; i < queue.setup.schedule.start().present; ++i) {
            centre.place(
                q, {0, queue.setup.service.draw(source.random),
                    queue.setup.patience.draw_patience(source.random, queue.mean_patience()), 0,
                    source.identity++});
        }
    }
    if (setup_.warm_up > 0) warm_up();
    use_streams(customers);
    interval_ = 0;
}

void SystemDay::begin_empty(double time) {
    open(time);
    use_streams(customers);
    interval_ = shared_.interval_at(time);
}

void SystemDay::warm_up() {
    if (!setup_.periodic()) {
        start_interval(0, centre.now, 0, deviates[0]);
        return finish_interval();
    }
    for (double lap = -std::round(setup_.warm_up / shared_.horizon()); lap < 0; ++lap) {
        run_lap(lap, 0);
    }
}

// A period outside the horizon, from interval `first` on.
void SystemDay::run_lap(double lap, Count first) {
    for (Count k = first; k < setup_.intervals() && !settled(); ++k) {
        enter_outside(lap, k);
        finish_interval();
    }
}

void SystemDay::enter_outside(double lap, Count k) {
    const ForecastError& error = shared_.forecast_error;
    if (error.starts_day(k))
        outside_deviate_ = error.renewed() ? outside_volumes_.normal() : deviates[0];
    const double origin = lap * shared_.horizon();
    const bool last = k + 1 == setup_.intervals();
    const double end = last ? (lap + 1) * shared_.horizon() : origin + shared_.edges[k + 1];
    start_interval(k, origin + shared_.edges[k], end, outside_deviate_);
}

void SystemDay::enter() {
    if (entered_) return;
    if (interval_ == setup_.intervals()) return enter_aftermath();
    const double begin = staffed_ ? shared_.edges[interval_] : centre.now;
    start_interval(interval_, begin, shared_.edges[interval_ + 1],
                   deviates[shared_.forecast_error.day_of[interval_]]);
}

void SystemDay::advance(double time) {
    while (interval_ < setup_.intervals() && shared_.edges[interval_ + 1] <= time) {
        enter();
        finish_interval();
        ++interval_;
    }
    if (interval_ == setup_.intervals() || time <= shared_.edges[interval_]) return;
    enter();
    run_until(time);
    centre.now = std::max(centre.now, time);
}

void SystemDay::observe(Count q, Count ahead, Count displaced) {
    enter();
    centre.saturate(q, std::min(interval_, setup_.intervals() - 1), ahead, displaced, virtual_);
}

void SystemDay::probe(Count q, std::int32_t cell) {
    enter();
    const QueueSetup& queue = setup_.queues[q];
    const double patience = queue.setup.patience.draw_patience(virtual_, queue.mean_patience());
    centre.arrive(
        q, {.arrival = centre.now, .work = 0, .patience = patience, .cell = cell, .real = false});
}

void SystemDay::end(bool clearing) {
    see_nobody();
    until_settled_ = setup_.periodic() || !clearing;
    while (interval_ < setup_.intervals() && !settled()) advance(shared_.edges[interval_ + 1]);
    if (!settled()) {
        enter();
        finish_interval();
    }
    const double laps = longest_run_on * (1 + setup_.warm_up / shared_.horizon());
    for (double lap = 1; setup_.periodic() && lap <= laps && !settled(); ++lap) {
        run_lap(lap, lap == 1 ? 1 : 0);
    }
    centre.close();
}

// The interval that follows the last edge: the next period's first, or one without end.
void SystemDay::enter_aftermath() {
    if (setup_.periodic()) {
        use_streams(aftermath);
        return enter_outside(1, 0);
    }
    takes_redials_ = false;
    entered_ = true;
    interval_end_ = endless;
    centre.enter_interval(setup_.intervals(), infinity, true);
}

void SystemDay::start_interval(Count k, double begin, double end, double deviate) {
    centre.enter_interval(k, end, staffed_);
    entered_ = staffed_ = true;
    interval_end_ = end;
    for (Count q = 0; q < std::ssize(sources_); ++q) {
        const Setup& queue = setup_.queues[q].setup;
        const ForecastError& error = queue.forecast_error;
        const Count day = error.day_of[k];
        const double factor = error.cv[day] > 0 ? error.factor(day, deviate) : 1;
        Source& source = sources_[q];
        source.from = begin;
        source.expected = factor * queue.schedule.model().arrival_rate[k] * (end - begin);
        source.gap = (end - begin) / source.expected;
        schedule_arrival(q);
    }
}

void SystemDay::finish_interval() {
    run_until(interval_end_);
    entered_ = false;
    if (settled() || interval_end_ == endless) return;
    centre.now = std::max(centre.now, interval_end_);
    for (Source& source : sources_) source.due -= source.expected;
}

// Of events at one moment, completions come first, then a change of staffing, then hang-ups, and
// last arrivals. Times that differ only by rounding are one moment.
[[gnu::flatten]] void SystemDay::run_until(double time) {
    const double rounding = shared_.rounding;
    const double last = std::min(time + rounding, interval_end_ - rounding);
    while (!settled()) {
        if (++events_ % 8192 == 0) Monitor::poll();
        const Count q = arrivals_.first();
        const double arrival = arrivals_[q], completion = centre.next_completion();
        const double timer = centre.next_timer();
        // An arrival that is scheduled belongs to this interval, even if it rounds to the edge.
        const bool arrives = arrival <= time + rounding;
        const double limit = arrives ? std::min(arrival + 2 * rounding, last) : last;
        if (completion <= std::min(limit, timer + rounding)) {
            centre.complete(true);
        } else if (timer <= limit) {
            centre.now = std::max(centre.now, timer);
            const Centre::Timer due = centre.pop_timer();
            due.kind == Centre::Timer::redial ? redial(due) : centre.hang_up(due);
        } else if (arrives) {
            centre.now = std::max(centre.now, arrival);
            arrive(q, arrival);
        } else {
            return;
        }
    }
}

// Everyone draws both times, needed or not, so that all plans meet the same customers.
void SystemDay::arrive(Count q, double time) {
    const QueueSetup& queue = setup_.queues[q];
    Source& source = sources_[q];
    const double work = queue.setup.service.draw(source.random);
    const double patience =
        queue.setup.patience.draw_patience(source.random, queue.mean_patience());
    if (source.times) {
        ++source.replayed;
    } else {
        source.due += source.random.exponential();
    }
    schedule_arrival(q);
    redials_allowed_ += redials_for_each_call;
    centre.arrive(q, {time, work, patience, time, source.identity++, cells.first_calls[q],
                      record(q, time, false)});
}

void SystemDay::redial(const Centre::Timer& timer) {
    Customer customer = centre.redialler(timer);
    if (!takes_redials_) return;
    if (--redials_allowed_ < 0) {
        throw LimitError(
            "endless-redials",
            "Each {#customer} redials over 1,000 times, which is past the simulator's "
            "limit. Lengthen {@retry_time}, lower {@retry_probability}, or add {#servers}.");
    }
    customer.cell = cells.redials[timer.queue];
    customer.record = record(timer.queue, customer.arrival, true);
    centre.arrive(timer.queue, customer);
}

void SystemDay::schedule_arrival(Count q) {
    const Source& source = sources_[q];
    double time = Centre::never;
    if (!source.times) {
        if (source.due < source.expected) time = source.from + source.due * source.gap;
    } else if (source.replayed < source.times->size()) {
        const double next = (*source.times)[source.replayed];
        if (next < interval_end_ || interval_end_ == shared_.horizon()) time = next;
    }
    arrivals_.set(q, time);
}

std::int32_t SystemDay::record(Count q, double arrival, bool redial) {
    if (!cells.recorded) return Customer::none;
    std::vector<Record>& records = centre.queues[q].records;
    records.push_back({.replication = replication_, .arrival = arrival, .redial = redial});
    return static_cast<std::int32_t>(records.size() - 1);
}

}  // namespace waitcast::simulation
