#pragma once

// Birth-death chains with any rates of death: their windows, their equations and their steps.

#include <algorithm>
#include <cmath>

#include "model/monitor.hpp"
#include "numerics/state_vector.hpp"
#include "numerics/time_segment.hpp"

namespace waitcast::exact {

// A chain's states from `first` up to `end`, and where they lie in a system.
struct ChainSlot {
    Count first = 0;
    Count end = 0;
    Count offset = 0;

    Count size() const { return end - first; }
    Count index(Count state) const { return offset + state - first; }

    StateRange read(const std::vector<double>& values) const;
    double sum(const std::vector<double>& values) const;

    // Whether enough probability met an end that cuts the chain short to have been distorted.
    bool is_crowded(const System& system, bool at_first, bool at_end) const;
};

// The states that these chances can reach in a time. Their ratio to the steady ones never exceeds
// its present maximum, and over short times free diffusion is a closer bound.
template <class Death>
ChainSlot reachable(const StateRange& chances, double birth, Death&& death, double time,
                    int widening) {
    constexpr double unreached = 1e-13;
    const auto travel = [&](double forward, double back) {
        const double states =
            std::max(forward - back, 0.0) * time + 8 * std::sqrt((forward + back) * time) + 12;
        return forward > 0 ? static_cast<Count>(std::min(states, 2.0 * max_count)) : 0;
    };
    const double mass = chances.magnitude();
    Count top = chances.first, bottom = chances.end() - 1;
    double envelope = std::abs(chances[top]);
    for (const Count limit = chances.end() - 1 + travel(birth, death(chances.end()));
         top < limit && (top < chances.end() - 1 || envelope > unreached);) {
        const double rate = death(++top);
        envelope = std::max(std::abs(chances.at(top)),
                            rate > 0 ? std::min(envelope * (birth / rate), mass) : mass);
    }
    if (chances.first == 0) bottom = 0;
    envelope = std::abs(chances[bottom]);
    for (const Count limit =
             std::max<Count>(chances.first - travel(death(chances.first), birth), 0);
         bottom > limit && (bottom > chances.first || envelope > unreached);) {
        const double rate = death(bottom--);
        envelope = std::max(std::abs(chances.at(bottom)),
                            birth > 0 ? std::min(envelope * (rate / birth), mass) : mass);
    }
    const Count margin = ((Count{1} << widening) - 1) * (chances.size() / 8 + 8);
    return {std::max<Count>(bottom - margin, 0), top + 1 + margin};
}

// Appends a chain whose every state also loses its mass at the rate `discount`.
template <class Death>
ChainSlot add_birth_death(System& system, ChainSlot slot, const StateRange& start, double birth,
                          Death&& death, double discount = 0) {
    slot.offset = system.add_chain(slot.size(), birth > 0);
    for (Count n = slot.first; n < slot.end; ++n) {
        const Count i = slot.index(n);
        system.rise[i] = birth;
        system.fall[i] = death(n);
        system.loss[i] = discount;
        system.x[i] = start.at(n);
    }
    system.fall[slot.offset] = system.rise[slot.index(slot.end - 1)] = 0;
    return slot;
}

// A system looks for its fastest rate at its chains' ends. Where that may lie within, this appends
// an empty state which has it.
void declare_fastest(System& system);

// Cuts a time into segments that are each solved within the tolerance.
class Stepper {
public:
    explicit Stepper(double time, int steps = 7) : remaining_(time), steps_(steps) {}

    double span() const { return span_; }
    double noise() const { return noise_; }
    bool at_end() const { return span_ == remaining_; }

    PadeOptions options{.steps = 0, .with_mean = true, .tolerance = 1e-9, .has_displaced = false};

    // Solves the next segment, or returns null after the last. build(system, span, widening) writes
    // the equations, again with a greater widening for as long as is_crowded(system).
    template <class Build, class IsCrowded>
    const System* next(double fastest_rate, Build&& build, IsCrowded&& is_crowded) {
        remaining_ -= span_;
        if (!(remaining_ > 0)) return nullptr;
        TimeSegment segment(remaining_, std::min(remaining_, smooth_), fastest_rate, steps_);
        const double first_try = segment.span();
        for (int widening = 0;;) {
            Monitor::poll();
            System& system = System::scratch();
            span_ = segment.span();
            build(system, span_, widening);
            if (!segment.solve(system, options)) continue;
            if (is_crowded(system)) {
                ++widening;
                continue;
            }
            smooth_ = span_ < first_try ? span_ : 1.5 * std::max(smooth_, span_);
            noise_ = segment.noise();
            return &system;
        }
    }

    template <class Build>
    const System* next(double fastest_rate, Build&& build) {
        return next(fastest_rate, build, [](const System&) { return false; });
    }

private:
    double remaining_;
    int steps_;
    double span_ = 0;
    double smooth_ = infinity;  // a span that has been within the tolerance
    double noise_ = 0;
};

}  // namespace waitcast::exact
