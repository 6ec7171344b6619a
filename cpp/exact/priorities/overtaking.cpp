#include "exact/priorities/overtaking.hpp"

#include <span>

#include "exact/waiting/positions.hpp"
#include "model/errors.hpp"

namespace waitcast::exact {
namespace {

constexpr double gone = 1e-12;
constexpr double most_discounting = 2;  // mean patiences in one run
constexpr Count most_intervals_waited = 200'000;

void check_wait_length(Count intervals) {
    if (intervals <= most_intervals_waited) return;
    throw LimitError(
        "overtaken-too-long",
        "Some waits run past the limit of 200,000 intervals, because more urgent "
        "{#customers} keep every {#server} busy. Add {#servers}, or use {@start=empty}.");
}

ChainSlot reachable_positions(const StateRange& positions, const Rates& rates, double time,
                              int widening) {
    return reachable(
        positions, rates.arrival, [&](Count ahead) { return rates.advance(ahead); }, time,
        widening);
}

ChainSlot add_positions(System& system, ChainSlot slot, const StateRange& start, const Rates& rates,
                        double discount) {
    slot = add_birth_death(
        system, slot, start, rates.arrival, [&](Count ahead) { return rates.advance(ahead); },
        discount);
    if (slot.first == 0) system.loss[slot.offset] += rates.throughput();
    return slot;
}

double fastest_rate(const StateRange& positions, const Rates& rates) {
    return rates.arrival + rates.advance(positions.end() + 1);
}

}  // namespace

Rates Line::rates(Count k) const {
    Rates rates = schedule.rates(k);
    rates.arrival = schedule.endless(k) ? 0 : overtaking[k % schedule.intervals()];
    return rates;
}

bool Line::changes_at(Count k) const {
    return schedule.changes_at(k) || rates(k).arrival != rates(k - 1).arrival;
}

// Undoing a discount magnifies the error, so that is done in short pieces.
void Tagged::pass(const Rates& rates, double time) {
    while (time > 0 && !positions_.empty()) {
        const double discount = staying_ > gone ? abandon_ : 0;
        const double span = std::min(time, most_discounting / discount);
        pass_discounted(rates, span, discount);
        time -= span;
    }
}

// The answers are the flow out of position 0, discounted. So one discounted chain gives both.
void Tagged::pass_discounted(const Rates& rates, double time, double discount) {
    Stepper stepper(time);
    stepper.options.with_mean = abandon_ > 0;
    ChainSlot slot;
    while (!positions_.empty()) {
        const System* system = stepper.next(
            fastest_rate(positions_, rates),
            [&](System& equations, double span, int widening) {
                slot =
                    add_positions(equations, reachable_positions(positions_, rates, span, widening),
                                  positions_, rates, discount);
                equations.mean.clear();
            },
            [&](const System& solved) { return slot.is_crowded(solved, true, rates.arrival > 0); });
        if (system == nullptr) return;
        const double before = positions_.sum();
        const double kept = std::exp(-discount * stepper.span());
        positions_ = slot.read(system->x);
        for (double& chance : positions_.values) chance /= kept;
        if (abandon_ == 0) {
            answered_ += before - positions_.sum();
        } else if (slot.first == 0) {
            answered_ += staying_ * rates.throughput() * stepper.span() * system->mean[0];
        }
        staying_ = discount == abandon_ ? staying_ * kept : 0;
        positions_.trim(stepper.noise());
    }
}

void Tagged::pass_after(const Line& line, Count k, Count last, double time) {
    for (Count next = k + 1; next <= last && !positions_.empty(); ++next) {
        check_wait_length(next - k);
        const Count joining = line.schedule.change(next).joining();
        answered_ += staying_ * positions_.sum(0, joining);
        positions_ = positions_.slice(joining, unlimited, -joining);
        const double span = next == last ? time : std::min(time, line.schedule.length(next));
        pass(line.rates(next), span);
        time -= span;
    }
}

// Time here is the age of a wait. An arrival x before the change crosses it at age x, so one run
// over the ages sums all arrivals (Van Loan, "Computing Integrals Involving the Matrix
// Exponential"). A chain for each term carries them up to the change, and two more carry them on
// with and without it.
std::optional<Outcome> effect_of_one_change(const std::vector<StateRange>& terms, const Line& line,
                                            Count k, double within) {
    const Rates before = line.rates(k), after = line.rates(k + 1);
    const Count joining = line.schedule.change(k + 1).joining();
    StateRange bound;
    for (StateRange term : terms) {
        for (double& value : term.values) value = std::abs(value);
        bound.add(term);
    }
    if (bound.empty()) return Outcome{};
    if (before.abandon * within > most_discounting || bound.first > 4 * bound.size())
        return std::nullopt;
    const ChainSlot window{0, std::max(reachable_positions(bound, before, within, 0).end,
                                       reachable_positions(bound, after, within, 0).end)};
    ChainSlot crossing, changed, unchanged;
    std::vector<double> reached;
    const auto build = [&](System& system, double, int) {
        for (Count power = std::ssize(terms) - 1; power >= 0; --power) {
            const Count higher = crossing.offset;
            crossing = add_positions(system, window, terms[power], before, before.abandon);
            if (power + 1 == std::ssize(terms)) continue;
            const double rate = static_cast<double>(power + 1) / within;
            system.feeds.push_back({higher, crossing.offset, window.size(), rate});
        }
        changed = add_positions(system, window, {}, after, after.abandon);
        if (joining < window.size()) {
            system.feeds.push_back(
                {crossing.index(joining), changed.offset, window.size() - joining, 1 / within});
        }
        unchanged = add_positions(system, window, {}, before, before.abandon);
        system.feeds.push_back({crossing.offset, unchanged.offset, window.size(), 1 / within});
        if (!reached.empty()) system.x = reached;
    };
    Outcome effect;
    Stepper stepper(within);
    while (const System* system = stepper.next(fastest_rate(bound, before), build)) {
        for (const ChainSlot& slot : {crossing, changed, unchanged}) {
            if (slot.is_crowded(*system, false, before.arrival + after.arrival > 0))
                return std::nullopt;
        }
        reached = system->x;
        effect.answered += stepper.span() * (crossing.read(system->mean).sum(0, joining) / within +
                                             after.throughput() * system->mean[changed.offset] -
                                             before.throughput() * system->mean[unchanged.offset]);
    }
    effect.late =
        (changed.sum(reached) - unchanged.sum(reached)) * std::exp(before.abandon * within);
    return effect * within;
}

Waiters::Waiters(StateRange positions, double abandon, bool with_patient, bool with_waited,
                 double clock)
    : abandon_(abandon), clock_(clock), has_{with_patient && abandon > 0, true, with_waited} {
    if (has_[patient]) positions_[patient] = positions;
    positions_[staying] = std::move(positions);
}

ChainSlot Waiters::extent() const { return {widest().first, widest().end()}; }

void Waiters::add_to(System& system, ChainSlot slot, const Rates& rates, const ChainSlot& source,
                     Count source_shift, double feed_rate) {
    const Count first = std::max(slot.first, source.first - source_shift);
    const Count end = std::min(slot.end, source.end - source_shift);
    for (const Kind kind : {patient, staying, waited}) {
        slots_[kind] = {};
        if (!has_[kind] || slot.size() <= 0) continue;
        const ChainSlot& added = slots_[kind] =
            add_positions(system, slot, positions_[kind], rates, kind == patient ? 0 : abandon_);
        if (kind == waited) {
            system.feeds.push_back({slots_[staying].offset, added.offset, slot.size(), 1 / clock_});
        } else if (first < end) {
            system.feeds.push_back(
                {source.index(first + source_shift), added.index(first), end - first, feed_rate});
        }
    }
}

void Waiters::read(const System& system, double span, double noise) {
    for (const Kind kind : {patient, staying, waited}) {
        positions_[kind] = slots_[kind].read(system.x);
        positions_[kind].trim(noise);
        totals_[kind] += span * slots_[kind].sum(system.mean);
    }
}

void Waiters::pass(const Rates& rates, double time) {
    Stepper stepper(time, 5);
    while (widest().magnitude() > gone) {
        // Once all have hung up, only the potential wait goes on.
        if (has_[patient] && positions_[staying].empty()) has_[staying] = has_[waited] = false;
        const System* system = stepper.next(
            fastest_rate(widest(), rates),
            [&](System& equations, double span, int widening) {
                add_to(equations, reachable_positions(widest(), rates, span, widening), rates);
            },
            [&](const System& solved) {
                const ChainSlot& slot = slots_[has_[patient] ? patient : staying];
                return slot.is_crowded(solved, true, rates.arrival > 0);
            });
        if (system == nullptr) return;
        read(*system, stepper.span(), stepper.noise());
    }
}

void Waiters::finish(const Line& line, Count k, double time) {
    const Schedule& schedule = line.schedule;
    const Count period = schedule.intervals();
    std::optional<Waiters> earlier;
    for (Count next = k; widest().magnitude() > gone; time = schedule.length(++next)) {
        check_wait_length(next - k);
        if (const Count joining = next > k ? schedule.change(next).joining() : 0; joining > 0) {
            for (StateRange& each : positions_) each = each.slice(joining, unlimited, -joining);
        }
        if (schedule.endless(next)) return finish_steadily(line.rates(next));
        const double before = totals_[staying];
        if (time > 0) pass(line.rates(next), time);
        by_interval_.push_back(totals_[staying] - before);
        if (!schedule.periodic() || (next - k) % period != 0) continue;
        if (earlier && finish_geometrically(*earlier, schedule)) return;
        std::vector<double> booked = std::move(by_interval_);  // which the copy does without
        earlier = *this;
        by_interval_ = std::move(booked);
    }
}

// After the last edge nobody overtakes, and no rate changes.
void Waiters::finish_steadily(const Rates& rates) {
    const Extent extent{0, std::max(widest().end(), positions_[waited].end())};
    const auto until_answered = [&](const StateVector& reward, double discount) {
        return rates.servers == 0 && discount == 0 ? filled(extent, infinity)
                                                   : accumulate(reward, 0, discount, rates, extent);
    };
    const auto total = [&](Kind kind, const StateVector& values) {
        if (positions_[kind].empty()) return 0.0;
        return values.line[0] == infinity ? infinity : positions_[kind].dot(values.line);
    };
    const StateVector ones = filled(extent, 1);
    if (has_[patient]) totals_[patient] += total(patient, until_answered(ones, 0));
    const StateVector left = until_answered(ones, abandon_);
    totals_[staying] += total(staying, left);
    if (!has_[waited]) return;
    totals_[waited] +=
        total(waited, left) + total(staying, until_answered(left, abandon_)) / clock_;
}

// In a periodic run the positions settle to one shape, which then shrinks by a fixed ratio a
// period. A ratio too near 1 to be told from it makes the wait endless.
bool Waiters::finish_geometrically(const Waiters& earlier, const Schedule& schedule) {
    const double period = schedule.edge(schedule.intervals());
    double ratios[kinds] = {};
    for (const Kind kind : {patient, staying}) {
        const double mass = positions_[kind].sum();
        if (!(mass > gone)) continue;
        ratios[kind] = mass / earlier.positions_[kind].sum();
        StateRange change = positions_[kind];
        change.add(earlier.positions_[kind], -ratios[kind]);
        if (!(change.magnitude() < 1e-10 * mass)) return false;
    }
    const auto later = [&](Kind kind) {
        return ratios[kind] > 1 - 1e-8 ? infinity : ratios[kind] / (1 - ratios[kind]);
    };
    const auto last_period = [&](Kind kind) { return totals_[kind] - earlier.totals_[kind]; };
    if (has_[waited]) {
        const double ageing = period / clock_ * last_period(staying) * (1 + later(staying));
        totals_[waited] += later(staying) * (last_period(waited) + ageing);
    }
    for (const Kind kind : {patient, staying}) totals_[kind] += later(kind) * last_period(kind);
    for (double& time : std::span(by_interval_).last(schedule.intervals()))
        time *= 1 + later(staying);
    return true;
}

}  // namespace waitcast::exact
