#pragma once

// Polynomial stand-ins for functions that are costly to evaluate, and may have many components.

#include <array>
#include <functional>
#include <span>
#include <vector>

namespace waitcast::conditional {

inline constexpr int most_terms = 17;
using Terms = std::array<double, most_terms>;
using Values = std::vector<double>;

struct Span {
    double from;
    double to;

    double length() const { return to - from; }
    double middle() const { return from + length() / 2; }

    // The i-th of `most_terms` Chebyshev points, from `from` up to `to`.
    double node(int i) const;

    // That point's weight in an integral over the span (Clenshaw and Curtis).
    double weight(int i) const;

    // The first Chebyshev polynomials of the span, at a point in it.
    Terms basis(double at, int terms = most_terms) const;
};

struct Series {
    Span span;
    int terms;
    Values coefficients;  // for each term, and within that each component

    // Through values at 5, 9 or 17 Chebyshev points, in the same layout.
    static Series through(Span span, int terms, std::span<const double> values);

    std::size_t width() const { return coefficients.size() / terms; }
    const double* term(int j) const { return coefficients.data() + j * width(); }

    // An estimate of one component's largest error.
    double error(std::size_t component) const;

    double integral(std::size_t component) const;

    // Of a series with one component.
    double operator()(double at) const;
    Series derivative() const;
};

// The series of the fewest terms that is good enough; or else none of them, with `terms` 0.
// The function may jump at either end: it is read just inside.
Series fit(const std::function<Values(double)>& function, Span span,
           const std::function<bool(const Series&)>& good_enough);

}  // namespace waitcast::conditional
