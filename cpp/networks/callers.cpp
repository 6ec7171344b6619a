#include "networks/callers.hpp"

#include <algorithm>
#include <deque>
#include <queue>

#include "model/errors.hpp"
#include "model/monitor.hpp"
#include "numerics/sampling/random.hpp"

namespace waitcast::networks {
namespace {

struct Call {
    double arrived;
    double hangs_up;
    Count interval;  // -1 for those present at the start
    bool redial;
    bool gone = false;  // It keeps its place, to learn its potential wait.
};

class Day {
public:
    Day(const Schedule& schedule, const Redialling& redialling, const Threshold& threshold,
        sampling::Random random)
        : calls(schedule.intervals()),
          kinds{calls, calls},
          schedule_(schedule),
          redialling_(redialling),
          threshold_(threshold),
          random_(random),
          rates_(schedule.rates(0)) {
        for (Count i = 0; i < schedule.start().present; ++i) join(-1, false);
        for (Count k = 0; k < schedule.intervals(); ++k) run(k, calls[k]);
        Tally unused;
        if (!schedule.unstaffed()) run(schedule.intervals(), unused);
        now_ = infinity;
        for (const Call& call : line_) record(call);
    }

    std::vector<Tally> calls;
    std::vector<Tally> kinds[2];  // first calls, and redials

private:
    void run(Count k, Tally& tally) {
        rates_ = schedule_.rates(k);
        change_staff(schedule_.change(k));
        const bool endless = schedule_.endless(k);
        const double end = endless ? infinity : schedule_.edge(k + 1);
        while (now_ < end && !(endless && line_.empty())) {
            Monitor::poll();
            const double first = rates_.arrival;
            const double again = first + (endless ? 0 : orbit_ * redialling_.rate);
            const double done = again + static_cast<double>(busy_) * rates_.service;
            const double left = done + static_cast<double>(displaced_) * rates_.displaced;
            const double total = left + overtime_ * rates_.service;
            const double next = total > 0 ? now_ + random_.exponential() / total : infinity;
            while (!deadlines_.empty() && deadlines_.top().second < taken_) deadlines_.pop();
            const double deadline = deadlines_.empty() ? infinity : deadlines_.top().first;
            wait_until(std::min({next, deadline, end}), tally);
            if (now_ == end) break;
            const double pick = random_.uniform() * total;
            if (now_ == deadline) {
                line_[deadlines_.top().second - taken_].gone = true;
                deadlines_.pop();
                --waiting_;
                lose();
            } else if (pick < again) {
                arrive(k, pick >= first);
            } else if (pick < done) {
                --busy_;
                serve();
            } else if (pick < left) {
                --displaced_;
                if (schedule_.model().shift_end == ShiftEnd::handoff) continue;
                ++tally.interrupted_abandonments;
                lose();
            } else {
                --overtime_;
            }
        }
        tally.length = schedule_.length(k);
        tally.server_time = tally.length * static_cast<double>(rates_.servers);
    }

    void wait_until(double time, Tally& tally) {
        const double span = time - now_;
        const Count handing = schedule_.model().shift_end == ShiftEnd::handoff ? displaced_ : 0;
        tally.busy_time += span * static_cast<double>(busy_);
        tally.queue_time += span * static_cast<double>(waiting_ + displaced_ - handing);
        tally.overtime += span * (overtime_ + static_cast<double>(handing));
        now_ = time;
    }

    void change_staff(const Change& change) {
        Count cut = std::max<Count>(busy_ - change.after, 0);
        if (change.rostered) {
            cut = 0;
            for (Count i = 0; i < change.leaving; ++i) {
                cut += random_.below(change.before - i) < busy_ - cut;
            }
        }
        busy_ -= cut;
        if (schedule_.model().shift_end == ShiftEnd::finish) {
            overtime_ += static_cast<double>(cut);
        } else {
            displaced_ += cut;
        }
        serve();
    }

    void arrive(Count k, bool redial) {
        orbit_ -= redial;
        ++calls[k].offered;
        ++kinds[redial][k].offered;
        if (busy_ + displaced_ + waiting_ >= rates_.capacity) return lose();
        join(k, redial);
    }

    void join(Count k, bool redial) {
        if (waiting_ > max_count) {
            throw LimitError(
                "queue-too-long",
                "The queue passes the limit of 1,000,000 {#customers}. Add {#servers}.");
        }
        line_.push_back({now_, infinity, k, redial});
        ++waiting_;
        serve();
        if (line_.empty() || rates_.abandon == 0) return;
        line_.back().hangs_up = now_ + random_.exponential() / rates_.abandon;
        deadlines_.emplace(line_.back().hangs_up, taken_ + static_cast<Count>(line_.size()) - 1);
    }

    void lose() { orbit_ += random_.uniform() < redialling_.probability; }

    void serve() {
        const Count resumed = std::min(displaced_, rates_.servers - busy_);
        displaced_ -= resumed;
        busy_ += resumed;
        for (; busy_ < rates_.servers && !line_.empty(); line_.pop_front(), ++taken_) {
            record(line_.front());
            busy_ += !line_.front().gone;
            waiting_ -= !line_.front().gone;
        }
    }

    void record(const Call& call) {
        if (call.interval < 0) return;
        const double wait = now_ - call.arrived, patience = call.hangs_up - call.arrived;
        const bool answered = wait < patience, abandoned = patience < wait;
        for (Tally* tally : {&calls[call.interval], &kinds[call.redial][call.interval]}) {
            ++tally->admitted;
            tally->delayed += wait > 0;
            tally->late += wait > threshold_.within;
            tally->answered += answered;
            tally->answered_in_time += answered && wait <= threshold_.within;
            tally->abandoned += abandoned;
            tally->abandoned_early += abandoned && patience <= threshold_.early;
            tally->potential_wait += wait;
            tally->actual_wait += std::min(wait, patience);
            tally->answered_wait += answered ? wait : 0;
        }
    }

    using Deadline = std::pair<double, Count>;  // and the call's place among all who joined

    const Schedule& schedule_;
    const Redialling& redialling_;
    const Threshold& threshold_;
    sampling::Random random_;
    Rates rates_;
    std::deque<Call> line_;
    std::priority_queue<Deadline, std::vector<Deadline>, std::greater<>> deadlines_;
    Count taken_ = 0, waiting_ = 0, busy_ = 0, displaced_ = 0;
    double now_ = 0, orbit_ = 0, overtime_ = 0;
};

}  // namespace

CallerSample simulate_callers(const Schedule& schedule, const Redialling& redialling,
                              const Threshold& threshold, const sampling::Sampling& sampling,
                              std::span<const double> weights) {
    const sampling::TallyMoments empty(weights, threshold.definition);
    sampling::Cost cost{0, 3 * sampling::TallyMoments::bytes(schedule.intervals())};
    for (Count k = 0; k < schedule.intervals(); ++k) {
        cost.steps += 10 + 2 * schedule.rates(k).arrival * schedule.length(k);
    }
    CallerSample total{empty, empty, empty};
    sampling::replicate(
        sampling, cost,
        [&](Count first, Count end) {
            CallerSample batch{empty, empty, empty};
            for (Count i = first; i < end; ++i) {
                const Day day(schedule, redialling, threshold,
                              {sampling.seed, static_cast<std::uint64_t>(i)});
                batch.calls.add(day.calls);
                batch.first_calls.add(day.kinds[0]);
                batch.redials.add(day.kinds[1]);
            }
            return batch;
        },
        [&](const CallerSample& batch) {
            total.calls.merge(batch.calls);
            total.first_calls.merge(batch.first_calls);
            total.redials.merge(batch.redials);
        });
    return total;
}

}  // namespace waitcast::networks
