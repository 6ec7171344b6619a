#pragma once

#include "papers/case/expectation.hpp"

namespace waitcast::conditional {

// Tails kept as polynomials, for many integrals against one function.
class TailTable {
public:
    TailTable(const WaitFunction& function, Tails tails, double tolerance);

    // The integral of tail(w) du(waited + w), for w from 0 to `until`. For a function of the actual
    // wait, it includes the chance of not hanging up in all that time.
    Values integral(double waited, double until);

private:
    Values beyond(double wait) const;
    void extend(double until);
    void add(Span span);

    const WaitFunction& function_;
    Tails tails_;
    double tolerance_;
    std::size_t width_;
    std::vector<Series> pieces_;
    double highest_ = 1;  // of the tails, at the end of the pieces
};

}  // namespace waitcast::conditional
