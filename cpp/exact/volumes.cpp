#include "exact/volumes.hpp"

#include <algorithm>
#include <cmath>

#include "model/errors.hpp"

namespace waitcast::exact {
namespace {

constexpr double reach =
    5;  // standard deviations, beyond which lies less than 1e-6 of the arrivals
constexpr int finest_level = 8;

// Halving the step at least squares the error, so the finer rule is then within 1e-6.
constexpr double agreement = 5e-4;

double log_deviation(double error) { return std::sqrt(std::log1p(error * error)); }

// Where nobody leaves the queue, service collapses once the volume passes the staffing, and a
// backlog outlasts its day. The rule's points then crowd about the volume at which that is usual.
bool is_steep(const Model& model, const ForecastError& error) {
    return error.redrawn && model.abandon_rate == 0;
}
constexpr double steepest_deviate = 1.2;
constexpr double crowded_width = 1.4;

struct Point {
    double deviate, density;
    bool is_even;
};

std::vector<Point> trapezoid_rule(int level, double highest, bool crowded) {
    const auto coordinate = [&](double deviate) {
        const double offset = (deviate - steepest_deviate) / crowded_width;
        return std::ldexp(crowded ? crowded_width * std::asinh(offset) : deviate, level);
    };
    std::vector<Point> points;
    for (Count i = std::llround(coordinate(-reach)); i <= std::llround(coordinate(highest)); ++i) {
        const double at = std::ldexp(static_cast<double>(i), -level);
        const double deviate =
            crowded ? steepest_deviate + crowded_width * std::sinh(at / crowded_width) : at;
        const double stretch = crowded ? std::cosh(at / crowded_width) : 1;
        points.push_back({deviate, stretch * std::exp(-deviate * deviate / 2), i % 2 == 0});
    }
    return points;
}

void normalize(Volumes::Mixture& mixture) {
    double total = 0;
    for (const auto& share : mixture) total += share.weight;
    for (auto& share : mixture) share.weight /= total;
}

}  // namespace

Volumes::Volumes(const Model& model, const ForecastError& error, int level, bool checked)
    : days_(error.days),
      redrawn_(error.redrawn),
      coarseness_(!redrawn_        ? 1
                  : error.is_rough ? 5e4
                                   : 500) {
    if (days_.empty()) {
        importance_ = {1};
        mixtures_ = {{{0, 1}}};
        return;
    }
    std::vector<double> deviates;
    Mixture every, every_other;
    if (error.needs_average || redrawn_) {
        const double widest = log_deviation(std::ranges::max(error.errors));
        const double highest = reach + std::ceil(2 * widest);
        for (const Point& point : trapezoid_rule(level, highest, is_steep(model, error))) {
            every.push_back({std::ssize(deviates), point.density});
            if (point.is_even) every_other.push_back(every.back());
            deviates.push_back(point.deviate);
        }
    }
    normalize(every);
    normalize(every_other);
    for (const Share& share : every) importance_.push_back(share.weight);
    mixtures_.push_back(std::move(every));
    for (double deviate : error.deviates) {
        mixtures_.push_back({{std::ssize(deviates), 1}});
        deviates.push_back(deviate);
        importance_.push_back(1);
    }
    if (checked) mixtures_.push_back(std::move(every_other));
    for (double daily : error.errors) {
        const double sigma = log_deviation(daily);
        for (double deviate : deviates) factors_.push_back(std::exp(sigma * (deviate - sigma / 2)));
    }
}

Volumes::Mixture Volumes::by_customers(Count which, Count k) const {
    Mixture shares = mixtures_[which];
    for (Share& share : shares) share.weight *= factor(share.volume, k);
    normalize(shares);
    return shares;
}

double Volumes::factor(Count volume, Count k) const {
    if (days_.empty()) return 1;
    const Count day = std::ranges::upper_bound(days_, k) - days_.begin() - 1;
    return factors_[day * size() + volume];
}

Rates Volumes::rates(const Schedule& schedule, Count volume, Count k) const {
    Rates scaled = schedule.rates(k);
    scaled.arrival *= factor(volume, k % schedule.intervals());
    return scaled;
}

bool Volumes::redraws_at(const Schedule& schedule, Count k) const {
    if (!redrawn_) return false;
    if (k % schedule.intervals() == 0) return schedule.periodic();
    return std::ranges::binary_search(days_, k % schedule.intervals());
}

// The volumes share the mixture's allowance equally, so the unlikely ones are cheap.
double Volumes::coarseness(Count volume) const {
    if (!redrawn_) return 1;
    const double share = importance_[volume] * static_cast<double>(size());
    return std::clamp(coarseness() / share, 1.0, 1e6);
}

double Volumes::distance(const Populations& one, const Populations& other) const {
    if (one.size() == 1 && other.size() == 1) return one.front().distance(other.front());
    double total = 0;
    for (Count volume = 0; volume < size(); ++volume) {
        total += importance_[volume] * at_volume(one, volume).distance(at_volume(other, volume));
    }
    return total;
}

StateVector mixture_of(const Populations& populations, const Volumes::Mixture& mixture) {
    if (populations.size() == 1) return populations.front();
    return mixed(mixture, [&](Count volume) -> const StateVector& { return populations[volume]; });
}

int first_level(const Schedule& schedule, const ForecastError& error) {
    const Model& model = schedule.model();
    double steepness = 0;
    for (std::size_t day = 0; day < error.days.size(); ++day) {
        const Count end = day + 1 < error.days.size() ? error.days[day + 1] : model.intervals();
        for (Count k = error.days[day]; k < end; ++k) {
            const double load = model.arrival_rate[k] / model.service_rate[k];
            steepness = std::max(steepness, error.errors[day] * std::sqrt(load));
        }
    }
    if (is_steep(model, error)) steepness *= 5;
    // Where nobody hangs up, the coarsest rule almost never settles.
    const double least = model.abandon_rate == 0 ? 4 : 2;
    int level = static_cast<int>(std::ceil(std::log2(std::max(steepness, least))));
    if (error.is_rough) level = std::max(level - 2, 1);
    return std::min(std::max(level, error.least_level), finest_level);
}

int refine(const Schedule& schedule, const ForecastError& error,
           const std::function<double(const Volumes&)>& solve) {
    // Mean waits behind a backlog settle last. They are then within 1e-5, and shares within 1e-6.
    const double enough = is_steep(schedule.model(), error) ? 5 * agreement : agreement;
    for (int level = first_level(schedule, error); level <= finest_level; ++level) {
        if (solve(Volumes(schedule.model(), error, level, true)) <= enough || error.is_rough)
            return level;
    }
    throw InputError("average-unsettled",
                     "The average over {@forecast_error} did not settle, because service changes "
                     "too abruptly with the volume. Lower {@forecast_error}, add a {@patience}, or "
                     "use {@method=simulation}.");
}

}  // namespace waitcast::exact
