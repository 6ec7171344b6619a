// The search has three stages.
//  1. Sweep: give each block the fewest servers that meet its duties, stepping back whenever a
//     change may affect the block before. A block that keeps changing may then only rise, so that
//     cycles end in a feasible plan.
//  2. Rescue: where a block at its most still misses, raise ever more of its neighbours.
//  3. Trim: take away any server that no interval needs. After a plain sweep there is none.

#include "exact/staffing.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "exact/duties.hpp"
#include "exact/start.hpp"
#include "exact/steady.hpp"
#include "exact/trial.hpp"
#include "model/errors.hpp"
#include "model/monitor.hpp"
#include "model/search.hpp"

namespace waitcast::exact {
namespace {

constexpr int most_free_changes = 12;
constexpr int most_sweeps_without_regime = 200;
constexpr double same_population = 1e-9;

class Search {
public:
    explicit Search(const StaffingRequest& request)
        : request_(request),
          trial_(request.schedule, request.targets),
          duties_(assign_duties(request)),
          fewest_(request.fewest),
          changes_(request.block_count()) {
        const std::vector<Count> guess = first_guess(request);
        std::size_t longest = 0;
        for (Count b = 0; b < blocks(); ++b) {
            trial_.set_servers(request.blocks[b], request.block_end(b), guess[request.blocks[b]]);
            longest = std::max<std::size_t>(longest, request.block_end(b) - request.blocks[b]);
        }
        trial_.keep(std::min<std::size_t>(8 * longest + 8, 256));
        check_size(schedule());
        begin();
        floor_ = fewest_;
    }

    Staffing run() {
        settle();
        rescue();
        trim();
        Staffing staffing{{}, sweeps_};
        for (Count k = 0; k < intervals(); ++k) staffing.servers.push_back(schedule().servers(k));
        return staffing;
    }

private:
    const Schedule& schedule() const { return trial_.schedule(); }
    Count intervals() const { return schedule().intervals(); }
    Count blocks() const { return request_.block_count(); }
    Count servers(Count b) const { return schedule().servers(request_.blocks[b]); }

    Schedule fullest() const {
        Schedule full = request_.schedule;
        for (Count k = 0; k < intervals(); ++k)
            full.set_servers(k, request_.ceiling(block_of(request_, k)));
        return full;
    }

    void begin() {
        if (schedule().periodic()) {
            check_periodic_regime(fullest());
            return trial_.set_start(warmed_up(schedule()), servers(blocks() - 1));
        }
        if (schedule().start().kind == Start::steady) {
            Rates rates = schedule().rates(0);
            fewest_[0] =
                fewest_enough(rates.servers, fewest_[0], request_.ceiling(0), [&](Count count) {
                    rates.servers = count;
                    return has_steady_state(rates);
                });
            trial_.set_servers(0, request_.block_end(0), std::max(servers(0), fewest_[0]));
        }
        trial_.set_start(starting_population(schedule()), 0);
    }

    void set(Count b, Count count) {
        if (count == servers(b)) return;
        trial_.set_servers(request_.blocks[b], request_.block_end(b), count);
        if (b == 0 && schedule().start().kind == Start::steady) {
            trial_.set_start(starting_population(schedule()), 0);
        }
    }

    // A trial that is too large to solve has far too few servers.
    template <class Test>
    bool passes_with(Count b, Count count, Test&& test) {
        try {
            set(b, count);
            return test();
        } catch (const LimitError&) {
            if (count >= request_.ceiling(b)) throw;
        } catch (const NoRegimeError&) {
        }
        return false;
    }

    bool meets_duties(Count b) {
        return std::ranges::all_of(
            duties_[b], [&](Duty duty) { return trial_.holds(duty.target, duty.interval); });
    }

    bool choose(Count b) {
        const Count before = servers(b);
        if (changes_[b] > most_free_changes) floor_[b] = std::max(floor_[b], before);
        set(b, fewest_enough(before, floor_[b], request_.ceiling(b), [&](Count count) {
                return passes_with(b, count, [&] { return meets_duties(b); });
            }));
        changes_[b] += servers(b) != before;
        return servers(b) != before;
    }

    bool sweep() {
        bool changed = false;
        for (Count b = 0; b < blocks();) {
            if (sweeps_ == 0)
                Monitor::report(static_cast<double>(b) / static_cast<double>(blocks()));
            Monitor::poll();
            const bool moved = choose(b);
            changed |= moved;
            b += moved && b > 0 ? -1 : 1;
        }
        ++sweeps_;
        return changed;
    }

    void restart_from(Grid population) {
        trial_.set_start(std::move(population), servers(blocks() - 1));
    }

    // Gives a periodic run the start that its plan leads to. Returns whether it had it already.
    bool close_period() {
        if (!schedule().periodic()) return true;
        const Grid end = trial_.population(intervals() - 1);
        const bool closed = end.distance(trial_.start()) < (forgets_quickly_ ? same_population : 0);
        if (closed) return restart_from(trial_.start()), true;
        check_periodic_regime(schedule());
        const Grid start = trial_.start();
        restart_from(forgets_quickly_ ? end : periodic_population(schedule(), end));
        return start.distance(trial_.start()) < same_population;
    }

    // Whether a periodic run forgets its start within half a period. If so, a change in one block
    // cannot come round to affect that block's own duties.
    bool forgets_quickly() {
        if (!schedule().periodic()) return true;
        Grid other{Band::point(trial_.start().line.end() + trial_.start().most_displaced()), {}};
        other.line.first = std::min(other.line.first, schedule().model().capacity);
        for (Count k = 0; k < intervals() / 2; ++k) {
            other = pass_interval(schedule(), k, other);
            if (other.distance(trial_.population(k)) < same_population) return true;
        }
        return false;
    }

    void settle() {
        for (int without_regime = 0;;) {
            const bool changed = sweep();
            if (!schedule().periodic()) {
                if (!changed) return;
                continue;
            }
            try {
                if (!changed) {
                    forgets_quickly_ = forgets_quickly();
                    if (close_period()) return;
                    continue;
                }
            } catch (const NoRegimeError&) {
                if (++without_regime > most_sweeps_without_regime) throw;
            }
            // A queue that is growing from period to period soon makes some interval miss.
            restart_from(trial_.population(intervals() - 1));
        }
    }

    std::vector<Duty> misses() {
        std::vector<Duty> missed;
        for (Count k = 0; k < intervals(); ++k) {
            for (std::size_t target = 0; target < request_.targets.size(); ++target) {
                if (!trial_.holds(target, k)) missed.push_back({k, target});
            }
        }
        return missed;
    }

    bool raise_to_ceiling(Count b) {
        const Count ceiling = request_.ceiling(b);
        return std::exchange(floor_[b], ceiling) != ceiling;
    }

    void rescue() {
        std::optional<Trial> full;
        for (Count radius = 0;; radius = std::max<Count>(2 * radius, 1)) {
            bool raised = false;
            bool hopeful = false;
            for (const Duty miss : misses()) {
                if (!full) {
                    full.emplace(fullest(), request_.targets);
                    full->set_start(starting_population(full->schedule()),
                                    full->schedule().servers(intervals() - 1));
                }
                const Count own = block_of(request_, miss.interval);
                const Count reach = full->holds(miss.target, miss.interval) ? radius : 0;
                hopeful |= full->holds(miss.target, miss.interval);
                for (Count b = own - reach; b <= own + reach; ++b) {
                    const Count wrapped = (b % blocks() + blocks()) % blocks();
                    if (b == wrapped || schedule().periodic()) raised |= raise_to_ceiling(wrapped);
                }
            }
            if (raised) settle();
            if (!raised && (!hopeful || radius >= blocks())) return;
        }
    }

    // Whether every duty that was met still is, after a change in block b.
    bool nothing_more_misses(Count b, const std::vector<char>& missed) {
        const auto fine = [&](std::size_t target, Count k) {
            return missed[target * intervals() + k] || trial_.holds(target, k);
        };
        const auto duties_fine = [&] {
            return std::ranges::all_of(duties_[b],
                                       [&](Duty duty) { return fine(duty.target, duty.interval); });
        };
        const auto fine_from = [&](Count first) {
            for (Count k = first; k < intervals(); ++k) {
                for (std::size_t target = 0; target < request_.targets.size(); ++target) {
                    if (!fine(target, k)) return false;
                }
            }
            return true;
        };
        const Count first = std::max<Count>(request_.blocks[b] - trial_.foresight(), 0);
        if (forgets_quickly_ && !(duties_fine() && fine_from(first))) return false;
        if (!schedule().periodic()) return true;
        while (!close_period()) Monitor::poll();
        return duties_fine() && fine_from(0);
    }

    bool lower(Count b, Count by, const std::vector<char>& missed) {
        const Count before = servers(b);
        const Grid start = schedule().periodic() ? trial_.start() : Grid{};
        if (passes_with(b, before - by, [&] { return nothing_more_misses(b, missed); }))
            return true;
        set(b, before);
        if (schedule().periodic() && start.distance(trial_.start()) > 0) restart_from(start);
        return false;
    }

    void trim() {
        for (bool lowered = true; std::exchange(lowered, false);) {
            std::vector<char> missed(request_.targets.size() * intervals());
            std::vector<Count> fewest = fewest_;
            for (const Duty miss : misses()) {
                missed[miss.target * intervals() + miss.interval] = true;
                const Count b = block_of(request_, miss.interval);
                fewest[b] = servers(b);
            }
            // One server at a time from each block keeps the plan smooth; only a block that the
            // rescue raised has far to fall.
            for (Count b = 0; b < blocks(); ++b) {
                Monitor::poll();
                if (servers(b) <= fewest[b] || !lower(b, 1, missed)) continue;
                lowered = true;
                if (floor_[b] < request_.ceiling(b)) continue;
                for (Count by = (servers(b) - fewest[b]) / 2; by > 1; by /= 2) {
                    if (by <= servers(b) - fewest[b]) lower(b, by, missed);
                }
            }
        }
    }

    const StaffingRequest& request_;
    Trial trial_;
    std::vector<std::vector<Duty>> duties_;
    std::vector<Count> fewest_;  // that each block may have
    std::vector<Count> floor_;   // that the sweep may give it
    std::vector<int> changes_;
    bool forgets_quickly_ = true;
    int sweeps_ = 0;
};

}  // namespace

Staffing staff(const StaffingRequest& request) { return Search(request).run(); }

}  // namespace waitcast::exact
