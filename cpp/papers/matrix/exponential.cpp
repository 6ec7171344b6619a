#include "papers/matrix/exponential.hpp"

#include <algorithm>
#include <cmath>
#include <unsupported/Eigen/MatrixFunctions>

#include "model/monitor.hpp"

namespace waitcast::matrix {
namespace {

using Eigen::ArrayXd;
using Eigen::MatrixXd;

Eigen::Map<const ArrayXd> array(const std::vector<double>& values) {
    return {values.data(), static_cast<Eigen::Index>(values.size())};
}

ArrayXd leaving(const Generator& generator) {
    return array(generator.up) + array(generator.down) + array(generator.relief);
}

// Each squaring would otherwise double the rounding error of the rows' sums.
void make_stochastic(MatrixXd& matrix) {
    // Products of smaller entries would be subnormal, and so slow.
    matrix = (matrix.array() > 1e-100).select(matrix, 0.0);
    const ArrayXd sums = matrix.rowwise().sum();
    matrix.array().colwise() /= sums;
}

}  // namespace

double Generator::fastest() const { return leaving(*this).maxCoeff(); }

void times_dense_exponential(std::span<double> row, const Generator& generator, double time) {
    const Count size = generator.size();
    int squarings = 0;
    std::frexp(std::max(generator.fastest() * time / 4, 0.5), &squarings);
    const double step = std::ldexp(time, -squarings);

    MatrixXd rates = MatrixXd::Zero(size, size);
    for (Count i = 0; i < size; ++i) {
        const auto lead = [&](Count to, double rate) {
            if (rate == 0) return;
            rates(i, to) += rate * step;
            rates(i, i) -= rate * step;
        };
        lead(i + 1, generator.up[i]);
        lead(i - 1, generator.down[i]);
        lead(i - generator.width, generator.relief[i]);
    }
    MatrixXd moves = rates.exp();
    make_stochastic(moves);
    for (; squarings > 0; --squarings) {
        Monitor::poll();
        moves = moves * moves;
        make_stochastic(moves);
    }
    Eigen::Map<Eigen::VectorXd> chances(row.data(), size);
    const Eigen::VectorXd before = chances;
    for (Count j = 0; j < size; ++j) chances[j] = before.dot(moves.col(j));
}

double dense_work(double size, double events) {
    return 0.3 * size * size * size * (8 + std::log2(1 + events));
}

// exp(Qt) = exp(-ct) exp((Q + cI)t). With c the fastest rate, no term is negative, and none
// cancels.
void times_exponential_series(std::span<double> row, const Generator& generator, double time) {
    const Count size = generator.size();
    const Count width = generator.width;
    const double shift = generator.fastest();
    const double events = shift * time;

    // The rates into each state, from its three neighbours.
    const auto inflow = [&](const std::vector<double>& rates, Count offset) {
        ArrayXd result = ArrayXd::Zero(size);
        const Count count = size - std::abs(offset);
        result.segment(std::max<Count>(-offset, 0), count) =
            array(rates).segment(std::max<Count>(offset, 0), count) / shift;
        return result;
    };
    const ArrayXd stay = 1 - leaving(generator) / shift;
    const ArrayXd from_below = inflow(generator.up, -1);
    const ArrayXd from_above = inflow(generator.down, 1);
    const ArrayXd from_next_level = inflow(generator.relief, width);
    const Count lower_levels = size - width;

    Eigen::Map<ArrayXd> total(row.data(), size);
    ArrayXd term = ArrayXd::Zero(size + 2);  // with a zero at each end
    ArrayXd next = term;
    constexpr double lift = 1e280;  // keeps unlikely states from turning subnormal, and so slow
    term.segment(1, size) = lift * total;
    const double mass = total.sum();
    double weight = std::exp(-events);
    total *= weight * lift;
    for (double k = 1; k <= events || weight > 1e-19; ++k) {
        next.segment(1, size) = stay * term.segment(1, size) + from_below * term.segment(0, size) +
                                from_above * term.segment(2, size);
        next.segment(1, lower_levels) +=
            from_next_level.head(lower_levels) * term.segment(1 + width, lower_levels);
        term.swap(next);
        weight *= events / k;
        if (weight > 1e-25) total += weight * term.segment(1, size);
        if (size > 20'000) Monitor::poll();
    }
    total /= lift;
    total *= mass / total.sum();
}

double series_work(double size, double events) {
    const double steps = std::max(events / most_series_events, 1.0);
    const double each = events / steps;
    const double uncached = size > 50'000 ? 3 : 1;
    return uncached * (size + 20) * steps * (each + 9 * std::sqrt(each) + 12);
}

}  // namespace waitcast::matrix
