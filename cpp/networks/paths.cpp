#include "networks/paths.hpp"

#include <algorithm>
#include <numeric>

#include "model/monitor.hpp"
#include "numerics/sampling/random.hpp"

namespace waitcast::networks {
namespace {

using Index = std::size_t;

// What each transition touches, so that an event costs no more than it must.
struct Wiring {
    explicit Wiring(const Network& network)
        : nodes(network.start.size()),
          terms(network.transitions.size()),
          transitions(network.jumps.size() / nodes),
          terms_of(transitions),
          shifts(transitions),
          affected(transitions) {
        for (Index j = 0; j < terms; ++j) {
            const auto owner = static_cast<Index>(network.transitions[j]);
            terms_of[owner].push_back(j);
            const auto counted = network.counted.subspan(j * nodes, nodes);
            start.push_back(
                std::inner_product(counted.begin(), counted.end(), network.start.begin(), 0.0));
            for (Index i = 0; i < transitions; ++i) {
                const double shift = std::inner_product(counted.begin(), counted.end(),
                                                        &network.jumps[i * nodes], 0.0);
                if (shift == 0) continue;
                shifts[i].emplace_back(j, shift);
                if (affected[i].empty() || affected[i].back() != owner)
                    affected[i].push_back(owner);
            }
        }
    }

    Index nodes, terms, transitions;
    std::vector<double> start;  // of each term's count
    std::vector<std::vector<Index>> terms_of;
    std::vector<std::vector<std::pair<Index, double>>> shifts;  // of terms' counts
    std::vector<std::vector<Index>> affected;                   // transitions
};

void simulate(const Network& network, const Wiring& wiring, std::span<const double> times,
              sampling::Random random, double* out) {
    std::vector<double> state(network.start.begin(), network.start.end());
    std::vector<double> counts = wiring.start, rates(wiring.transitions);
    auto due = times.begin();
    for (Index k = 0; due != times.end(); ++k) {
        const double* const weights = network.weights.data() + k * wiring.terms;
        const double* const low = network.levels.data() + 2 * k * wiring.terms;
        const double* const high = low + wiring.terms;
        const auto update = [&](Index i) {
            double rate = network.base[k * wiring.transitions + i];
            for (const Index j : wiring.terms_of[i]) {
                rate += weights[j] * (std::min(counts[j], high[j]) - std::min(counts[j], low[j]));
            }
            rates[i] = std::max(rate, 0.0);
        };
        for (Index i = 0; i < wiring.transitions; ++i) update(i);

        // The clock starts afresh in each interval, where it is finest.
        const double origin = network.edges[k], length = network.edges[k + 1] - origin;
        for (double now = 0;;) {
            Monitor::poll();
            const double total = std::accumulate(rates.begin(), rates.end(), 0.0);
            now = total > 0 ? now + random.exponential() / total : infinity;
            for (; due != times.end() && *due - origin <= std::min(now, length); ++due) {
                out = std::ranges::copy(state, out).out;
            }
            if (now >= length || due == times.end()) break;
            const double pick = random.uniform() * total;
            Index event = 0;
            for (double sum = rates[0]; sum < pick;) sum += rates[++event];
            for (Index n = 0; n < wiring.nodes; ++n) {
                state[n] += network.jumps[event * wiring.nodes + n];
            }
            for (const auto& [j, shift] : wiring.shifts[event]) counts[j] += shift;
            for (const Index i : wiring.affected[event]) update(i);
        }
    }
}

}  // namespace

void simulate_paths(const Network& network, std::span<const double> times,
                    const sampling::Sampling& sampling, std::span<double> states) {
    const Wiring wiring(network);
    const Index stride = times.size() * wiring.nodes;
    sampling::Cost cost{static_cast<double>(stride + network.base.size())};
    for (Index i = 0; i < network.base.size(); ++i) {
        const Index k = i / wiring.transitions;
        cost.steps += 2 * network.base[i] * (network.edges[k + 1] - network.edges[k]);
    }
    sampling::replicate(
        sampling, cost,
        [&](Count first, Count end) {
            for (auto i = static_cast<Index>(first); i < static_cast<Index>(end); ++i) {
                simulate(network, wiring, times, {sampling.seed, i}, states.data() + i * stride);
            }
            return true;
        },
        [](bool) {});
}

}  // namespace waitcast::networks
