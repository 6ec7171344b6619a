#pragma once

// Averaging over forecast error. A day's arrival rates are all multiplied by one lognormal factor
// with mean 1, so the engine follows the queue at several volumes side by side. Waits do not depend
// on the arrival rate, so everything after the forward equations is done once, on their mixture.

#include <functional>
#include <vector>

#include "model/schedule.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::exact {

struct ForecastError {
    std::vector<Count> days;     // the first interval of each; empty where the volume is known
    std::vector<double> errors;  // each day's coefficient of variation
    bool redrawn = false;        // Each day draws afresh. Otherwise one factor holds for ever.

    // Beside the average, each day is reported at these normal deviates of its own volume.
    std::vector<double> deviates = {};
    bool needs_average = true;
    int least_level = 0;    // of the rule, whose step is 2^-level deviations
    bool is_rough = false;  // Longer steps and coarser solutions will do, unchecked.
};

// A population for each volume, or a single one that they all share.
using Populations = std::vector<StateVector>;

// The points of the trapezoid rule in the normal deviate, and then the further deviates. Service
// falls steeply with volume in a large queue, and even steps suit that better than Gauss's.
class Volumes {
public:
    // A weighted set of volumes, whose results are reported together.
    struct Share {
        Count volume;
        double weight;
    };
    using Mixture = std::vector<Share>;

    // The mixtures are the average, and then one for each further deviate. With `checked`, a last
    // one is the average by the rule of twice the step.
    Volumes(const Model& model, const ForecastError& error, int level, bool checked = false);
    static constexpr Count average = 0;

    Count size() const { return std::ssize(importance_); }
    Count mixtures() const { return std::ssize(mixtures_); }
    const Mixture& mixture(Count which) const { return mixtures_[which]; }

    // The same volumes, weighted as interval k's customers meet them: a busy day has more.
    Mixture by_customers(Count which, Count k) const;

    double factor(Count volume, Count k) const;
    Rates rates(const Schedule& schedule, Count volume, Count k) const;

    bool redrawn() const { return redrawn_; }
    bool redraws_at(const Schedule& schedule, Count k) const;

    // How many times the usual error a volume's forward equations may have, and its mixture's.
    double coarseness(Count volume) const;
    double coarseness() const { return coarseness_; }

    // The sum of absolute differences, with each volume counting as much as it matters.
    double distance(const Populations& one, const Populations& other) const;

private:
    std::vector<Count> days_;
    std::vector<double> factors_;     // by day and volume
    std::vector<double> importance_;  // by volume: its weight in the average, or else 1
    std::vector<Mixture> mixtures_;
    bool redrawn_;
    double coarseness_;
};

inline const StateVector& at_volume(const Populations& populations, Count volume) {
    return populations[populations.size() == 1 ? 0 : volume];
}

// The weighted sum of part(volume), which gives a `StateVector`.
template <class Part>
StateVector mixed(const Volumes::Mixture& mixture, Part&& part) {
    if (mixture.size() == 1) return part(mixture.front().volume);
    StateVector total;
    for (const auto [volume, weight] : mixture) total.add(part(volume), weight);
    return total;
}
StateVector mixture_of(const Populations& populations, const Volumes::Mixture& mixture);

// The level to try first: a step near the rise in volume that moves the queue by its own deviation.
int first_level(const Schedule& schedule, const ForecastError& error);

// Calls solve(volumes) with ever finer rules, until it returns a small enough difference between
// the first and the last of their mixtures. Returns that rule's level.
int refine(const Schedule& schedule, const ForecastError& error,
           const std::function<double(const Volumes&)>& solve);

}  // namespace waitcast::exact
