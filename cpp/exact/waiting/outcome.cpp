#include "exact/waiting/outcome.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/changes.hpp"
#include "exact/population/folding.hpp"
#include "exact/waiting/positions.hpp"
#include "exact/waiting/waiting_line.hpp"
#include "model/monitor.hpp"
#include "numerics/time_segment.hpp"

namespace waitcast::exact {
namespace {

// Moves the positions on, and returns the chance of an answer in that time.
double answered_while_pushed(StateVector& positions, const Rates& rates, double time) {
    const double before = ever_answered(positions, rates);
    positions = push(std::move(positions), rates, time);
    return before - std::exp(-rates.abandon * time) * ever_answered(positions, rates);
}

}  // namespace

Outcome outcome_held(const StateVector& positions, const Rates& rates, double time) {
    if (time <= 0 || rates.servers == 0) return {positions.sum(), 0};
    if (positions.displaced.empty()) return WaitingLine(rates).outcome(positions.line, time);
    StateVector later = positions;
    double answered = 0;
    double staying = 1;
    while (time > 0 && !later.displaced.empty() && !fold(later, rates)) {
        const double span = std::min(time, 6 * displaced_span(later.most_displaced(), rates));
        answered += staying * answered_while_pushed(later, rates, span);
        staying *= std::exp(-rates.abandon * span);
        time -= span;
    }
    const Outcome rest = outcome_held(later, rates, time);
    return {rest.late, answered + staying * rest.answered};
}

Outcome outcome_through(StateVector positions, const Schedule& schedule, Count k, Count last,
                        double time) {
    const double deadline = schedule.edge(k) + time;
    double answered = 0;
    double staying = 1;
    while (!positions.empty()) {
        Monitor::poll();
        const Rates rates = schedule.rates(k);
        const Count next = schedule.next_change(k, schedule.edge(last));
        if (next == Schedule::none || next > last) {
            const Outcome rest = outcome_held(positions, rates, deadline - schedule.edge(k));
            return {rest.late, answered + staying * rest.answered};
        }
        const double span = schedule.edge(next) - schedule.edge(k);
        answered += staying * answered_while_pushed(positions, rates, span);
        staying *= std::exp(-rates.abandon * span);
        k = next;
        answered += staying * move_positions(positions, schedule.model(), schedule.change(k));
    }
    return {0, answered};
}

}  // namespace waitcast::exact
