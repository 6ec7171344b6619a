#include "model/target.hpp"

#include <algorithm>
#include <cmath>

namespace waitcast {

bool Target::needs_means() const {
    if (measure == service_level) return threshold.definition == Threshold::answered;
    return measure == asa || measure == mean_wait || measure == abandon_probability;
}

Count Target::day_of(Count k) const { return std::ranges::upper_bound(days, k) - days.begin() - 1; }

std::pair<Count, Count> Target::span_of(Count k) const {
    if (days.empty()) return {k, k + 1};
    const Count day = day_of(k);
    return {days[day], days[day + 1]};
}

double Target::slack(const Tally& tally, double leniency) const {
    const auto [top, bottom] = ratio(measure, tally, threshold.definition);
    if (measure == service_level) {
        return 1 - (1 - (bottom > 0 ? top / bottom : 0)) / (1 - bound + leniency);
    }
    if (!(bottom > 0)) return measure == abandon_probability ? 1 : -infinity;
    return 1 - top / bottom / (is_share(measure) ? bound + leniency : bound * (1 + leniency));
}

Count StaffingRequest::block_end(Count b) const {
    return b + 1 < block_count() ? blocks[b + 1] : schedule.intervals();
}

Count StaffingRequest::ceiling(Count b) const {
    const auto capacity = static_cast<double>(schedule.model().capacity);
    if (most[b] < max_count) return most[b];
    double useful = capacity;
    for (const Target& target : targets) {
        if (target.measure == Target::occupancy) {
            useful = std::max(useful, std::ceil(capacity / target.bound));
        }
    }
    return std::max(fewest[b], static_cast<Count>(std::min<double>(useful, max_count)));
}

}  // namespace waitcast
