#pragma once

#include <atomic>
#include <memory>

#include "papers/case/backward_recursion.hpp"

namespace waitcast::conditional {

// Turns a sighting of the queue into what an arrival could then expect. Those measures are
// tabulated when first needed, and are the same whichever thread needs them first.
class Observer {
public:
    explicit Observer(const Question& question);
    ~Observer();

    // So long after the start of interval k, which has these rates.
    void observe(Count k, const Rates& rates, double time, Count present, Count displaced,
                 Observations& sums);

private:
    struct Zone;
    struct Block;
    struct Stretch;

    Block& block_for(Stretch& stretch, Count displaced, Count ahead);
    void tabulate(Block& block, Zone& zone);
    void fit_pieces(Block& block, Span span, std::vector<Series>& pieces);
    void reserve(double bytes);

    Question question_;
    bool counts_displaced_;
    std::vector<std::unique_ptr<Stretch>> stretches_;

    struct Place {
        Stretch* stretch;
        double start;  // of the interval, counted from the end of its stretch
    };
    std::vector<Place> places_;  // for each interval
    std::atomic<std::int64_t> bytes_ = 0;
};

}  // namespace waitcast::conditional
