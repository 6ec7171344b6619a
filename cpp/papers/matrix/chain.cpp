#include "papers/matrix/chain.hpp"

#include <algorithm>

#include "papers/matrix/exponential.hpp"

namespace waitcast::matrix {
namespace {

constexpr Count always_dense = 24;  // states
constexpr Count most_dense = 1500;

// A box round the likely states. Where it cuts the chain short, its border absorbs, so whatever
// ends up there is exactly the chance of having needed more room.
class Window {
public:
    // The chain stops at `answered` present, which is negative for the whole queue.
    Window(const Rates& rates, Count answered) : rates_(rates), answered_(answered) {}

    const Box& box() const { return box_; }

    void surround(const Box& likely) {
        box_ = likely;
        box_.low = {std::max<Count>(likely.low.displaced - fewer_, 0),
                    std::max(likely.low.present - below_, lowest())};
        if (rates_.arrival > 0) {
            box_.high.present = std::min(likely.high.present + above_, rates_.capacity);
        }
    }

    // Equation 1, and the blocks of section 3.5.
    Generator generator() const {
        const std::vector<double> zeros(box_.size());
        Generator result{box_.width(), zeros, zeros, zeros};
        box_.each([&](State state) {
            const auto [r, n] = state;
            if (at_bottom(state) || at_top(state) || at_last_level(state)) return;
            if (n == answered_ || (r > 0 && n < rates_.servers)) return;
            const Count i = box_.index(state);
            result.up[i] = r + n < rates_.capacity ? rates_.arrival : 0;
            result.down[i] = r == 0 ? rates_.departure(n)
                                    : static_cast<double>(n - rates_.servers) * rates_.abandon;
            result.relief[i] = r == 0 ? 0 : rates_.relief(r);
        });
        return result;
    }

    // Makes more room on each side that absorbed more than this, and says if there was one.
    bool outgrown(const Chances& chances, double tolerance) {
        double bottom = 0, top = 0, last_level = 0;
        box_.each([&](State state) {
            if (at_bottom(state)) bottom += chances[state];
            if (at_top(state)) top += chances[state];
            if (at_last_level(state)) last_level += chances[state];
        });
        if (bottom > tolerance) below_ *= 2;
        if (top > tolerance) above_ *= 2;
        if (last_level > tolerance) fewer_ *= 2;
        return std::max({bottom, top, last_level}) > tolerance;
    }

private:
    Count lowest() const { return std::max<Count>(answered_, 0); }
    bool at_bottom(State state) const {
        return state.present == box_.low.present && state.present > lowest();
    }
    bool at_top(State state) const {
        return state.present == box_.high.present && rates_.arrival > 0 &&
               state.present < rates_.capacity;
    }
    bool at_last_level(State state) const {
        return state.displaced == box_.low.displaced && state.displaced > 0;
    }

    const Rates& rates_;
    Count answered_;
    Box box_;
    Count below_ = 32, above_ = 32, fewer_ = 32;
};

// How long the states are sure to stay about as many: until the first could run out of road.
double time_spread(const Box& likely, const Rates& rates, Count answered) {
    const auto [r, n] = likely.low;
    if (r > 0) return static_cast<double>(r) / rates.relief(likely.high.displaced);
    if (answered < 0 || likely.levels() > 1) return 0;
    return static_cast<double>(n - answered) / rates.departure(likely.high.present);
}

double pass(Chances& chances, const Rates& rates, Count answered, double time, Budget& budget) {
    Window window(rates, answered);
    double ended = 0;
    double spent = 0;
    while (time > 0 && !chances.empty()) {
        window.surround(chances.box);
        Chances next = chances.widened(window.box());
        const Generator generator = window.generator();
        const double fastest = generator.fastest();
        if (fastest == 0) break;

        // The fast states often empty soon, so the series has its turn before a dearer dense step.
        const auto size = static_cast<double>(generator.size());
        const double whole = dense_work(size, fastest * time);
        const bool dense =
            size <= always_dense ||
            (size <= most_dense && whole < std::min(spent, series_work(size, fastest * time)));
        const double step = dense ? time : std::min(time, most_series_events / fastest);
        const double work = dense ? whole : series_work(size, fastest * step);
        if (size > most_dense) {
            const double sure = std::min(time, time_spread(chances.box, rates, answered));
            budget.foresee(series_work(size, fastest * sure));
        }
        budget.spend(work);
        spent += work;
        (dense ? times_dense_exponential : times_exponential_series)(next.values, generator, step);
        if (window.outgrown(next, dense ? 1e-14 : 1e-16)) continue;

        if (window.box().low.displaced == 0 && window.box().low.present == answered) {
            ended += next[{0, answered}];
        }
        chances = next.only([&](State state) { return state.present != answered; });
        time -= step;
    }
    return ended;
}

// The leavers go one at a time, each as likely to be busy as any other who is still on duty.
Chances after_roster(const Chances& chances, const Change& change) {
    const Count high = chances.box.high.present;
    Count low = chances.box.low.present;
    Chances result = chances.widened({{0, std::max<Count>(low - change.leaving, 0)}, {0, high}});
    Count top = high;
    for (Count on_duty = change.before; on_duty > change.before - change.leaving; --on_duty) {
        Monitor::poll();
        for (Count n = std::max<Count>(low, 1); n <= top; ++n) {
            const double busy = std::min(static_cast<double>(n) / static_cast<double>(on_duty), 1.);
            result[{0, n - 1}] += result[{0, n}] * busy;
            result[{0, n}] *= 1 - busy;
        }
        if (low > 0 && result[{0, low - 1}] > 1e-30) --low;
        while (top > low && result[{0, top}] < 1e-30) --top;
    }
    return result.trimmed();
}

}  // namespace

void pass_queue(Chances& chances, const Rates& rates, double time, Budget& budget) {
    pass(chances, rates, -1, time, budget);
}

double pass_wait(Chances& chances, Rates rates, double time, Budget& budget) {
    rates.arrival = 0;
    return pass(chances, rates, rates.servers - 1, time, budget);
}

State after_change(State state, const Model& model, const Change& change) {
    const auto [r, n] = state;
    const Count busy = std::min(n, change.before);
    const Count excess = std::max<Count>(r + busy - change.after, 0);
    if (model.counts_displaced()) return {excess, r + n - excess};
    if (model.shift_end != ShiftEnd::finish) return state;
    return {0, n - (change.rostered ? change.leaving : excess)};  // Remark 2
}

Chances change_queue(const Chances& chances, const Model& model, const Change& change) {
    if (change.rostered) return after_roster(chances, change);
    return chances.moved([&](State state) { return after_change(state, model, change); },
                         [](State) { return true; });
}

Chances change_wait(const Chances& chances, const Model& model, const Change& change) {
    const auto to = [&](State state) { return after_change(state, model, change); };
    return chances.moved(to, [&](State state) { return to(state).present >= change.after; });
}

}  // namespace waitcast::matrix
