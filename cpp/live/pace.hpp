#pragma once

// A rate that drifts, measured as events over exposure. Both fade with age, and the long-run ratio
// stands in where little is left. A large centre can follow its rate closely and a small one must
// average, so several memories are kept, and weighted by how well they have foretold the events.

#include <algorithm>
#include <array>
#include <cmath>

namespace waitcast::live {

struct Pace {
    static constexpr std::array memories{120.0, 450.0, 1800.0, 7200.0};  // seconds
    static constexpr double long_memory = 5000;                          // events
    static constexpr double stand_in = 1.0 / 6;  // the long run's weight, as a share of a memory
    // On the log likelihoods. Foretelling the next event is only a rough guide to a whole wait.
    static constexpr double tempering = 0.1;

    std::array<double, memories.size()> events{}, exposure{};
    // How far each memory's log likelihood is behind the best.
    std::array<double, memories.size()> deficit{};
    // A faint guess, of an event in 30 s, which the first real ones outweigh.
    double long_events = 0.2, long_exposure = 6;

    // `unit` is the exposure of one second, and `age` the seconds since the last `fade`.
    double rate(double unit, double age) const {
        double sum = 0, weights = 0;
        for (std::size_t m = 0; m < memories.size(); ++m) {
            const double weight = std::exp(-tempering * deficit[m]);
            sum += weight * rate_by(m, unit, age);
            weights += weight;
        }
        return sum / weights;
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
            const double expected = rate_by(m, unit, 0);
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
    double rate_by(std::size_t m, double unit, double age) const {
        const double kept = age > 0 ? std::exp(-age / memories[m]) : 1;
        const double weight = stand_in * memories[m] * unit;
        const double long_rate = long_events / std::max(long_exposure, 1e-3);
        return (kept * events[m] + weight * long_rate) / (kept * exposure[m] + weight);
    }
};

}  // namespace waitcast::live
