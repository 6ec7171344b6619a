#include "papers/matrix/chances.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "papers/matrix/budget.hpp"

namespace waitcast::matrix {

void Box::include(State state) {
    if (empty()) {
        low = high = state;
        return;
    }
    low = {std::min(low.displaced, state.displaced), std::min(low.present, state.present)};
    high = {std::max(high.displaced, state.displaced), std::max(high.present, state.present)};
}

Chances::Chances(const Box& states) : box(states) {
    if (states.size() > Budget::most_states) Budget::refuse();
    values.resize(states.size());
}

Chances Chances::certain(State state) {
    Chances result(Box{state, state});
    result[state] = 1;
    return result;
}

double Chances::sum() const { return std::accumulate(values.begin(), values.end(), 0.0); }

void Chances::scale(double factor) {
    for (double& value : values) value *= factor;
}

double Chances::distance(const Chances& other) const {
    Box both = box;
    both.include(other.box.low);
    both.include(other.box.high);
    const Chances ours = widened(both);
    const Chances theirs = other.widened(both);
    double total = 0;
    both.each([&](State state) { total += std::abs(ours[state] - theirs[state]); });
    return total;
}

Chances Chances::widened(const Box& states) const {
    Chances result(states);
    box.each([&](State state) { result[state] = (*this)[state]; });
    return result;
}

}  // namespace waitcast::matrix
