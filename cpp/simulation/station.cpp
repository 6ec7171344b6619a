#include "simulation/station.hpp"

#include "model/monitor.hpp"

namespace waitcast::simulation {

Station::Station(const Setup& setup, const BinEdges& bin_edges)
    : integrals(bin_edges),
      setup_(setup),
      rule_(setup.schedule.model().shift_end),
      capacity_(setup.schedule.model().capacity),
      limited_(capacity_ != unlimited),
      rounding_(setup.rounding),
      free_(setup.schedule.servers(setup.schedule.peak())),
      serving_(setup.schedule.servers(setup.schedule.peak())) {}

void Station::open(double time, const Random& shift_ends) {
    random_ = shift_ends;
    now_ = last_wait_end = time;
    enter(setup_.timeline.place(time + rounding_));
    free_.reset(setup_.timeline.stage(place_).change.after, time);
    displaced_.clear();
    census_.clear();
    integrals.clear();
}

void Station::admit_displaced(double work) {
    const double end = finish(now_, work);
    if (limited_) census_.enter(end);
    displace(now_, end, unrecorded);
    calm_until_ = -infinity;
}

double Station::finish_across_stages(double start, double work) const {
    const Timeline& timeline = setup_.timeline;
    return std::max(start, timeline.time_of(timeline.work_by(start, place_) + work));
}

// Until a server is free for someone new; for ever, if there will never be one.
double Station::run_on() {
    while (true) {
        const double free = free_[free_.first()];
        if (!displaced_.empty() && free < next_change_) {
            rule_ == ShiftEnd::handoff ? relieve(free) : resume(free);
        } else if (std::max(now_, free) < next_change_ || next_change_ == infinity) {
            calm_until_ = next_change_;
            return std::max(now_, free);
        } else {
            change_staffing();
        }
    }
}

void Station::enter(Timeline::Place place) {
    const Timeline& timeline = setup_.timeline;
    place_ = place;
    service_time_ = 1 / timeline.stage(place).speed;
    // A change is in force at its own time, and at one that only rounding puts earlier.
    calm_until_ = next_change_ = timeline.end(place) - rounding_;
    same_speed_until_ = timeline.one_speed() ? infinity : timeline.end(place);
}

void Station::change_staffing() {
    if (++changes_ % 256 == 0) Monitor::poll();
    enter(setup_.timeline.next(place_));
    const double time = setup_.timeline.begin(place_);
    const Change& change = setup_.timeline.stage(place_).change;
    now_ = std::max(now_, time);
    for (Count i = 0; i < change.leaving; ++i) {
        const bool idle_one = !change.rostered && free_[free_.first()] <= time + rounding_;
        dismiss(idle_one ? free_.first() : random_.below(free_.size()), time);
    }
    for (Count i = 0; i < change.joining(); ++i) free_.add(time);
}

void Station::dismiss(Count server, double time) {
    const double end = free_[server];
    const Count record = serving_[server];
    free_.remove(server);
    serving_[server] = serving_[free_.size()];
    if (end <= time + rounding_) return;
    integrals.stay(TimeIntegrals::served, end, time);
    if (rule_ != ShiftEnd::finish) return displace(time, end, record);
    integrals.stay(TimeIntegrals::overtime, time, end);
    if (limited_) census_.move(end, time);
}

void Station::displace(double time, double end, Count record) {
    const double rate = setup_.schedule.model().preempted_abandon_rate;
    const bool impatient = rule_ == ShiftEnd::preempt && rate > 0;
    const double patience = impatient ? setup_.preempted_patience.draw(random_) / rate : infinity;
    displaced_.push_back({time, end, time + patience, record});
}

// A free server takes over from whoever has been in overtime longest, unless that one is done.
void Station::relieve(double time) {
    const Displaced customer = displaced_.front();
    displaced_.pop_front();
    integrals.stay(TimeIntegrals::overtime, customer.since, std::min(time, customer.finish));
    if (customer.finish > time) serve(time, customer.finish, customer.record);
}

// A free server turns to the head of the queue, who was pre-empted last and may have left.
void Station::resume(double time) {
    const Displaced customer = displaced_.back();
    displaced_.pop_back();
    const bool left = customer.deadline + rounding_ < time;
    double exit = customer.deadline;
    integrals.stay(TimeIntegrals::waiting, customer.since, left ? exit : time);
    last_wait_end = std::max(last_wait_end, left ? exit : time);
    if (left) {
        integrals.interrupted_abandonment(exit);
    } else {
        const Timeline& timeline = setup_.timeline;
        const double work =
            timeline.one_speed()
                ? (customer.finish - customer.since) / service_time_
                : timeline.work_by(customer.finish) - timeline.work_by(customer.since);
        serve(time, exit = finish(time, work), customer.record);
    }
    if (limited_) census_.move(customer.finish, exit);
    if (customer.record == unrecorded) return;
    Record& record = records[customer.record];
    record.departure = exit;
    ++record.preemptions;
    if (left) record.outcome = Outcome::interrupted;
}

}  // namespace waitcast::simulation
