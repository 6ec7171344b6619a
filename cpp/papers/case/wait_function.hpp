#pragma once

// A user's function of the wait, u in Liu and Zhang's equation 1, as jumps and smooth pieces.

#include <cmath>
#include <map>
#include <mutex>

#include "model/schedule.hpp"
#include "papers/case/chebyshev.hpp"

namespace waitcast::conditional {

// It is read one octave of waits at a time, and only as far as waits reach. Safe among threads.
class WaitFunction {
public:
    using Reader = std::function<Values(const Values&)>;

    struct Jump {
        double at;
        double size;
    };

    struct Octave {
        Span span;
        std::vector<Series> pieces;  // in order
        std::vector<Series> slopes;  // of the pieces that are not flat
        std::vector<Jump> jumps;
    };

    WaitFunction(Reader read, bool of_actual_wait, const Schedule& schedule);

    // The rate of the patience that cuts the function's wait short; 0 for the potential wait.
    double abandon() const { return abandon_; }

    double at_zero() const { return at_zero_; }
    double operator()(double wait) const;

    // Where it jumps, up to this wait at least.
    Values jumps(double longest) const;

    // Octave 0 starts at no wait, and each later one ends at twice its start.
    const Octave& octave(int index) const;
    int octave_of(double wait) const { return wait < unit_ ? 0 : std::ilogb(wait / unit_) + 1; }

private:
    Values read(const std::vector<Span>& pieces) const;
    Octave resolve(Span span) const;

    Reader read_;
    double abandon_;
    double unit_;  // the end of octave 0
    double at_zero_;
    mutable std::mutex mutex_;
    mutable std::map<int, Octave> octaves_;
};

}  // namespace waitcast::conditional
