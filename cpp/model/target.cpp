#include "model/target.hpp"

#include <algorithm>
#include <cmath>

namespace waitcast {
namespace {

double service_level_of(const Tally& t, Threshold::Definition definition) {
    double in_time = t.answered_in_time;
    double out_of = t.offered;
    if (definition == Threshold::exclude_short) out_of -= t.abandoned_early;
    if (definition == Threshold::credit_short) in_time += t.abandoned_early;
    if (definition == Threshold::answered) out_of = t.answered;
    return out_of > 0 ? in_time / out_of : 0;
}

}  // namespace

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

bool Target::holds(const Tally& t, double leniency) const {
    const double share = bound + leniency;
    const double time = bound * (1 + leniency);
    switch (measure) {
        case service_level:
            return service_level_of(t, threshold.definition) >= bound - leniency;
        case tail_probability:
            return t.admitted > 0 && t.late <= share * t.admitted;
        case asa:
            return t.answered > 0 && t.answered_wait <= time * t.answered;
        case mean_wait:
            return t.admitted > 0 && t.actual_wait <= time * t.admitted;
        case abandon_probability:
            return t.abandoned <= share * t.offered;
        case occupancy:
            return t.server_time > 0 && t.busy_time <= share * t.server_time;
    }
    return false;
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
