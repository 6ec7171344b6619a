#pragma once

#include <vector>

#include "model/model.hpp"
#include "networks/redialling.hpp"

namespace waitcast::networks {

// What is known of one number in the system.
struct Level {
    double chance = 0;
    double orbit = 0;    // the mean size of the orbit, times `chance`
    double poisson = 0;  // the chance if as many redials came, but as a Poisson stream
};

// The distribution of the number in system, with the mean orbit at each number. The equations
// close by taking the orbit to be Poisson, given the number in system.
struct Crowd {
    Count first = 0;
    std::vector<Level> levels;

    Count end() const { return first + static_cast<Count>(levels.size()); }
    double mean_present() const;
    double mean_orbit() const;

    // One implicit Euler step: it keeps chances positive, and flows in balance, at any length.
    void step(const Rates& rates, const Redialling& redialling, double length);

    // Busy servers who leave under `finish` take their customers with them.
    void finish(const Change& change);

    // Adds `weight` times another crowd.
    void add(const Crowd& other, double weight);

private:
    void cover(Count low, Count high);
    void trim();
};

}  // namespace waitcast::networks
