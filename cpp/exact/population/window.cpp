#include "exact/population/window.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/steady.hpp"
#include "model/errors.hpp"
#include "numerics/counts.hpp"
#include "numerics/time_segment.hpp"

namespace waitcast::exact {
namespace {

constexpr double unreached = 1e-13;
constexpr double crowded = 3e-12;
constexpr double squared_deviations = 60;  // at which a normal tail is `unreached`

double real(Count count) { return static_cast<double>(count); }

}  // namespace

void refuse_customers() {
    throw LimitError(
        "queue-too-long",
        "The queue grows past the limit of 1,000,000 {#customers}. Check the units of "
        "{@arrival_rate} and {@service_time}, or add {#servers}, {@patience} or {@capacity}.");
}

StateRange number_in_system(const StateVector& population, Count servers) {
    StateRange number = population.line;
    for (Count r = 1; r <= population.most_displaced(); ++r) {
        number.add(population.row(r), 1, servers + r);
    }
    return number;
}

WindowPredictor::WindowPredictor(const StateVector& population, const Rates& rates,
                                 double coarseness, bool is_part)
    : population_(population),
      rates_(rates),
      number_(number_in_system(population, rates.servers)),
      unreached_(unreached * coarseness),
      squared_deviations_(squared_deviations - (coarseness == 1 ? 0 : 2 * std::log(coarseness))) {
    if (is_part) {
        const double scale = 1 / number_.magnitude();
        for (double& chance : number_.values) chance = std::abs(chance) * scale;
        unreached_ = std::min(unreached_ * scale, 1e-4);
    }
    double squares = 0;
    double offset = 0;
    for (double& chance : number_.values) {
        mean_ += chance * offset;
        squares += chance * offset * offset;
        ++offset;
        chance = std::abs(chance);  // A folded population has negative values.
    }
    deviation_ = std::sqrt(std::max(squares - mean_ * mean_, 0.0));
    mean_ += real(number_.first);
    const double departure = rates.departure(std::llround(mean_));
    drift_ = rates.arrival - departure;
    churn_ = rates.arrival + departure;
    if (mean_ > 1.05 * max_count) refuse_customers();
}

double WindowPredictor::smooth_span(double remaining) const {
    // A queue bound for the limit is refused before the long way there.
    const double excess = rates_.arrival - rates_.throughput() - mean_ * rates_.abandon;
    const bool is_open = rates_.capacity == unlimited && population_.displaced.empty();
    if (is_open && excess * discounted(remaining, rates_.abandon) > 1.05 * max_count)
        refuse_customers();

    const double width = std::max(deviation_, 1.0);
    const double travel = std::min(std::abs(drift_) * remaining, std::abs(balance(rates_) - mean_));
    // Where the spread grows faster than the mean moves, a narrow start does not stay narrow.
    const double spreading = churn_ / std::abs(drift_);
    double span = remaining;
    if (travel > 6 * width && travel > 6 * spreading)
        span = 7 * std::max(width, spreading) / std::abs(drift_);
    const Count displaced = population_.most_displaced();
    return displaced == 0 ? span : std::min(span, displaced_span(displaced, rates_));
}

double WindowPredictor::fastest_rate() const {
    const Count displaced = population_.most_displaced();
    return rates_.arrival + rates_.departure(number_.end()) + real(displaced) * rates_.displaced;
}

// Each end has two bounds. Free diffusion is the tighter over short times. Over long ones, the
// ratio of the distribution to the steady one never exceeds its present maximum.
Count WindowPredictor::highest(double time) const {
    const double reach = real(number_.end()) - mean_;
    const double diffusion = mean_ + std::max(drift_, 0.0) * time + 12 +
                             std::sqrt(reach * reach + squared_deviations_ * churn_ * time);
    const auto limit = static_cast<Count>(std::min({diffusion, real(rates_.capacity), 1e9}));
    Count n = std::clamp(static_cast<Count>(mean_), number_.first, number_.end() - 1);
    double envelope = std::max(number_[n], 0.1 / std::max(deviation_, 1.0));
    while (n < limit && (n < number_.end() || envelope > unreached_)) {
        const double departure = rates_.departure(++n);
        const double ratio = departure > 0 ? rates_.arrival / departure : 1;
        envelope = std::max(number_.at(n), std::min(envelope * ratio, 1.0));
        if (n > 2 * max_count) break;
    }
    return std::max(n, number_.end() - 1);
}

Count WindowPredictor::lowest(double time) const {
    const double reach = mean_ - real(number_.first);
    const double diffusion = mean_ + std::min(drift_, 0.0) * time - 12 -
                             std::sqrt(reach * reach + squared_deviations_ * churn_ * time);
    const auto limit = static_cast<Count>(std::max(diffusion, 0.0));
    if (rates_.arrival == 0) return limit;
    const double per_arrival = 1 / rates_.arrival;
    Count n = std::clamp(static_cast<Count>(mean_), number_.first, number_.end() - 1);
    double envelope = std::max(number_[n], 0.1 / std::max(deviation_, 1.0));
    while (n > limit && (n >= number_.first || envelope > unreached_)) {
        const double ratio = rates_.departure(n--) * per_arrival;
        envelope = std::max(number_.at(n), std::min(envelope * ratio, 1.0));
    }
    return n;
}

Window WindowPredictor::window(double time, int widening) const {
    const Count margin = ((Count{1} << widening) - 1) * (number_.size() / 8 + 8);
    Window window;
    window.line = {std::max<Count>(lowest(time) - margin, 0),
                   std::min(highest(time) + margin, rates_.capacity) + 1};
    if (window.line.end > 2 * max_count) refuse_customers();
    if (population_.displaced.empty()) return window;

    Count shortest = unlimited, longest = 0;
    for (const StateRange& range : population_.displaced) {
        if (range.empty()) continue;
        shortest = std::min(shortest, range.first);
        longest = std::max(longest, range.end());
    }
    shortest -= std::min(shortest, most_events(real(shortest) * rates_.abandon * time));
    window.displaced = displaced_reach(population_, rates_, time);
    window.waiting = {shortest,
                      std::min(window.line.end - rates_.servers,
                               longest + most_events(rates_.arrival * time) + margin + 1)};
    window.line.first =
        std::min(window.line.first, std::max<Count>(rates_.servers + shortest - margin, 0));
    return window;
}

bool crowds_window(const Layout& layout, const System& system, const Rates& rates,
                   double coarseness) {
    const auto is_crowded = [&](Count i) {
        return std::max(std::abs(system.x[i]), std::abs(system.mean[i])) > crowded * coarseness;
    };
    const Layout::Row& line = layout.line();
    if (rates.departure(line.states.first) > 0 && is_crowded(line.offset)) return true;
    if (rates.arrival == 0) return false;
    return std::ranges::any_of(layout.rows(), [&](const Layout::Row& row) {
        const Count last = row.states.end - 1;
        const Count present = row.displaced == 0 ? last : rates.servers + row.displaced + last;
        return present < rates.capacity && is_crowded(row.index(last));
    });
}

}  // namespace waitcast::exact
