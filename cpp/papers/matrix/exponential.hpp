#pragma once

// A row vector times the exponential of a generator that is block lower bidiagonal, with
// tridiagonal blocks on its diagonal and diagonal blocks below them.

#include <span>
#include <vector>

#include "model/model.hpp"

namespace waitcast::matrix {

// The rates out of each state, level after level. None leads out of the matrix.
struct Generator {
    Count width;                 // of a block
    std::vector<double> up;      // to the next state
    std::vector<double> down;    // to the one before
    std::vector<double> relief;  // to the same place in the level before

    Count size() const { return static_cast<Count>(up.size()); }
    double fastest() const;
};

// Forms the whole exponential, by Padé approximation and squaring. The work grows with the cube of
// the size, but only with the logarithm of the time.
void times_dense_exponential(std::span<double> row, const Generator& generator, double time);
double dense_work(double size, double events);

// Sums the exponential's series on the vector, block by block. The work grows with the size times
// the events, which are `fastest() * time` and at most `most_series_events`.
void times_exponential_series(std::span<double> row, const Generator& generator, double time);
double series_work(double size, double events);
inline constexpr double most_series_events = 256;

}  // namespace waitcast::matrix
