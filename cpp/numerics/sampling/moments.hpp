#pragma once

#include <array>
#include <span>
#include <vector>

#include "model/measures.hpp"

namespace waitcast::sampling {

// A figure for each `Measure`, and last for the mean of a user's function.
inline constexpr int figure_count = measure_count + 1;
using Figures = std::array<double, figure_count>;

// What independent replications say of one interval, or of the horizon. Each measure is a ratio
// of two totals.
class RowMoments {
public:
    // `function` is the sum of a user's function of the wait over those admitted.
    void add(const Tally& tally, double function, Threshold::Definition definition);
    void merge(const RowMoments& other);

    Tally mean(Count replications) const;
    double function_mean() const;
    Figures standard_errors(Count replications, Threshold::Definition definition) const;

    // The standard deviation of a replication's own figure, among those that have one.
    Figures spreads() const;

private:
    Tally total_;
    double function_ = 0;
    Figures top_squared_{}, product_{}, bottom_squared_{};
    Figures days_{}, daily_{}, daily_squared_{};
};

// The same for every interval, and in a last row for the horizon.
class TallyMoments {
public:
    // In the horizon's figures, each customer in the tally of interval k counts `weights[k]` times.
    // The weights must outlive this object.
    TallyMoments(std::span<const double> weights, Threshold::Definition definition);

    // For so many rows whose customers count once each. `weights` is then empty.
    TallyMoments(Count row_count, Threshold::Definition definition);

    double weight(std::size_t k) const { return weights.empty() ? 1 : weights[k]; }

    // One replication: a tally and, optionally, a function's sum for each interval.
    void add(std::span<const Tally> tallies, std::span<const double> function = {});
    void merge(const TallyMoments& other);

    static double bytes(Count intervals) {
        return static_cast<double>(intervals) * sizeof(RowMoments);
    }

    std::span<const double> weights;
    Threshold::Definition definition;
    std::vector<RowMoments> rows;
    Count replications = 0;
};

}  // namespace waitcast::sampling
