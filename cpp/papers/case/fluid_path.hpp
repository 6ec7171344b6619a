#pragma once

// The fluid limit of the number in system, and the variance of its diffusion limit (Liu and Zhang,
// equations 13 and 22). Both have closed forms while the rates hold.

#include <vector>

#include "model/schedule.hpp"

namespace waitcast::conditional {

struct StateMoments {
    double mean;
    double variance;
};

// A time in which the fluid stays on one side of the number of servers.
struct Phase {
    double start;  // after that of the interval
    double length;
    bool queued;
    StateMoments first;
    double arrival;
    double drift;    // of the mean, at the start
    double damping;  // the rate at which the drift fades

    double rise(double time) const;
    StateMoments after(double time) const;
};

class FluidPath {
public:
    explicit FluidPath(const Schedule& schedule);

    // One or two.
    std::vector<Phase> phases(Count k) const;
    StateMoments at(Count k, double time) const;

    // As interval k starts; k may be one past the last.
    StateMoments at_edge(Count k) const { return edges_[k]; }

    // The abandonments in each interval of the fluid that was pre-empted, where present[k] is the
    // number in system as interval k starts.
    std::vector<double> interruptions(const std::vector<double>& present) const;

private:
    StateMoments lap(StateMoments start);
    StateMoments periodic_start();

    const Schedule& schedule_;
    std::vector<StateMoments> edges_;
};

}  // namespace waitcast::conditional
