// Keeping the line in step with events that may be repeated, late or missing.

#include "live/predictor.hpp"

namespace waitcast::live {
namespace {

// So many events in a row, each so long before the clock, mean that the clock is wrong.
constexpr Count events_to_set_back = 5;
constexpr double far_behind = 600;

}  // namespace

Predictor::Predictor(std::vector<double> head_starts)
    : head_starts_(std::move(head_starts)), levels_(head_starts_.size()) {}

std::vector<Prospect> Predictor::apply(std::span<const Event> events) {
    std::vector<Prospect> prospects;
    const std::scoped_lock lock(mutex_);
    for (const Event& event : events) {
        if (event.kind == Event::join) {
            prospects.push_back(join(event));
        } else if (event.kind == Event::staff) {
            staff(event);
        } else {
            end(event);
        }
    }
    return prospects;
}

Prospect Predictor::predict(double time, Count level) const {
    const std::scoped_lock lock(mutex_);
    return prospect(time, level);
}

Count Predictor::calls_learnt() const {
    const std::scoped_lock lock(mutex_);
    return std::ssize(percentiles_);
}

Status Predictor::status() const {
    const std::scoped_lock lock(mutex_);
    return {counts_,
            std::ssize(line_),
            std::ssize(calls_) - std::ssize(line_),
            {percentiles_.begin(), percentiles_.end()}};
}

Prospect Predictor::join(const Event& event) {
    if (const auto known = serials_.find(event.call); known != serials_.end()) {
        const Call& call = calls_.at(known->second);
        if (std::abs(event.time - call.joined) <= far_behind) {
            ++counts_[duplicate];
            return call.prospect;
        }
        // The id is in use again, so the earlier call's end went missing.
        remove(known->second);
        ++counts_[lost];
    }
    if (const Span* ended = ended_span(event.call)) {
        // A call whose end came first has a span of no length.
        const bool overtaken = ended->from == ended->to && event.time < ended->to &&
                               event.time > ended->to - longest_wait;
        if (overtaken || event.time == ended->from ||
            (event.time > ended->from && event.time < ended->to)) {
            ++counts_[overtaken ? late : duplicate];
            return prospect(event.time, event.number);
        }
    }
    const bool is_timely = move_clock(event.time);
    if (calls_.size() == most_waiting) {
        remove(calls_.begin()->first);
        ++counts_[lost];
    }
    Prospect result = prospect(event.time, event.number);
    if (!line_.empty()) levels_[event.number].arrivals.add(true, 0, 1);
    const Place place{event.time - head_starts_[event.number], counts_[joined]++};
    line_.insert(std::ranges::upper_bound(line_, place), place);
    serials_.emplace(event.call, place.serial);
    calls_.emplace(place.serial, Call{event.call, event.time, event.number, is_timely, result});
    return result;
}

void Predictor::end(const Event& event) {
    const auto known = serials_.find(event.call);
    const Span* ended = ended_span(event.call);
    if (ended != nullptr && (known == serials_.end() || event.time == ended->to)) {
        ++counts_[duplicate];
        return;
    }
    if (known == serials_.end()) {
        ++counts_[unknown];
        remember(event.call, {event.time, event.time});
        return;
    }
    const Call call = remove(known->second);
    const Span wait{call.joined, std::max(event.time, call.joined)};
    const bool is_answered = event.kind == Event::answer;
    ++counts_[is_answered ? answered : abandoned];
    remember(call.id, wait);
    if (wait.to - wait.from > longest_wait) return;  // One of its times is wrong.
    move_clock(event.time);
    learn_order(call, wait.to, is_answered);
    if (wait.to == wait.from) return;  // A server was free.
    learn_pace(wait, is_answered);
    learn_wait(call, wait.to - wait.from, is_answered);
}

void Predictor::staff(const Event& event) {
    if (!knows_servers_ && event.number > 0) {
        knows_servers_ = true;
        answers_.rescale(static_cast<double>(event.number));
        last_crew_ = event.number;
        if (servers_ > 0) servers_ = event.number;
    }
    if (event.time < last_count_) {  // A later count has replaced it.
        ++counts_[late];
        return;
    }
    changes_[event.time] = event.number;
    begin_due_changes();
    if (changes_.size() > most_changes) {
        changes_.erase(std::prev(changes_.end()));
        ++counts_[dropped_changes];
    }
}

// Returns whether the event is in order.
bool Predictor::move_clock(double time) {
    far_behind_ = time < clock_ - far_behind ? far_behind_ + 1 : 0;
    if (far_behind_ >= events_to_set_back) set_clock_back(time);
    if (time < clock_) {
        ++counts_[late];
        return false;
    }
    answers_.fade(time - clock_);
    for (Level& level : levels_) level.arrivals.fade(time - clock_);
    clock_ = time;
    begin_due_changes();
    while (!calls_.empty() && calls_.begin()->second.joined < time - longest_wait) {
        remove(calls_.begin()->first);
        ++counts_[lost];
    }
    return true;
}

// After a wild time stamp, or where times start again each day.
void Predictor::set_clock_back(double time) {
    std::vector<Count> in_future;
    for (const auto& [serial, call] : calls_) {
        if (call.joined > time + far_behind) in_future.push_back(serial);
    }
    for (const Count serial : in_future) remove(serial);
    counts_[lost] += std::ssize(in_future);
    clock_ = time;
    far_behind_ = 0;
    last_change_ = std::min(last_change_, time - longest_wait);
    last_count_ = std::min(last_count_, time - longest_wait);
    last_answer_ = {};
    busy_.clear();
}

void Predictor::begin_due_changes() {
    for (; !changes_.empty() && changes_.begin()->first <= clock_;
         changes_.erase(changes_.begin())) {
        const auto [time, servers] = *changes_.begin();
        last_count_ = time;
        if (servers == servers_) continue;
        newcomers_ = std::clamp<Count>(servers - servers_, 0, std::ssize(line_) + 1);
        last_change_ = time;
        servers_ = servers;
        if (servers > 0) last_crew_ = servers;
    }
}

Predictor::Call Predictor::remove(Count serial) {
    Call call = std::move(calls_.extract(serial).mapped());
    serials_.erase(call.id);
    const Place place{rank(call), serial};
    const auto at = std::ranges::lower_bound(line_, place);
    if (at != line_.end() && *at == place) line_.erase(at);
    return call;
}

void Predictor::remember(const std::string& id, Span span) {
    ended_.push_back({id, span});
    last_ends_[id] = &ended_.back();
    if (ended_.size() <= most_remembered) return;
    const EndedCall& oldest = ended_.front();
    if (last_ends_.at(oldest.id) == &oldest) last_ends_.erase(oldest.id);
    ended_.pop_front();
}

const Predictor::Span* Predictor::ended_span(const std::string& id) const {
    const auto entry = last_ends_.find(id);
    return entry == last_ends_.end() ? nullptr : &entry->second->span;
}

}  // namespace waitcast::live
