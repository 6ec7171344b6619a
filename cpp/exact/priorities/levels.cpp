#include "exact/priorities/levels.hpp"

#include "exact/population/overload.hpp"
#include "exact/population/start.hpp"
#include "exact/population/steady.hpp"
#include "exact/population/window.hpp"
#include "model/errors.hpp"
#include "model/no_regime.hpp"
#include "numerics/anderson.hpp"

namespace waitcast::exact {
namespace {

constexpr double settled = 1e-10;
constexpr Count most_warm_up_intervals = 300'000;

// State 0 holds what the others leave of the chance that all are busy.
void anchor(Occupation& state, Count places) {
    const double all_busy = state.present.sum(places, unlimited);
    for (StateRange& waiting : state.waiting) {
        waiting.cover(0, 1);
        waiting[0] = all_busy - waiting.sum(1, unlimited);
    }
}

// Chances in proportion to the steady ones, of a chain that only thins out beyond `irregular`.
template <class Death>
StateRange steady_chain(double birth, Death&& death, Count irregular, double mass) {
    StateRange logs = StateRange::zeros(0, 1);
    double peak = 0;
    while (birth > 0 && (logs.size() <= irregular || logs.values.back() > peak - 40)) {
        if (logs.size() > 2 * max_count) refuse_customers();
        logs.values.push_back(logs.values.back() + std::log(birth / death(logs.size())));
        peak = std::max(peak, logs.values.back());
    }
    for (double& value : logs.values) value = std::exp(value - peak);
    const double scale = mass / logs.sum();
    for (double& value : logs.values) value *= scale;
    logs.trim(1e-15);
    return logs;
}

Occupation steady_occupation(const Priorities& model) {
    const Rates rates = model.schedule.rates(0);
    if (!has_steady_state(rates)) refuse_steady_start();
    Occupation state;
    state.present = steady_chain(
        rates.arrival, [&](Count n) { return model.spread.departure(n, rates); }, rates.servers, 1);
    for (Count level = 0; level + 1 < model.levels(); ++level) {
        state.waiting.push_back(steady_chain(
            model.arrival_rate(level, 0), [&](Count n) { return rates.advance(n); }, 0,
            state.present.sum(rates.servers, unlimited)));
    }
    return state;
}

// The most urgent are in service.
Occupation observed_occupation(const Priorities& model) {
    const Count places = model.schedule.servers(0);
    Occupation state{StateRange::point(model.schedule.start().present), {}};
    Count as_urgent = 0;
    for (Count level = 0; level + 1 < model.levels(); ++level) {
        for (const CustomerClass& each : model.classes) {
            if (each.level == level) as_urgent += each.present;
        }
        state.waiting.push_back(StateRange::point(std::max<Count>(as_urgent - places, 0)));
    }
    return state;
}

// As one distribution, in which each chain has an equal share.
StateVector flattened(const Occupation& state) {
    StateVector flat{state.present, state.waiting};
    for (StateRange& row : flat.displaced) row[0] += 1 - row.sum();
    flat.scale(1 / static_cast<double>(state.waiting.size() + 1));
    return flat;
}

Occupation periodic_occupation(const Priorities& model) {
    const Schedule& schedule = model.schedule;
    const Count intervals = schedule.intervals(), places = schedule.servers(intervals - 1);
    Occupation state = observed_occupation(model);
    if (StateRange standing = standing_queue(schedule); !standing.empty()) {
        state.present = std::move(standing);
    }
    anchor(state, places);
    EvenSpread::Leavers leavers;
    Count budget = std::max(most_warm_up_intervals, 20 * intervals);
    // Where the queue forgets slowly, extrapolation over many periods at once does best.
    for (Count periods = 1;; periods *= 2) {
        Anderson anderson;
        for (int round = 0; round < Anderson::memory; ++round) {
            if ((budget -= periods * intervals) < 0) {
                throw LimitError("periodic-start-unsettled",
                                 "These queues take too many periods to settle, being so close to "
                                 "overload. Use {@start=empty}, or add {#servers}.");
            }
            const StateVector guess = flattened(state);
            for (Count k = 0; k < periods * intervals; ++k) {
                apply_change(state, model, k, leavers);
                advance(state, model, k, schedule.length(k));
            }
            const StateVector image = flattened(state);
            if (image.distance(guess) < settled / 100) return state;
            StateVector next = anderson.next(guess, image);
            if (round > 0 && std::max(next.distance(guess), image.distance(guess)) < settled) {
                return state;
            }
            next.scale(1 / next.line.sum());
            next.displaced.resize(state.waiting.size());
            state = {std::move(next.line), std::move(next.displaced)};
            anchor(state, places);
        }
    }
}

// The equations of one segment of time: the population, the levels, and then any arrivals.
class LevelEquations {
public:
    LevelEquations(const Priorities& model, Count k, double length, Passage* passage)
        : model_(model),
          k_(k),
          length_(length),
          rates_(model.schedule.rates(k)),
          passage_(passage) {}

    void build(System& system, const Occupation& state, double span, int widening) {
        const auto departure = [&](Count n) { return model_.spread.departure(n, rates_); };
        const auto moving_up = [&](Count n) { return rates_.advance(n); };
        const ChainSlot reach = reachable(state.present, rates_.arrival, departure, span, widening);
        if (reach.end > 2 * max_count) refuse_customers();
        slots_.assign(1, add_birth_death(system, reach, state.present, rates_.arrival, departure));
        const ChainSlot present = slots_[0];
        const Count places = rates_.servers, longest = std::max<Count>(present.end - places, 0);
        for (Count level = 0; level + 1 < model_.levels(); ++level) {
            if (longest == 0) {
                slots_.emplace_back();
                continue;
            }
            // The population may put any chance in state 0.
            StateRange bound = state.waiting[level];
            bound[0] = 1;
            const double birth = model_.arrival_rate(level, k_);
            const Count end =
                std::min(reachable(bound, birth, moving_up, span, widening).end, longest);
            const ChainSlot slot =
                add_birth_death(system, {0, end}, state.waiting[level], birth, moving_up);
            slots_.push_back(slot);
            if (present.first >= places) continue;
            system.feeds.push_back({present.index(places - 1), slot.offset, 1, rates_.arrival});
            system.feeds.push_back({present.index(places), slot.offset, 1, -rates_.throughput()});
        }
        shared_states_ = system.size();
        if (passage_ != nullptr) add_arrivals(system, span, widening);
        if (model_.spread.concurrency() > 1) declare_fastest(system);
    }

    bool is_crowded(const System& system) const {
        if (slots_[0].is_crowded(system, model_.spread.departure(slots_[0].first, rates_) > 0,
                                 rates_.arrival > 0)) {
            return true;
        }
        for (Count level = 0; level + 1 < model_.levels(); ++level) {
            const ChainSlot& slot = slots_[level + 1];
            const bool is_cut = slot.end < slots_[0].end - rates_.servers;
            if (slot.is_crowded(system, false, is_cut && model_.arrival_rate(level, k_) > 0))
                return true;
        }
        return false;
    }

    const std::vector<ChainSlot>& slots() const { return slots_; }
    Count shared_states() const { return shared_states_; }

private:
    // Those ahead of an arrival are among those waiting of its level or better, so no more.
    void add_arrivals(System& system, double span, int widening) {
        for (Count level = 0; level < model_.levels(); ++level) {
            const bool is_last = level + 1 == model_.levels();
            const ChainSlot& source = slots_[is_last ? 0 : level + 1];
            const Count shift = is_last ? rates_.servers : 0;
            Waiters& arrivals = passage_->arrivals[level];
            const Rates rates = model_.line(level).rates(k_);
            Count first = std::max<Count>(source.first - shift, 0);
            if (arrivals.extent().size() > 0) first = std::min(first, arrivals.extent().first);
            first = reachable(
                        StateRange::point(first), rates.arrival,
                        [&](Count n) { return rates.advance(n); }, span, widening)
                        .first;
            arrivals.add_to(system, {first, source.end - shift}, rates, source, shift, 1 / length_);
        }
    }

    const Priorities& model_;
    Count k_;
    double length_;
    Rates rates_;
    Passage* passage_;
    std::vector<ChainSlot> slots_;
    Count shared_states_ = 0;
};

Occupation read_occupation(const std::vector<ChainSlot>& slots, const std::vector<double>& values) {
    Occupation state{slots[0].read(values), {}};
    for (std::size_t i = 1; i < slots.size(); ++i) state.waiting.push_back(slots[i].read(values));
    return state;
}

}  // namespace

Priorities::Priorities(Schedule pooled, std::vector<CustomerClass> given, EvenSpread even_spread)
    : schedule(std::move(pooled)), classes(std::move(given)), spread(std::move(even_spread)) {
    const Count last = std::ranges::max(classes, {}, &CustomerClass::level).level;
    overtaking_.assign(last + 1, std::vector<double>(schedule.intervals()));
    for (const CustomerClass& each : classes) {
        for (Count level = each.level + 1; level <= last; ++level) {
            std::ranges::transform(overtaking_[level], each.arrival_rate,
                                   overtaking_[level].begin(), std::plus());
        }
    }
}

StateRange Occupation::positions(Count level, Count places) const {
    StateRange met =
        level < std::ssize(waiting) ? waiting[level] : present.slice(places, unlimited, -places);
    met.trim(1e-13);
    return met;
}

Occupation starting_occupation(const Priorities& model) {
    check_size(model.schedule);
    if (model.schedule.periodic()) return periodic_occupation(model);
    Occupation state = model.schedule.start().kind == Start::steady ? steady_occupation(model)
                                                                    : observed_occupation(model);
    anchor(state, model.schedule.servers(0));
    return state;
}

void apply_change(Occupation& state, const Priorities& model, Count k,
                  EvenSpread::Leavers& leavers) {
    const Change change = model.schedule.change(k);
    state.present = model.spread.after_change(state.present, change, leavers);
    for (StateRange& waiting : state.waiting) {
        waiting = waiting.slice(change.joining(), unlimited, -change.joining());
    }
    anchor(state, change.after);
}

Occupation Passage::before_end(double time) const {
    return read_occupation(late_slots, late.before_end(time));
}

void advance(Occupation& state, const Priorities& model, Count k, double time, Passage* passage) {
    const Rates rates = model.schedule.rates(k);
    LevelEquations equations(model, k, time, passage);
    Stepper stepper(time, passage == nullptr ? 7 : 9);
    if (passage != nullptr) passage->mean.waiting.resize(state.waiting.size());
    const auto build = [&](System& system, double span, int widening) {
        equations.build(system, state, span, widening);
        if (passage == nullptr) return;
        passage->late = {};
        stepper.options.interpolant = stepper.at_end() ? &passage->late : nullptr;
        stepper.options.to = stepper.at_end() ? equations.shared_states() : 0;
    };
    const auto is_crowded = [&](const System& system) { return equations.is_crowded(system); };
    while (const System* system = stepper.next(rates.arrival + rates.departure(state.present.end()),
                                               build, is_crowded)) {
        StateVector present{equations.slots()[0].read(system->x), {}};
        state = read_occupation(equations.slots(), system->x);
        // A patient queue's long tail refills slowly, so what is cut from it adds up.
        const double noise = rates.abandon == 0 ? stepper.noise() / 100 : stepper.noise();
        present.trim(noise);
        present.normalize();
        state.present = std::move(present.line);
        for (StateRange& waiting : state.waiting) waiting.trim(noise);
        anchor(state, rates.servers);
        if (passage == nullptr) continue;
        const Occupation mean = read_occupation(equations.slots(), system->mean);
        passage->mean.present.add(mean.present, stepper.span() / time);
        for (std::size_t i = 0; i < mean.waiting.size(); ++i) {
            passage->mean.waiting[i].add(mean.waiting[i], stepper.span() / time);
        }
        for (Waiters& arrivals : passage->arrivals)
            arrivals.read(*system, stepper.span(), stepper.noise());
        passage->late_slots = equations.slots();
    }
}

}  // namespace waitcast::exact
