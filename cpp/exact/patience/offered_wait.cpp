#include "exact/patience/offered_wait.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include "exact/chat/even_spread.hpp"
#include "exact/patience/busy_servers.hpp"
#include "exact/patience/free_time.hpp"
#include "exact/population/changes.hpp"
#include "model/errors.hpp"
#include "model/monitor.hpp"

namespace waitcast::exact {
namespace {

constexpr Count endless_steps = 256;  // in each stretch after the last edge, on the coarsest grid
constexpr double settled = 1e-8;
constexpr double stretch_work = 20;  // what a pulse costs for each stretch, besides its states

double real(Count count) { return static_cast<double>(count); }

Count steps_in(double length, double step) {
    const double steps = std::ceil(length / step * (1 - 1e-9));
    if (steps > most_grid_work / 100) refuse_grid_work();
    return std::max<Count>(static_cast<Count>(steps), 1);
}

class GridRun {
public:
    GridRun(const Schedule& schedule, const Patience& patience, const FateTable& table,
            TimeGrid grid)
        : schedule_(schedule),
          patience_(patience),
          grid_(grid),
          fates_(table, grid.step / real(grid.parts)),
          tallies_(schedule.intervals()) {}

    GridSolution run() {
        if (schedule_.periodic()) {
            run_periods();
        } else {
            schedule_.start().kind == Start::steady ? start_steady() : start_observed();
            run_lap(0);
        }
        return {std::move(tallies_), work_};
    }

private:
    Stretch stretch_of(Count k) const {
        const bool endless = schedule_.endless(k);
        const Count laps = endless ? k - schedule_.intervals() : 0;
        const double length = endless ? real(endless_steps) * grid_.step : schedule_.length(k);
        const Count steps = steps_in(length, grid_.step) * grid_.parts;
        return {k,
                schedule_.edge(k - laps) + real(laps) * length,
                length / real(steps),
                steps,
                schedule_.rates(k),
                laps > 0 ? 0 : schedule_.change(k).joining(),
                endless};
    }

    // The tally that a stretch's time counts in, if any.
    Tally* tally_of(Count k) {
        return k < 0 || schedule_.endless(k) ? nullptr : &tallies_[k % schedule_.intervals()];
    }

    void start_observed() {
        ahead_.emplace_back(stretch_of(0));
        const Count present = schedule_.start().present;
        busy_ = StateRange::point(std::min(present, schedule_.servers(0)));
        backlog_ = std::max<Count>(present - schedule_.servers(0), 0);
    }

    // The steady density has a closed form (Baccelli and Hebuterne, "On Queues with Impatient
    // Customers"). It ignores later staffing, so it is put far enough before the first edge that
    // everyone who has come by then has also gone.
    void start_steady() {
        const Rates rates = schedule_.rates(0);
        const auto log_density = [&](double wait) {
            return rates.arrival * patience_.limited_mean(wait) - rates.throughput() * wait;
        };
        double reach = grid_.step, peak = 0;
        const auto is_short = [&] {
            peak = std::max(peak, log_density(reach));
            if (rates.servers > 0) return log_density(reach) > peak - 25;
            return rates.arrival * (patience_.mean - patience_.limited_mean(reach)) > 1e-7;
        };
        while (rates.arrival > 0 && is_short()) reach *= 1.25;
        const Count steps = steps_in(reach, grid_.step) * grid_.parts;
        const double step = grid_.step / real(grid_.parts);
        FreeTime& before =
            ahead_.emplace_back(Stretch{-1, -real(steps) * step, step, steps, rates, 0, false});
        busy_ = StateRange::point(0);
        if (rates.arrival > 0 && rates.servers > 0) {
            const double load = rates.arrival / rates.service;
            std::vector<double> logs(rates.servers + steps);
            for (Count n = 1; n < rates.servers; ++n)
                logs[n] = logs[n - 1] + std::log(load / real(n));
            const double front = logs[rates.servers - 1] + std::log(rates.arrival * step);
            for (Count j = 0; j < steps; ++j) {
                logs[rates.servers + j] = front + log_density((real(j) + 0.5) * step);
            }
            const double largest = std::ranges::max(logs);
            for (double& value : logs) value = std::exp(value - largest);
            const double total = std::accumulate(logs.begin(), logs.end(), 0.0);
            for (double& value : logs) value /= total;
            busy_.values.assign(logs.begin(), logs.begin() + rates.servers);
            before.cells.assign(logs.begin() + rates.servers, logs.end());
        }
        run_stretch({rates.servers, rates.servers, 0, false});
    }

    void run_periods() {
        const Count intervals = schedule_.intervals();
        // A long horizon forgets its start, so the first lap need cover only its last part.
        Count first = intervals;
        for (double lives = 0; first > 0 && lives < 40;) {
            --first;
            lives += schedule_.length(first) /
                     std::max(1 / schedule_.rates(first).service, patience_.mean);
        }
        ahead_.emplace_back(stretch_of(first));
        busy_ = StateRange::point(0);
        for (Count k = first; k < intervals; ++k) run_stretch(schedule_.change(k));
        double last_change = infinity;
        for (Count lap = 1;; ++lap) {
            const StateVector before = snapshot();
            tallies_.assign(intervals, {});
            run_lap(lap * intervals);
            // The changes shrink geometrically, which gives the sum of those still to come.
            const double change = snapshot().distance(before);
            if (change < settled * std::max(1 - change / last_change, 0.1)) return;
            last_change = change;
        }
    }

    StateVector snapshot() const {
        StateVector state{busy_, {}};
        for (const FreeTime& part : ahead_) {
            state.displaced.push_back({0, part.places});
            state.displaced.push_back({0, part.cells});
        }
        return state;
    }

    void run_lap(Count first) {
        const Count intervals = schedule_.intervals();
        std::vector<EvenSpread::Leavers> leavers;
        for (Count k = first; k < first + intervals; ++k) {
            const Change change = schedule_.change(k);
            const double all_busy = 1 - busy_.sum();
            leavers.push_back(
                {busy_leavers({busy_, {}}, change) + all_busy * real(change.leaving)});
            run_stretch(change);
        }
        EvenSpread().add_overtime(schedule_, leavers, tallies_);
        if (schedule_.periodic()) return;
        double served =
            answered_after_end_ + (1 - busy_.sum()) * real(schedule_.servers(intervals - 1));
        for (Count n = busy_.first; n < busy_.end(); ++n) served += real(n) * busy_[n];
        Tally& last = tallies_.back();
        last.work_left += served / schedule_.rates(intervals).service;
        for (const FreeTime& part : ahead_) last.clearing_time += part.time_with_queue();
    }

    // Applies a pulse to every stretch from the present one on. Returns what a jump leaves over.
    double apply(const Pulse& pulse, Count first_cell, double jumping) {
        jumping = ahead_.front().pass_within(pulse, first_cell, jumping, fates_);
        double states = real(std::ssize(ahead_.front().cells) - first_cell);
        states = std::max(states, 0.0);
        for (std::size_t i = 1;; ++i) {
            if (i == ahead_.size()) {
                if (std::abs(jumping) <= FreeTime::negligible) break;
                ahead_.emplace_back(stretch_of(ahead_.back().stretch.index + 1));
            }
            jumping = ahead_[i].pass_ahead(pulse, jumping, fates_);
            states +=
                stretch_work + real(std::ssize(ahead_[i].cells) + std::ssize(ahead_[i].places));
        }
        spend(states + stretch_work);
        return jumping;
    }

    void spend(double updates) {
        if ((work_ += updates) < next_poll_) return;
        if (work_ > most_grid_work) refuse_grid_work();
        next_poll_ = work_ + 1e5;
        Monitor::poll();
    }

    // Sums the fates of the last pulses, each of so many arrivals, and books their time in queue.
    Fates collect(double arrivals) {
        Fates total{};
        for (FreeTime& part : ahead_) {
            const Fates fates = part.take_fates(fates_);
            add_fates(total, fates, 1);
            const Count k = part.stretch.index;
            if (part.stretch.endless) answered_after_end_ += arrivals * fates[fate::answered];
            if (Tally* tally = tally_of(k)) {
                tally->queue_time += arrivals * fates[fate::actual_wait] - part.waited_before;
            }
            if (Tally* tally = tally_of(k - 1)) tally->queue_time += part.waited_before;
            part.waited_before = 0;
        }
        return total;
    }

    // Those who find every server busy after the change start a jump from the edge.
    void begin_stretch(const Change& change) {
        const FreeTime& present = ahead_.front();
        const Stretch& stretch = present.stretch;
        const Count servers = stretch.rates.servers;
        StateRange busy = population_after({busy_, {}}, schedule_.model(), change).line;
        busy.add({servers - stretch.joining, {present.places.rbegin(), present.places.rend()}});
        busy_ = busy.slice(0, servers);
        apply({stretch.start, 0, 0, 0}, 0, busy.sum(servers, unlimited));
        collect(0);
        if (backlog_ == 0) return;
        for (; backlog_ > 0; --backlog_) apply({stretch.start, 0, 1, 0}, 0, 0);
        collect(1);
    }

    void run_stretch(const Change& change) {
        begin_stretch(change);
        FreeTime& present = ahead_.front();
        const Stretch& stretch = present.stretch;
        const double arrivals = stretch.rates.arrival * stretch.step;
        const Fates diagonal = fates_.table().triangle(stretch.step);
        BusyServers busy(busy_, stretch.rates, stretch.step, diagonal[fate::answered],
                         !present.cells.empty() || ahead_.size() > 1);
        double freed = 0, left_over = 0;
        for (Count i = 0; i < stretch.steps; ++i) {
            const auto exchange = busy.step(i < std::ssize(present.cells) ? present.cells[i] : 0);
            freed += exchange.freed;
            const Pulse pulse{stretch.start + real(i + 1) * stretch.step, stretch.step, arrivals,
                              stretch.steps - 1 - i};
            // Jumps too rare to follow are saved up, so that no mass is lost.
            left_over = apply(pulse, i + 1, exchange.jumping + left_over);
            spend(real(busy.chances().size()));
        }
        busy_ = busy.chances();

        Fates total = collect(arrivals);
        // The half cell's density, continued smoothly from the whole cells, so that the error stays
        // a series in even powers.
        const double early_loss = arrivals * (patience_.survival(0) - diagonal[fate::answered]);
        const double on_diagonal = freed / (2 + early_loss);
        add_fates(total, diagonal, on_diagonal);
        if (Tally* tally = tally_of(stretch.index)) {
            tally->queue_time += arrivals * diagonal[fate::actual_wait] * on_diagonal;
            fill(*tally, total, stretch, busy.idle_time());
        }
        if (ahead_.size() == 1) ahead_.emplace_back(stretch_of(stretch.index + 1));
        ahead_.pop_front();
    }

    static void fill(Tally& tally, Fates fates, const Stretch& stretch, double idle_time) {
        for (double& sum : fates) sum /= real(stretch.steps);
        tally.offered = tally.admitted = 1;
        tally.delayed = fates[fate::delayed];
        tally.late = tally.delayed - fates[fate::in_time];
        const double at_once = stretch.rates.servers > 0 ? 1 - tally.delayed : 0;
        tally.answered = at_once + fates[fate::answered];
        tally.answered_in_time = at_once + fates[fate::answered_in_time];
        tally.abandoned = tally.delayed - fates[fate::answered];
        tally.abandoned_early = fates[fate::abandoned_early];
        tally.potential_wait = fates[fate::potential_wait];
        tally.actual_wait = fates[fate::actual_wait];
        tally.answered_wait = fates[fate::answered_wait];
        tally.length = real(stretch.steps) * stretch.step;
        tally.server_time = tally.length * real(stretch.rates.servers);
        tally.busy_time = tally.server_time - idle_time;
    }

    const Schedule& schedule_;
    const Patience& patience_;
    TimeGrid grid_;
    FateGrid fates_;
    std::vector<Tally> tallies_;

    StateRange busy_;             // where a server is free
    std::deque<FreeTime> ahead_;  // where none is: the present stretch, and those that T can reach
    Count backlog_ = 0;
    double answered_after_end_ = 0;
    double work_ = 0, next_poll_ = 0;
};

}  // namespace

void refuse_grid_work() {
    throw LimitError("patience-grid-too-large",
                     "This patience would take the exact method past its limit of 4,000,000,000 "
                     "steps of work: the horizon or the waits span too many service times. Add "
                     "{#servers}, shorten the horizon, or use {@method=simulation}.");
}

GridSolution solve_on_grid(const Schedule& schedule, const Patience& patience,
                           const FateTable& table, TimeGrid grid) {
    return GridRun(schedule, patience, table, grid).run();
}

}  // namespace waitcast::exact
