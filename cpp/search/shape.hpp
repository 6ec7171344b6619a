#pragma once

#include <span>
#include <vector>

#include "search/problem.hpp"

namespace waitcast::search {

// The mean number busy in each interval, were servers unlimited and times exponential.
// `service_time` is by interval.
std::vector<double> offered_load(std::span<const double> edges,
                                 std::span<const double> arrival_rate,
                                 std::span<const double> service_time, Start start);

// Whether the servers dip or spike by more than one, beyond what any of these loads does nearby.
bool swings(std::span<const Count> servers, std::span<const double> load,
            std::span<const double> offered, bool periodic);

// The shape of a smooth plan: between two blocks a group may only rise, or only fall, as its
// profile does and not much more steeply. Without a profile every plan has the shape.
//
// These are difference constraints, so each change has one least repair, which spreads from it.
class Shape {
public:
    explicit Shape(const Problem& problem);

    bool is_free() const { return rise_.empty(); }

    // The profile, with so many more servers at its peak and fewer more elsewhere.
    Levels lifted(Count more) const;

    struct Change {
        Count at;  // an index of the levels
        Count by;
        auto operator<=>(const Change&) const = default;
    };

    // This change, and those of its neighbours that keep the shape, as far as the bounds allow.
    std::vector<Change> with_neighbours(const Levels& levels, Change change,
                                        const Levels& floor) const;

private:
    void set_limits(Count group);

    const Problem& problem_;
    Levels rise_, fall_;  // the most allowed, from the block before into this one
};

}  // namespace waitcast::search
