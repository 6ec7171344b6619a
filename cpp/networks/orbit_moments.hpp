#pragma once

#include <vector>

#include "model/model.hpp"
#include "networks/redialling.hpp"

namespace waitcast::networks {

// What is known of one number in the system. O is the size of the orbit.
struct StateMoments {
    double chance = 0;
    double poisson = 0;  // the chance if as many redials came, but as a Poisson stream
    double orbit = 0;    // the mean of O, times `chance`
    double pairs = 0;    // the mean of O (O - 1), times `chance`

    void add(const StateMoments& other, double weight) {
        chance += weight * other.chance;
        poisson += weight * other.poisson;
        orbit += weight * other.orbit;
        pairs += weight * other.pairs;
    }
};

// The distribution of the number in system, with two moments of the orbit at each number. The
// equations close by taking the orbit to be negative binomial, given the number in system.
struct OrbitMoments {
    Count first = 0;
    std::vector<StateMoments> states;  // by number in system, from `first`

    Count end() const { return first + static_cast<Count>(states.size()); }
    double mean_present() const;
    double mean_orbit() const;

    // One implicit Euler step: it keeps chances positive, and flows in balance, at any length.
    void step(const Rates& rates, const Redialling& redialling, double length);

    // Busy servers who leave under `finish` take their customers with them.
    void finish(const Change& change);

    // Adds `weight` times the other moments.
    void add(const OrbitMoments& other, double weight);

private:
    void cover(Count low, Count high);
    void trim();
};

}  // namespace waitcast::networks
