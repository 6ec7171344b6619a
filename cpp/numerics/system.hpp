#pragma once

#include <span>
#include <vector>

#include "model/model.hpp"
#include "numerics/kernels.hpp"

namespace waitcast {

inline constexpr Count most_states = 8'000'000;
[[noreturn]] void refuse_states();

// Linear differential equations: birth-death chains laid end to end, each fed by earlier ones.
struct System {
    struct Chain {
        Count offset;
        Count size;
        bool rises;
    };

    // x'[to + i] += rate * x[from + i], for i < size. Any loss to the source is in `loss`.
    struct Feed {
        Count from;
        Count to;
        Count size;
        double rate;
    };

    std::vector<Chain> chains;
    std::vector<Feed> feeds;  // in the order of the chains that they feed

    // For each state. Nothing rises from a chain's last state, or falls from its first.
    std::vector<double> rise, fall, loss;
    std::vector<double> x;
    std::vector<double> mean;  // of x over the time last solved for, where asked

    // The current `Workspace`'s system, emptied.
    static System& scratch();

    Count size() const { return static_cast<Count>(x.size()); }

    // Appends a chain whose rates and values are zero, and returns its offset.
    Count add_chain(Count states, bool rises);

    ChainView view(const Chain& chain) const;
    double fastest_rate() const;
};

// Takes about as many passes over the states as the fastest has events, and errs by about 1e-15.
// Suits up to `most_uniformized_events`.
void uniformize(System& system, double duration, bool with_mean);
inline constexpr double most_uniformized_events = 500;

// The solution within the last few Pade steps, for a run of states.
class Interpolant {
public:
    Interpolant() = default;
    Interpolant(double step, double tolerance) : step_(step), tolerance_(tolerance) {}

    // For each step in turn: the values at its start, and its solves.
    void add_step(std::span<const double> start, std::span<const Complex4> solved);

    // How far back from the end it is accurate; 0 if it is not.
    double reach() const;

    // Whether it is accurate so long before the end, or else within `tolerance`.
    bool covers(double time, double tolerance = 0) const;

    std::vector<double> before_end(double time) const;

private:
    struct Step {
        std::vector<double> start;
        std::vector<Complex4> solved;
        mutable double error = -1;  // a bound, which is worked out when first needed
    };

    // Steps are counted back from the last.
    Count step_at(double time) const;
    bool is_within(Count back, double tolerance) const;

    double step_ = 0;
    double tolerance_ = 0;
    std::vector<Step> steps_;
};

struct PadeOptions {
    int steps;  // at least 2
    bool with_mean;
    double tolerance;
    bool has_displaced = true;  // so that the work counts towards its limit

    // Where to put the interpolant, if one is wanted, and for which states.
    Interpolant* interpolant = nullptr;
    Count from = 0;
    Count to = 0;
    double interpolation_tolerance = 1e-8;
    double interpolated_span = 0;  // before the end; the last step is always kept
};

// Takes equal steps, whose cost does not depend on the rates. Returns the estimated error as a
// multiple of the tolerance; above 1, the system's values are spoilt.
double pade_steps(System& system, double duration, const PadeOptions& options);

}  // namespace waitcast
