#pragma once

#include <vector>

#include "model/model.hpp"

namespace waitcast {

// Values for a run of consecutive states, and zero for all others.
struct StateRange {
    Count first = 0;
    std::vector<double> values;

    static StateRange zeros(Count first, Count end);
    static StateRange point(Count state) { return {state, {1.0}}; }

    Count size() const { return static_cast<Count>(values.size()); }
    Count end() const { return first + size(); }
    bool empty() const { return values.empty(); }

    double& operator[](Count state) { return values[state - first]; }
    double operator[](Count state) const { return values[state - first]; }
    double at(Count state) const { return state >= first && state < end() ? (*this)[state] : 0; }

    double sum() const;
    double sum(Count from, Count to) const;
    double magnitude() const;  // the sum of absolute values
    double dot(const StateRange& other) const;
    double distance(const StateRange& other) const;  // the sum of absolute differences

    // The states from `from` up to `to`, renumbered by adding `shift`.
    StateRange slice(Count from, Count to, Count shift = 0) const;

    void cover(Count from, Count to);
    void add(const StateRange& other, double weight = 1, Count shift = 0);

    // Drops states from each end, up to this total magnitude at either.
    void trim(double negligible);
};

// Values for the states (r, i) of a queue with r displaced customers. It serves for
//   - the population: i is the number in system where r = 0, and else the number never served;
//   - the positions of a waiting customer: i is the number of never-served customers ahead.
struct StateVector {
    StateRange line;                    // r = 0
    std::vector<StateRange> displaced;  // r = 1, 2, ...
    StateRange deep = {};               // more of the line, on a lattice, which `row` leaves out

    Count most_displaced() const { return static_cast<Count>(displaced.size()); }
    bool empty() const { return line.empty() && displaced.empty() && deep.empty(); }

    const StateRange& row(Count r) const;
    StateRange& row(Count r);  // adding rows as needed

    double sum() const;
    double dot(const StateVector& other) const;
    double distance(const StateVector& other) const;  // the sum of absolute differences

    void add(const StateVector& other, double weight = 1);
    void scale(double factor);
    void trim(double negligible);

    // Clears rounding noise: a sum of 1 and, where nothing is on the lattice, no negative values.
    void normalize();
};

// The positions with at most so many displaced and so many ahead; none if `ahead` is negative.
struct Extent {
    Count displaced = 0;
    Count ahead = -1;

    static Extent of(const StateVector& positions);
    bool empty() const { return ahead < 0; }
    void include(Extent other);
};

}  // namespace waitcast
