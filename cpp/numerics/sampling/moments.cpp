#include "numerics/sampling/moments.hpp"

#include <cmath>

namespace waitcast::sampling {
namespace {

struct Ratios {
    Figures top, bottom;
};

[[gnu::always_inline]] inline Ratios ratios(const Tally& t, double function, double replications,
                                            Threshold::Definition definition) {
    Ratios all;
#pragma GCC unroll 16
    for (int i = 0; i < measure_count; ++i) {
        const auto [top, bottom] = ratio(static_cast<Measure>(i), t, definition, replications);
        all.top[i] = top;
        all.bottom[i] = bottom;
    }
    all.top.back() = function;
    all.bottom.back() = t.admitted;
    return all;
}

// The root of a difference of sums. Endless waits make that NaN, and they are certain.
double root(double square) { return square > 0 ? std::sqrt(square) : 0; }

}  // namespace

void RowMoments::add(const Tally& tally, double function, Threshold::Definition definition) {
    total_.add(tally, 1, 1);
    function_ += function;
    const auto [top, bottom] = ratios(tally, function, 1, definition);
    // Unrolled, the terms stay in registers, and those that measures share are worked out once.
#pragma GCC unroll 16
    for (int i = 0; i < figure_count; ++i) {
        top_squared_[i] += top[i] * top[i];
        product_[i] += top[i] * bottom[i];
        bottom_squared_[i] += bottom[i] * bottom[i];
        const double counts = bottom[i] > 0 ? 1 : 0;
        const double daily = top[i] * (counts / (bottom[i] + (1 - counts)));
        days_[i] += counts;
        daily_[i] += daily;
        daily_squared_[i] += daily * daily;
    }
}

void RowMoments::merge(const RowMoments& other) {
    total_.add(other.total_, 1, 1);
    function_ += other.function_;
    for (int i = 0; i < figure_count; ++i) {
        top_squared_[i] += other.top_squared_[i];
        product_[i] += other.product_[i];
        bottom_squared_[i] += other.bottom_squared_[i];
        days_[i] += other.days_[i];
        daily_[i] += other.daily_[i];
        daily_squared_[i] += other.daily_squared_[i];
    }
}

Tally RowMoments::mean(Count replications) const {
    const double share = 1 / static_cast<double>(replications);
    Tally mean;
    mean.add(total_, share, share);
    return mean;
}

double RowMoments::function_mean() const {
    return total_.admitted > 0 ? function_ / total_.admitted : 0;
}

// By the delta method: the residuals top - ratio * bottom are independent, with mean 0.
Figures RowMoments::standard_errors(Count replications, Threshold::Definition definition) const {
    const auto n = static_cast<double>(replications);
    const auto [top, bottom] = ratios(total_, function_, n, definition);
    Figures errors{};
    for (int i = 0; i < figure_count; ++i) {
        if (bottom[i] <= 0) continue;
        const double r = top[i] / bottom[i];
        const double squares = top_squared_[i] - 2 * r * product_[i] + r * r * bottom_squared_[i];
        errors[i] = days_[i] > 1 ? root(squares * n / (n - 1)) / bottom[i] : infinity;
    }
    return errors;
}

Figures RowMoments::spreads() const {
    Figures spreads{};
    for (int i = 0; i < figure_count; ++i) {
        if (days_[i] < 2) continue;
        spreads[i] = root((daily_squared_[i] - daily_[i] * daily_[i] / days_[i]) / (days_[i] - 1));
    }
    return spreads;
}

TallyMoments::TallyMoments(std::span<const double> customer_weights, Threshold::Definition counted)
    : weights(customer_weights), definition(counted), rows(weights.size() + 1) {}

TallyMoments::TallyMoments(Count row_count, Threshold::Definition counted)
    : definition(counted), rows(row_count + 1) {}

void TallyMoments::add(std::span<const Tally> tallies, std::span<const double> function) {
    Tally whole;
    double whole_function = 0;
    for (std::size_t k = 0; k < tallies.size(); ++k) {
        const double sum = function.empty() ? 0 : function[k];
        rows[k].add(tallies[k], sum, definition);
        whole.add(tallies[k], weight(k), 1);
        whole_function += weight(k) * sum;
    }
    rows.back().add(whole, whole_function, definition);
    ++replications;
}

void TallyMoments::merge(const TallyMoments& other) {
    for (std::size_t k = 0; k < rows.size(); ++k) rows[k].merge(other.rows[k]);
    replications += other.replications;
}

}  // namespace waitcast::sampling
