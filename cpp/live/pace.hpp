#pragma once

// A rate that drifts, measured as events over exposure. Both fade with age, and the long-run ratio
// stands in where little is left. A large centre can follow its rate closely and a small one must
// average, so several memories are kept, and the one that has foretold the events best is used.

#include <algorithm>
#include <array>
#include <cmath>

namespace waitcast::live {

struct Pace {
    static constexpr std::array memories{1800.0, 120.0, 450.0, 7200.0};  // seconds
    static constexpr double long_memory = 5000;                          // events
    static constexpr double stand_in = 1.0 / 6;  // the long run's weight, as a share of a memory

    std::array<double, memories.size()> events{}, exposure{};
    // How far each memory's log likelihood is behind the best. The first leads at the start.
    std::array<double, memories.size()> deficit{0, 3, 3, 3};
    // A faint guess, of an event in 30 s, which the first real ones outweigh.
    double long_events = 0.2, long_exposure = 6;

    // `unit` is the exposure of one second. `age` is the seconds since the last `fade`, and
    // `quiet` is further exposure that has brought no event.
    double rate(double unit, double age = 0, double quiet = 0) const {
        return rate_by(std::ranges::min_element(deficit) - deficit.begin(), unit, age, quiet);
    }

    void fade(double seconds) {
        for (std::size_t m = 0; m < memories.size(); ++m) {
            const double kept = std::exp(-seconds / memories[m]);
            events[m] *= kept;
            exposure[m] *= kept;
        }
    }

    void add(bool event, double exposed, double unit) {
        const double count = event ? 1 : 0, kept = 1 - count / long_memory;
        for (std::size_t m = 0; m < memories.size(); ++m) {
            const double expected = rate_by(m, unit, 0, 0);
            deficit[m] = kept * deficit[m] + expected * exposed - (event ? std::log(expected) : 0);
            events[m] += count;
            exposure[m] += exposed;
        }
        const double least = std::ranges::min(deficit);
        for (double& each : deficit) each -= least;
        long_events = kept * long_events + count;
        long_exposure = kept * long_exposure + exposed;
    }

    // Changes the unit of exposure.
    void rescale(double factor) {
        for (double& each : exposure) each *= factor;
        long_exposure *= factor;
    }

private:
    double rate_by(std::size_t m, double unit, double age, double quiet) const {
        const double kept = age > 0 ? std::exp(-age / memories[m]) : 1;
        const double weight = stand_in * memories[m] * unit;
        const double long_rate = long_events / std::max(long_exposure, 1e-3);
        return (kept * events[m] + weight * long_rate) / (kept * exposure[m] + weight + quiet);
    }
};

}  // namespace waitcast::live
