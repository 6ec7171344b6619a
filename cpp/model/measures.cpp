#include "model/measures.hpp"

#include <algorithm>

namespace waitcast {

double value(Measure measure, const Tally& tally, Threshold::Definition definition) {
    const auto [top, bottom] = ratio(measure, tally, definition);
    if (!(bottom > 0)) return measure == Measure::asa ? infinity : 0;
    return is_share(measure) ? std::clamp(top / bottom, 0.0, 1.0) : top / bottom;
}

std::vector<Tally> pool(std::span<const Tally> rows, std::span<const double> weights,
                        std::span<const Count> sets, Count count) {
    std::vector<bool> has_weight(count);
    for (std::size_t i = 0; i < rows.size(); ++i) {
        if (sets[i] >= 0 && weights[i] > 0) has_weight[sets[i]] = true;
    }
    std::vector<Tally> pooled(count);
    for (std::size_t i = 0; i < rows.size(); ++i) {
        if (sets[i] < 0) continue;
        const double customers = has_weight[sets[i]] ? weights[i] : rows[i].length;
        pooled[sets[i]].add(rows[i], rows[i].offered > 0 ? customers / rows[i].offered : 0, 1);
    }
    return pooled;
}

}  // namespace waitcast
