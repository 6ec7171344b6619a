#include "simulation/time_integrals.hpp"

namespace waitcast::simulation {

BinEdges::BinEdges(std::vector<double> times) : ends_(std::move(times)) {
    const auto cells = static_cast<double>(2 * ends_.size());
    per_cell_ = ends_.back() > 0 ? cells / ends_.back() : 1;
    last_cell_ = cells + 1;
    anchors_ = ends_;
    anchors_.push_back(ends_.back());
    ends_.push_back(infinity);
    // By the very product that `bin` takes, so that rounding never starts it too far on.
    std::int32_t j = 0;
    for (double cell = 0; cell <= last_cell_; ++cell) {
        while (cell > 0 && ends_[j] * per_cell_ < cell) ++j;
        first_bin_.push_back(j);
    }
}

void TimeIntegrals::close() {
    for (Count j = 1; j < bin_edges_.size(); ++j) {
        for (int state = 0; state < states; ++state) {
            const double before = bins_[j - 1].entries[state].number;
            Entry& entry = bins_[j].entries[state];
            entry.number += before;
            entry.time = std::max(entry.time + before * (bin_edges_[j] - bin_edges_[j - 1]), 0.0);
        }
    }
}

}  // namespace waitcast::simulation
