#include "exact/volumes.hpp"

#include <algorithm>
#include <cmath>

#include "model/errors.hpp"

namespace waitcast::exact {
namespace {

constexpr Count reach = 5;  // standard deviations, beyond which lies less than 1e-6 of the arrivals
constexpr int finest_level = 8;

// Halving the step at least squares the error, so the finer rule is then within 1e-6.
constexpr double agreement = 5e-4;

double log_deviation(double error) { return std::sqrt(std::log1p(error * error)); }

void normalize(Volumes::Mixture& mixture) {
    double total = 0;
    for (const auto& share : mixture) total += share.weight;
    for (auto& share : mixture) share.weight /= total;
}

}  // namespace

Volumes::Volumes(const ForecastError& error, int level, bool checked)
    : days_(error.days), redrawn_(error.redrawn) {
    if (days_.empty()) {
        importance_ = {1};
        mixtures_ = {{{0, 1}}};
        return;
    }
    std::vector<double> deviates;
    Mixture every, every_other;
    if (error.needs_average || redrawn_) {
        const double widest = log_deviation(std::ranges::max(error.errors));
        const Count steps = Count{1} << level;
        const Count highest = reach + static_cast<Count>(std::ceil(2 * widest));
        for (Count i = -reach * steps; i <= highest * steps; ++i) {
            const double deviate = std::ldexp(static_cast<double>(i), -level);
            every.push_back({std::ssize(deviates), std::exp(-deviate * deviate / 2)});
            if (i % 2 == 0) every_other.push_back(every.back());
            deviates.push_back(deviate);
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
    double steepness = 2;
    for (std::size_t day = 0; day < error.days.size(); ++day) {
        const Count end = day + 1 < error.days.size() ? error.days[day + 1] : model.intervals();
        for (Count k = error.days[day]; k < end; ++k) {
            const double load = model.arrival_rate[k] / model.service_rate[k];
            steepness = std::max(steepness, error.errors[day] * std::sqrt(load));
        }
    }
    const auto level = static_cast<int>(std::ceil(std::log2(steepness)));
    return std::min(std::max(level, error.least_level), finest_level);
}

int refine(const Schedule& schedule, const ForecastError& error,
           const std::function<double(const Volumes&)>& solve) {
    for (int level = first_level(schedule, error); level <= finest_level; ++level) {
        if (solve(Volumes(error, level, true)) <= agreement) return level;
    }
    throw InputError("average-unsettled",
                     "The average over {@forecast_error} did not settle, because service changes "
                     "too abruptly with the volume. Lower {@forecast_error}, add a {@patience}, or "
                     "use {@method=simulation}.");
}

}  // namespace waitcast::exact
