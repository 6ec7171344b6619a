// A sweep gives each block the fewest servers that meet its constraints, and steps back whenever a
// change may affect the block before. A block that keeps changing may then only rise, so that
// cycles end.

#include <algorithm>
#include <cmath>

#include "exact/staffing/planner.hpp"
#include "model/monitor.hpp"
#include "model/search.hpp"

namespace waitcast::exact {
namespace {

constexpr int most_sweeps_without_regime = 200;

double spread(Count servers) { return std::sqrt(static_cast<double>(servers) + 1); }

}  // namespace

void Planner::settle() {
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

bool Planner::sweep() {
    bool changed = false;
    for (Count b = 0, reached = 0; b < blocks();) {
        if (sweeps_ == 0 && b > reached) correct_guess((reached = b) + 1);
        Monitor::report(sweeps_ > 0 ? 0 : static_cast<double>(b) / static_cast<double>(blocks()));
        const bool moved = choose(b);
        changed |= moved;
        b += moved && b > 0 ? -1 : 1;
    }
    ++sweeps_;
    return changed;
}

bool Planner::choose(Count b) {
    const Count before = servers(b);
    const bool may_fall = changes_[b] <= most_free_changes;
    const Count low = std::max(floor_[b], may_fall ? 0 : before);
    set(b, fewest_enough(before, low, request_.ceiling(b), [&](Count count) {
            return passes_with(b, count, [&] { return meets_constraints(b); });
        }));
    changes_[b] += servers(b) != before;
    return servers(b) != before;
}

// Neighbouring guesses tend to be off alike. Only what two of them share is trusted.
void Planner::correct_guess(Count b) {
    if (b < 3 || b >= blocks()) return;
    const auto error = [&](Count at) {
        return static_cast<double>(servers(at) - guess_[at]) / spread(guess_[at]);
    };
    const double one = error(b - 2), other = error(b - 3);
    const double shared = one * other <= 0 ? 0 : std::abs(one) < std::abs(other) ? one : other;
    const Count count = guess_[b] + std::llround(shared * spread(guess_[b]));
    set(b, std::clamp(count, floor_[b], request_.ceiling(b)));
}

// How much of a change of one server, in one block, can come round a period to its own constraints.
double Planner::memory() {
    double customers = 0;
    Count longest = 0;
    for (Count b = 0; b < blocks(); ++b) {
        const Count first = request_.blocks[b], end = request_.block_end(b);
        const double length = schedule().edge(end) - schedule().edge(first);
        customers = std::max(customers, schedule().rates(first).service * length);
        longest = std::max(longest, end - first);
    }
    return plan_.memory(static_cast<Count>(std::min(customers, 1e3)) + 2,
                        intervals() - longest - plan_.max_lookahead());
}

}  // namespace waitcast::exact
