#include <algorithm>
#include <cmath>

#include "numerics/system.hpp"
#include "numerics/workspace.hpp"

namespace waitcast {
namespace {

struct JumpSpace {
    std::vector<double> weights, beyond, storage;
};

// Poisson probabilities from 0 until the rest is negligible.
void fill_poisson(std::vector<double>& weights, double mean) {
    weights.assign(1, std::exp(-mean));
    int spare = 2;  // for feeds that are faster than the jumps
    for (double n = 1; spare > 0; ++n) {
        weights.push_back(weights.back() * (mean / n));
        if (n > mean && weights.back() < 1e-15) --spare;
    }
}

}  // namespace

void uniformize(System& system, double duration, bool with_mean) {
    auto& [weights, beyond, storage] = Workspace::get<JumpSpace>();
    const Count size = system.size();
    const double events = std::max(system.fastest_rate() * duration, 0.01);
    const double pace = duration / events;

    fill_poisson(weights, events);
    beyond.assign(weights.size(), 0.0);
    for (std::size_t n = weights.size() - 1; n > 0; --n) beyond[n - 1] = beyond[n] + weights[n];

    // Five arrays, with a zero on either side of each.
    const Count stride = size + 1;
    storage.assign(5 * stride + 1, 0.0);
    double* const from_below = storage.data() + 1;
    double* const stay = from_below + stride;
    double* const from_above = stay + stride;
    double* now = from_above + stride;
    double* next = now + stride;
    for (Count i = 0; i < size; ++i) {
        from_below[i + 1] = pace * system.rise[i];
        from_above[i - 1] = pace * system.fall[i];
        stay[i] = 1 - pace * (system.rise[i] + system.fall[i] + system.loss[i]);
    }
    std::copy(system.x.begin(), system.x.end(), now);
    std::fill(system.x.begin(), system.x.end(), 0.0);
    if (with_mean) system.mean.assign(size, 0.0);

    const auto jump = kernels().jump;
    for (std::size_t n = 0; n < weights.size(); ++n) {
        jump({from_below, stay, from_above, size}, now, next, weights[n] < 1e-20 ? 0 : weights[n],
             system.x.data(), beyond[n] / events, with_mean ? system.mean.data() : nullptr);
        for (const System::Feed& feed : system.feeds) {
            kernels().add_scaled(now + feed.from, feed.size, pace * feed.rate, next + feed.to);
        }
        std::swap(now, next);
    }
}

}  // namespace waitcast
