#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "model/measures.hpp"

namespace waitcast::simulation {

// What becomes of an arrival at first.
struct Visit {
    double potential_wait;
    double patience;
    bool blocked;
    bool answered;

    double wait() const { return answered ? potential_wait : patience; }
};

enum class Outcome : std::int8_t { served, abandoned, blocked, interrupted, stranded };
inline constexpr std::array outcome_names = {"served", "abandoned", "blocked", "interrupted",
                                             "stranded"};

// One call: a customer's first, or a redial.
struct Record {
    Count replication;
    double arrival;
    double departure = arrival;
    double potential_wait = 0;
    double wait = 0;
    std::int32_t preemptions = 0;
    Outcome outcome = Outcome::served;
    bool redial = false;

    void set(const Visit& visit) {
        if (visit.blocked) {
            outcome = Outcome::blocked;
            return;
        }
        potential_wait = visit.potential_wait;
        wait = visit.wait();
        if (visit.answered) return;
        outcome = visit.patience < infinity ? Outcome::abandoned : Outcome::stranded;
    }
};

// Takes a queue's records, batch after batch in order of replication, on the caller's thread.
using RecordSink = std::function<void(Count queue, std::span<const Record>)>;

// A user's function, which replaces each wait by its value. Any thread may call it.
struct WaitFunction {
    std::function<void(std::span<double>)> apply;
    bool of_actual_wait = false;

    explicit operator bool() const { return static_cast<bool>(apply); }
    double argument(const Visit& visit) const {
        return of_actual_wait ? visit.wait() : visit.potential_wait;
    }
};

// Counts the visits of one interval.
class VisitCounter {
public:
    VisitCounter(const Threshold& threshold, double rounding)
        : within_(threshold.within + rounding), early_(threshold.early + rounding) {}

    void add(const Visit& visit) {
        const double wait = visit.potential_wait;
        if (visit.blocked) {
            ++blocked_;
        } else if (wait == 0) {
            ++prompt_;
        } else {
            ++delayed_;
            late_ += wait > within_;
            potential_wait_ += wait;
            if (visit.answered) {
                ++answered_;
                in_time_ += wait <= within_;
                answered_wait_ += wait;
            } else {
                abandoned_ += visit.patience < infinity;
                abandoned_early_ += visit.patience <= early_;
                unanswered_wait_ += visit.patience;
            }
        }
    }

    // With each customer counting `weight` times.
    Tally tally(double weight) const {
        const auto of = [&](auto amount) { return weight * static_cast<double>(amount); };
        return {.offered = of(blocked_ + prompt_ + delayed_),
                .admitted = of(prompt_ + delayed_),
                .delayed = of(delayed_),
                .late = of(late_),
                .answered = of(prompt_ + answered_),
                .answered_in_time = of(prompt_ + in_time_),
                .abandoned = of(abandoned_),
                .abandoned_early = of(abandoned_early_),
                .potential_wait = of(potential_wait_),
                .actual_wait = of(answered_wait_ + unanswered_wait_),
                .answered_wait = of(answered_wait_)};
    }

private:
    double within_, early_;
    Count blocked_ = 0, prompt_ = 0, delayed_ = 0, late_ = 0;
    Count answered_ = 0, in_time_ = 0, abandoned_ = 0, abandoned_early_ = 0;  // of the delayed
    double potential_wait_ = 0, answered_wait_ = 0, unanswered_wait_ = 0;
};

}  // namespace waitcast::simulation
