#include "exact/staffing/daily_target_split.hpp"

#include <algorithm>
#include <cmath>

namespace waitcast::exact {
namespace {

constexpr double tightest = -12;
constexpr double unknown = infinity;

}  // namespace

// A further server removes a share of an interval's misses that falls as 1 / sqrt(load), so the
// hours are fewest when the share allowed to miss goes as sqrt(load) / arrival rate. That is hard
// on quiet intervals, so without a floor under them all intervals are treated alike.
DailyTargetSplit::DailyTargetSplit(const StaffingRequest& request, std::size_t target)
    : target_(request.targets[target]),
      shape_(request.schedule.intervals(), 1.0),
      brackets_(target_.days.size() - 1, {-unknown, 0, unknown}) {
    const bool has_floor = std::ranges::any_of(request.targets, [&](const Target& other) {
        return other.days.empty() && other.measure == target_.measure;
    });
    if (!has_floor || target_.measure == Target::occupancy) return;
    const Model& model = request.schedule.model();
    for (std::size_t day = 0; day < brackets_.size(); ++day) {
        double arrivals = 0, allowed = 0;
        for (Count k = target_.days[day]; k < target_.days[day + 1]; ++k) {
            const double rate = model.arrival_rate[k];
            if (rate > 0) shape_[k] = 1 / std::sqrt(rate * model.service_rate[k]);
            arrivals += rate * request.schedule.length(k);
            allowed += rate * request.schedule.length(k) * shape_[k];
        }
        for (Count k = target_.days[day]; k < target_.days[day + 1] && allowed > 0; ++k) {
            shape_[k] *= arrivals / allowed;
        }
    }
}

double DailyTargetSplit::bound(Count k) const {
    const double factor = shape_[k] * std::exp(brackets_[target_.day_of(k)].now);
    const auto share = [&](double allowed) { return std::clamp(allowed * factor, 1e-7, 0.999); };
    if (target_.measure == Target::service_level) return 1 - share(1 - target_.bound);
    const bool is_time = target_.measure == Target::asa || target_.measure == Target::mean_wait;
    return is_time ? target_.bound * factor : share(target_.bound);
}

void DailyTargetSplit::bisect(Count day, bool holds) {
    auto& [safe, now, unsafe] = brackets_[day];
    (holds ? safe : unsafe) = now;
    const double stride = std::max(std::abs(now), 0.25);
    if (std::isinf(unsafe)) {
        now = std::min(now + stride, -tightest);
    } else {
        now = std::isinf(safe) ? std::max(now - stride, tightest) : (safe + unsafe) / 2;
    }
}

void DailyTargetSplit::settle_on_safe_side(Count day) {
    Bracket& bracket = brackets_[day];
    bracket.now = bracket.safe = std::max(bracket.safe, tightest);
}

bool DailyTargetSplit::tighten(Count day) {
    Bracket& bracket = brackets_[day];
    if (bracket.now <= tightest) return false;
    bracket.now -= std::max(bracket.safe - bracket.now, 0.002);
    return true;
}

}  // namespace waitcast::exact
