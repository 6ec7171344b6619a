#pragma once

// Hazards that are constant within bins, and their estimates from censored durations.

#include <algorithm>
#include <array>
#include <cstddef>

#include "model/model.hpp"

namespace waitcast::live {

// `Bins::starts` rises from 0, and the last bin has no end.
template <class Bins>
struct Hazard {
    static constexpr std::size_t size = Bins::starts.size();
    std::array<double, size> rates{};

    static Hazard constant(double rate) {
        Hazard hazard;
        hazard.rates.fill(rate);
        return hazard;
    }

    // How much of a duration lies in a bin that it reaches.
    static double part(std::size_t bin, double duration) {
        const double end = bin + 1 < size ? Bins::starts[bin + 1] : infinity;
        return std::min(duration, end) - Bins::starts[bin];
    }

    static std::size_t bin_of(double duration) {
        return std::ranges::upper_bound(Bins::starts, duration) - Bins::starts.begin() - 1;
    }

    double cumulative(double duration) const {
        double sum = 0;
        for (std::size_t bin = 0; bin < size && Bins::starts[bin] < duration; ++bin) {
            sum += rates[bin] * part(bin, duration);
        }
        return sum;
    }
};

// Events and exposure by bin, in which each duration fades as later ones come.
template <class Bins>
struct LifeTable {
    static constexpr double memory = 2000;  // durations
    std::array<double, Hazard<Bins>::size> events{}, exposure{};

    void add(double duration, bool ends_in_event) {
        const std::size_t last = Hazard<Bins>::bin_of(duration);
        for (std::size_t bin = 0; bin < events.size(); ++bin) {
            events[bin] *= 1 - 1 / memory;
            exposure[bin] *= 1 - 1 / memory;
            if (bin <= last) exposure[bin] += Hazard<Bins>::part(bin, duration);
        }
        if (ends_in_event) events[last] += 1;
    }

    // As if `weight` more durations had entered each bin and followed the prior there.
    Hazard<Bins> estimate(Hazard<Bins> prior, double weight) const {
        for (std::size_t bin = 0; bin < events.size(); ++bin) {
            double& rate = prior.rates[bin];
            const double added = weight * std::min(Hazard<Bins>::part(bin, infinity), 1 / rate);
            rate = (events[bin] + added * rate) / (exposure[bin] + added);
        }
        return prior;
    }
};

}  // namespace waitcast::live
