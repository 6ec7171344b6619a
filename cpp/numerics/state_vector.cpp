#include "numerics/state_vector.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace waitcast {

StateRange StateRange::zeros(Count first, Count end) {
    return {first, std::vector<double>(std::max<Count>(end - first, 0))};
}

double StateRange::sum() const { return std::reduce(values.begin(), values.end()); }

double StateRange::sum(Count from, Count to) const {
    from = std::max(from, first);
    to = std::min(to, end());
    if (from >= to) return 0;
    return std::reduce(values.begin() + (from - first), values.begin() + (to - first));
}

double StateRange::magnitude() const {
    return std::transform_reduce(values.begin(), values.end(), 0.0, std::plus<>(),
                                 [](double value) { return std::abs(value); });
}

double StateRange::dot(const StateRange& other) const {
    const Count from = std::max(first, other.first);
    const Count to = std::min(end(), other.end());
    if (from >= to) return 0;
    return std::transform_reduce(values.begin() + (from - first), values.begin() + (to - first),
                                 other.values.begin() + (from - other.first), 0.0);
}

double StateRange::distance(const StateRange& other) const {
    const Count from = std::max(first, other.first);
    const Count to = std::max(std::min(end(), other.end()), from);
    double total = 0;
    for (const StateRange* range : {this, &other}) {
        for (Count i = range->first; i < std::min(from, range->end()); ++i) {
            total += std::abs((*range)[i]);
        }
        for (Count i = std::max(to, range->first); i < range->end(); ++i) {
            total += std::abs((*range)[i]);
        }
    }
    if (from == to) return total;
    const auto shared = values.begin() + (from - first);
    return std::transform_reduce(shared, shared + (to - from),
                                 other.values.begin() + (from - other.first), total, std::plus<>(),
                                 [](double x, double y) { return std::abs(x - y); });
}

StateRange StateRange::slice(Count from, Count to, Count shift) const {
    from = std::max(from, first);
    to = std::min(to, end());
    if (from >= to) return {};
    return {from + shift, {values.begin() + (from - first), values.begin() + (to - first)}};
}

void StateRange::cover(Count from, Count to) {
    if (empty()) first = from;
    if (to > end()) values.resize(to - first);
    if (from < first) {
        values.insert(values.begin(), first - from, 0.0);
        first = from;
    }
}

void StateRange::add(const StateRange& other, double weight, Count shift) {
    if (other.empty()) return;
    cover(other.first + shift, other.end() + shift);
    double* const target = &(*this)[other.first + shift];
    for (Count i = 0; i < other.size(); ++i) target[i] += weight * other.values[i];
}

void StateRange::trim(double negligible) {
    double dropped = 0;
    while (!empty() && (dropped += std::abs(values.back())) <= negligible) values.pop_back();
    dropped = 0;
    Count low = 0;
    while (low < size() && (dropped += std::abs(values[low])) <= negligible) ++low;
    values.erase(values.begin(), values.begin() + low);
    first += low;
}

const StateRange& StateVector::row(Count r) const {
    static const StateRange nothing;
    if (r == 0) return line;
    return r <= most_displaced() ? displaced[r - 1] : nothing;
}

StateRange& StateVector::row(Count r) {
    if (r > most_displaced()) displaced.resize(r);
    return r == 0 ? line : displaced[r - 1];
}

double StateVector::sum() const {
    double total = line.sum() + deep.sum();
    for (const StateRange& range : displaced) total += range.sum();
    return total;
}

double StateVector::dot(const StateVector& other) const {
    double total = deep.dot(other.deep);
    for (Count r = 0; r <= most_displaced(); ++r) total += row(r).dot(other.row(r));
    return total;
}

double StateVector::distance(const StateVector& other) const {
    double total = deep.distance(other.deep);
    for (Count r = 0; r <= std::max(most_displaced(), other.most_displaced()); ++r) {
        total += row(r).distance(other.row(r));
    }
    return total;
}

void StateVector::add(const StateVector& other, double weight) {
    for (Count r = other.most_displaced(); r >= 0; --r) row(r).add(other.row(r), weight);
    deep.add(other.deep, weight);
}

void StateVector::scale(double factor) {
    for (Count r = 0; r <= most_displaced(); ++r) {
        for (double& value : row(r).values) value *= factor;
    }
    for (double& value : deep.values) value *= factor;
}

void StateVector::trim(double negligible) {
    line.trim(negligible);
    deep.trim(negligible);
    for (StateRange& range : displaced) range.trim(negligible);
    while (!displaced.empty() && displaced.back().empty()) displaced.pop_back();
}

void StateVector::normalize() {
    for (Count r = 0; deep.empty() && r <= most_displaced(); ++r) {
        for (double& value : row(r).values) value = std::max(value, 0.0);
    }
    scale(1 / sum());
}

Extent Extent::of(const StateVector& positions) {
    Extent extent{positions.most_displaced(), -1};
    for (Count r = 0; r <= extent.displaced; ++r) {
        const StateRange& range = positions.row(r);
        if (!range.empty()) extent.ahead = std::max(extent.ahead, range.end() - 1);
    }
    return extent;
}

void Extent::include(Extent other) {
    displaced = std::max(displaced, other.displaced);
    ahead = std::max(ahead, other.ahead);
}

}  // namespace waitcast
