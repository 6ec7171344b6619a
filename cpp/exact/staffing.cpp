// The search has three stages.
//  1. Sweep: give each block the fewest servers that meet its duties, stepping back whenever a
//     change may affect the block before. A block that keeps changing may then only rise, so that
//     cycles end in a feasible plan. Targets for whole days repeat this as their dials turn.
//  2. Rescue: where a block at its most still misses, raise ever more of its neighbours.
//  3. Trim: take away any server that no target needs. After a plain sweep there is none.

#include "exact/staffing.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "exact/allowances.hpp"
#include "exact/duties.hpp"
#include "exact/ensemble.hpp"
#include "exact/start.hpp"
#include "exact/steady.hpp"
#include "model/errors.hpp"
#include "model/monitor.hpp"
#include "model/search.hpp"

namespace waitcast::exact {
namespace {

constexpr int most_free_changes = 12;
constexpr int most_sweeps_without_regime = 200;

Schedule staffed(const StaffingRequest& request, auto&& servers_of_block) {
    Schedule plan = request.schedule;
    for (Count b = 0; b < request.block_count(); ++b) {
        for (Count k = request.blocks[b]; k < request.block_end(b); ++k) {
            plan.set_servers(k, servers_of_block(b));
        }
    }
    return plan;
}

// A steady start must exist, which may take more servers in the first block.
std::vector<Count> fewest_allowed(const StaffingRequest& request) {
    std::vector<Count> fewest = request.fewest;
    if (request.schedule.start().kind != Start::steady) return fewest;
    Rates rates = request.schedule.rates(0);
    fewest[0] = fewest_enough(fewest[0], fewest[0], request.ceiling(0), [&](Count count) {
        rates.servers = count;
        return has_steady_state(rates);
    });
    return fewest;
}

std::vector<Count> guessed(const StaffingRequest& request, std::vector<Count> fewest) {
    const std::vector<Count> guess = first_guess(request);
    for (Count b = 0; b < request.block_count(); ++b) {
        fewest[b] = std::max(guess[request.blocks[b]], fewest[b]);
    }
    return fewest;
}

class Search {
public:
    explicit Search(const StaffingRequest& request)
        : request_(request),
          duties_(assign_duties(request)),
          fewest_(fewest_allowed(request)),
          floor_(fewest_),
          guess_(guessed(request, fewest_)),
          changes_(request.block_count()),
          plan_(request, staffed(request, [&](Count b) { return guess_[b]; })) {
        if (schedule().periodic()) check_periodic_regime(fullest());
        plan_.start_roughly();
        for (std::size_t target = 0; target < request.targets.size(); ++target) {
            if (!request.targets[target].days.empty())
                allowances_.try_emplace(target, request, target);
        }
    }

    Staffing run() {
        settle();
        if (!allowances_.empty()) share_out_days();
        rescue();
        trim();
        Staffing staffing{{}, sweeps_};
        for (Count k = 0; k < intervals(); ++k) staffing.servers.push_back(schedule().servers(k));
        return staffing;
    }

private:
    const Schedule& schedule() const { return plan_.schedule(); }
    Count intervals() const { return schedule().intervals(); }
    Count blocks() const { return request_.block_count(); }
    Count servers(Count b) const { return schedule().servers(request_.blocks[b]); }
    void set(Count b, Count count) {
        plan_.set_servers(request_.blocks[b], request_.block_end(b), count);
    }

    Schedule fullest() const {
        return staffed(request_, [&](Count b) { return request_.ceiling(b); });
    }

    // Whether the target holds for the duty's interval, or for its day.
    bool holds(Ensemble& plan, Duty duty, double leniency = search_leniency) const {
        const Target& target = request_.targets[duty.target];
        const auto [first, end] = target.span_of(duty.interval);
        return plan.holds(duty.target, target.bound, first, end, leniency);
    }

    // The same, but for the interval's share of a day's target.
    bool does_its_part(Duty duty) {
        const auto shared = allowances_.find(duty.target);
        if (shared == allowances_.end()) return holds(plan_, duty);
        const Count k = duty.interval;
        return plan_.holds(duty.target, shared->second.bound(k), k, k + 1);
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

    bool choose(Count b) {
        const Count before = servers(b);
        if (changes_[b] > most_free_changes) floor_[b] = std::max(floor_[b], before);
        const auto meets_duties = [&] {
            return std::ranges::all_of(duties_[b], [&](Duty duty) { return does_its_part(duty); });
        };
        set(b, fewest_enough(before, floor_[b], request_.ceiling(b),
                             [&](Count count) { return passes_with(b, count, meets_duties); }));
        changes_[b] += servers(b) != before;
        return servers(b) != before;
    }

    // Neighbouring guesses tend to be off alike. Only what two of them share is trusted.
    void correct_guess(Count b) {
        if (b < 3 || b >= blocks()) return;
        const auto error = [&](Count at) {
            return static_cast<double>(servers(at) - guess_[at]) / std::sqrt(guess_[at] + 1.0);
        };
        const double one = error(b - 2), other = error(b - 3);
        const double shared = one * other <= 0 ? 0 : std::abs(one) < std::abs(other) ? one : other;
        const Count count = guess_[b] + std::llround(shared * std::sqrt(guess_[b] + 1.0));
        set(b, std::clamp(count, floor_[b], request_.ceiling(b)));
    }

    bool sweep() {
        bool changed = false;
        for (Count b = 0, reached = 0; b < blocks();) {
            if (sweeps_ == 0 && b > reached) correct_guess((reached = b) + 1);
            Monitor::report(sweeps_ > 0 ? 0
                                        : static_cast<double>(b) / static_cast<double>(blocks()));
            const bool moved = choose(b);
            changed |= moved;
            b += moved && b > 0 ? -1 : 1;
        }
        ++sweeps_;
        return changed;
    }

    // How much of a change of one server, in one block, can come round a period to its own duties.
    double memory() {
        double customers = 0;
        Count longest = 0;
        for (Count b = 0; b < blocks(); ++b) {
            const Count first = request_.blocks[b], end = request_.block_end(b);
            const double length = schedule().edge(end) - schedule().edge(first);
            customers = std::max(customers, schedule().rates(first).service * length);
            longest = std::max(longest, end - first);
        }
        return plan_.memory(static_cast<Count>(std::min(customers, 1e3)) + 2,
                            intervals() - longest - plan_.foresight());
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
                    memory_ = memory();
                    if (plan_.close_period(memory_ < slight)) return;
                    continue;
                }
            } catch (const NoRegimeError&) {
                if (++without_regime > most_sweeps_without_regime) throw;
            }
            // A queue that is growing from period to period soon makes some interval miss.
            plan_.start_from_end();
        }
    }

    // Calls turn(allowances, day, whether its target holds) for every dial, and sweeps again.
    template <class Turn>
    bool turn_dials(Turn&& turn) {
        bool turned = false;
        for (auto& [target, allowances] : allowances_) {
            const std::vector<Count>& days = request_.targets[target].days;
            for (Count day = 0; day + 1 < std::ssize(days); ++day) {
                turned |= turn(allowances, day, holds(plan_, {days[day], target}));
            }
        }
        floor_ = fewest_;
        std::ranges::fill(changes_, 0);
        if (turned) settle();
        return turned;
    }

    void share_out_days() {
        for (int left = Allowances::bisections; left >= 0; --left) {
            turn_dials([&](Allowances& allowances, Count day, bool met) {
                allowances.bisect(day, met);
                if (left == 0) allowances.settle_on_safe_side(day);
                return true;
            });
        }
        // Days affect their neighbours, so one that was safe may no longer be.
        while (turn_dials([](Allowances& allowances, Count day, bool met) {
            return !met && allowances.tighten(day);
        })) {
        }
    }

    // Calls visit(duty) for each target's intervals or days from interval `first`, until false.
    template <class Visit>
    bool all_from(Count first, Visit&& visit) {
        for (std::size_t target = 0; target < request_.targets.size(); ++target) {
            for (Count k = first; k < intervals(); k = request_.targets[target].span_of(k).second) {
                if (!visit(Duty{k, target})) return false;
            }
        }
        return true;
    }

    std::vector<Duty> misses() {
        std::vector<Duty> missed;
        all_from(0, [&](Duty duty) {
            if (holds(plan_, duty)) return true;
            const auto [first, end] = request_.targets[duty.target].span_of(duty.interval);
            for (Count k = first; k < end; ++k) {
                if (schedule().rates(k).arrival > 0) missed.push_back({k, duty.target});
            }
            return true;
        });
        return missed;
    }

    bool raise_to_ceiling(Count b) {
        const Count ceiling = request_.ceiling(b);
        return std::exchange(floor_[b], ceiling) != ceiling;
    }

    void rescue() {
        std::optional<Ensemble> full;
        for (Count radius = 0;; radius = std::max<Count>(2 * radius, 1)) {
            bool raised = false;
            bool hopeful = false;
            for (const Duty miss : misses()) {
                if (!full) full.emplace(request_, fullest()).start_exactly();
                const bool attainable = holds(*full, miss);
                hopeful |= attainable;
                const Count own = block_of(request_, miss.interval);
                const Count reach = attainable ? radius : 0;
                for (Count b = own - reach; b <= own + reach; ++b) {
                    const Count wrapped = (b % blocks() + blocks()) % blocks();
                    if (b == wrapped || schedule().periodic()) raised |= raise_to_ceiling(wrapped);
                }
            }
            if (raised) settle();
            if (!raised && (!hopeful || radius >= blocks())) return;
        }
    }

    // Whether every duty that was met still is, after a change in block b. Before a periodic run
    // is closed again, a miss counts only if it is more than the change could mend by coming round.
    bool nothing_more_misses(Count b, const std::vector<char>& missed) {
        const auto fine_from = [&](Count first, double leniency) {
            const auto fine = [&](Duty duty) {
                return missed[duty.target * intervals() + duty.interval] ||
                       holds(plan_, duty, leniency);
            };
            // The block's own duties are the likeliest to miss. Those of one day are all alike.
            const auto own = [&](const Duty& duty) {
                const bool is_daily = allowances_.contains(duty.target);
                return (is_daily && duty.interval != duties_[b].front().interval) || fine(duty);
            };
            return std::ranges::all_of(duties_[b], own) && all_from(first, fine);
        };
        const Count first = std::max<Count>(request_.blocks[b] - plan_.foresight(), 0);
        if (memory_ == 0 && !fine_from(first, search_leniency)) return false;
        if (memory_ > 0 && memory_ < slight && !fine_from(intervals(), 10 * memory_)) return false;
        if (!schedule().periodic()) return true;
        while (!plan_.close_period(memory_ < slight)) Monitor::poll();
        return fine_from(0, search_leniency);
    }

    bool lower(Count b, Count by, const std::vector<char>& missed) {
        const Count before = servers(b);
        const auto starts = schedule().periodic() ? plan_.starts() : std::vector<Grid>{};
        if (passes_with(b, before - by, [&] { return nothing_more_misses(b, missed); }))
            return true;
        set(b, before);
        if (schedule().periodic()) plan_.restore(starts);
        return false;
    }

    void trim() {
        for (bool lowered = true; std::exchange(lowered, false);) {
            std::vector<char> missed(request_.targets.size() * intervals());
            std::vector<Count> fewest = fewest_;
            for (const Duty miss : misses()) {
                missed[miss.target * intervals() + miss.interval] = true;
                const Count day = request_.targets[miss.target].span_of(miss.interval).first;
                missed[miss.target * intervals() + day] = true;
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

    static constexpr double slight = 0.01;  // a memory that plain repetition soon wears away

    const StaffingRequest& request_;
    std::vector<std::vector<Duty>> duties_;
    std::vector<Count> fewest_;  // that each block may have
    std::vector<Count> floor_;   // that the sweep may give it
    std::vector<Count> guess_;
    std::vector<int> changes_;
    Ensemble plan_;
    std::map<std::size_t, Allowances> allowances_;  // by target, for those over whole days
    double memory_ = 0;
    int sweeps_ = 0;
};

}  // namespace

Staffing staff(const StaffingRequest& request) { return Search(request).run(); }

}  // namespace waitcast::exact
