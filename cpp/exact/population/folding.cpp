#include "exact/population/folding.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "numerics/kernels.hpp"
#include "numerics/workspace.hpp"

namespace waitcast::exact {
namespace {

constexpr double largest_weights = 1e4;  // in total magnitude; rounding grows by as much
constexpr double largest_line = 30;
constexpr Count most_weights = 2'000'000;

// The weights of k stand-ins for r displaced. Equating the two death chains' equations gives
//     advance(k + 1) w[r][k + 1] = relief(r) w[r - 1][k] + (advance(k) - relief(r)) w[r][k].
class StandIns {
public:
    // They are kept while the rates stay the same.
    static StandIns& of(const Rates& rates) {
        StandIns& kept = Workspace::get<StandIns>();
        const auto key = [](const Rates& r) {
            return std::tuple(r.throughput(), r.abandon, r.displaced);
        };
        if (kept.weights_.empty() || key(kept.rates_) != key(rates)) {
            kept = {};
            kept.rates_ = rates;
            kept.weights_ = {StateRange::point(0)};
        }
        return kept;
    }

    bool reach(Count displaced) {
        while (!exhausted_ && std::ssize(weights_) <= displaced) exhausted_ = !add_row();
        return displaced < std::ssize(weights_);
    }

    const StateRange& operator[](Count displaced) const { return weights_[displaced]; }

private:
    bool add_row() {
        const StateRange& fewer = weights_.back();
        const double relief = rates_.relief(std::ssize(weights_));
        StateRange row{fewer.first + 1, {}};
        row.values.reserve(fewer.size() + 16);
        double weight = 0, magnitude = 0;
        for (Count k = fewer.first; k < fewer.end() || std::abs(weight) > 1e-18; ++k) {
            const double stay = 1 / rates_.advance(k + 1);
            weight = relief * stay * fewer.at(k) + (rates_.advance(k) - relief) * stay * weight;
            magnitude += std::abs(weight);
            // With few servers for the patience, the weights die away only as a power of k.
            if (magnitude > largest_weights || k > fewer.end() + 100) return false;
            row.values.push_back(weight);
        }
        row.trim(1e-17);
        size_ += row.size();
        weights_.push_back(std::move(row));
        return size_ < most_weights;
    }

    Rates rates_{};
    std::vector<StateRange> weights_;
    Count size_ = 0;
    bool exhausted_ = false;
};

}  // namespace

std::optional<Folded> fold(StateVector& grid, const Rates& rates, Count origin) {
    const Count most = grid.most_displaced();
    StandIns& stand_ins = StandIns::of(rates);
    if (rates.servers == 0 || !stand_ins.reach(most)) return std::nullopt;

    StateRange line = grid.line;
    StateRange numbers;  // of stand-ins
    Folded folded;
    double displaced_time = 0;
    for (Count r = 1; r <= most; ++r) {
        displaced_time += static_cast<double>(r) / rates.relief(r);
        const StateRange& row = grid.displaced[r - 1];
        if (row.empty()) continue;
        const StateRange& weights = stand_ins[r];
        const Count first = origin + row.first + weights.first;
        line.cover(first, first + row.size() + weights.size() - 1);
        const bool few = row.size() < weights.size();
        const StateRange &shorter = few ? row : weights, &longer = few ? weights : row;
        for (Count i = 0; i < shorter.size(); ++i) {
            kernels().add_scaled(longer.values.data(), longer.size(), shorter.values[i],
                                 &line[first + i]);
        }
        const double chance = row.sum();
        folded.displaced_time += chance * displaced_time;
        numbers.add(weights, chance);
    }
    if (line.magnitude() > largest_line) return std::nullopt;

    double stand_in_time = 0;
    for (Count k = 1; k < numbers.end(); ++k) {
        stand_in_time += static_cast<double>(k) / rates.advance(k);
        folded.stand_in_time += numbers.at(k) * stand_in_time;
    }
    line.trim(1e-15);
    grid = {std::move(line), {}};
    return folded;
}

}  // namespace waitcast::exact
