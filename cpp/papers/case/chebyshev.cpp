#include "papers/case/chebyshev.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/monitor.hpp"

namespace waitcast::conditional {
namespace {

constexpr int degree = most_terms - 1;

// cos(pi i / degree)
double cosine(int i) {
    static const auto table = [] {
        std::array<double, 2 * degree> values;
        for (int j = 0; j < 2 * degree; ++j) values[j] = std::cos(std::numbers::pi * j / degree);
        return values;
    }();
    return table[i % (2 * degree)];
}

// The share of the value at point i in coefficient j, for a polynomial of degree n.
double share(int i, int j, int n) {
    const auto halved = [n](int index) { return index == 0 || index == n ? 0.5 : 1.0; };
    return 2 * halved(i) * halved(j) * cosine(j * (n - i) * (degree / n)) / n;
}

}  // namespace

double Span::node(int i) const { return i == degree ? to : from + length() * (1 - cosine(i)) / 2; }

double Span::weight(int i) const {
    static const Terms weights = [] {
        Terms sums{};
        for (int point = 0; point <= degree; ++point) {
            for (int j = 0; j <= degree; j += 2)
                sums[point] += share(point, j, degree) / (1 - j * j);
        }
        return sums;
    }();
    return length() * weights[i];
}

Terms Span::basis(double at, int terms) const {
    const double x = std::clamp(2 * (at - from) / length() - 1, -1.0, 1.0);
    Terms values{1, x};
    for (int j = 2; j < terms; ++j) values[j] = 2 * x * values[j - 1] - values[j - 2];
    return values;
}

Series Series::through(Span span, int terms, std::span<const double> values) {
    Series series{span, terms, Values(values.size())};
    const std::size_t width = series.width();
    // Differences from the first point keep a constant exactly constant.
    std::copy_n(values.begin(), width, series.coefficients.begin());
    for (int j = 0; j < terms; ++j) {
        for (int i = 1; i < terms; ++i) {
            const double factor = share(i, j, terms - 1);
            for (std::size_t c = 0; c < width; ++c) {
                series.coefficients[j * width + c] += factor * (values[i * width + c] - values[c]);
            }
        }
    }
    return series;
}

double Series::error(std::size_t component) const {
    return std::abs(term(terms - 1)[component]) + std::abs(term(terms - 2)[component]);
}

double Series::integral(std::size_t component) const {
    double sum = 0;
    for (int j = 0; j < terms; j += 2) sum += term(j)[component] / (1 - j * j);
    return sum * span.length();
}

double Series::operator()(double at) const {
    const Terms basis = span.basis(at, terms);
    double sum = 0;
    for (int j = 0; j < terms; ++j) sum += coefficients[j] * basis[j];
    return sum;
}

Series Series::derivative() const {
    Values slope(terms + 1);
    for (int j = terms - 1; j > 0; --j) {
        slope[j - 1] = slope[j + 1] + 4 * j * coefficients[j] / span.length();
    }
    slope[0] /= 2;
    slope.resize(terms);
    return {span, terms, std::move(slope)};
}

Series fit(const std::function<Values(double)>& function, Span span,
           const std::function<bool(const Series&)>& good_enough) {
    const double inside = 1e-10 * span.length();
    std::array<Values, most_terms> known;
    for (int stride = 4; stride >= 1; stride /= 2) {
        Values values;
        for (int i = 0; i <= degree; i += stride) {
            Monitor::poll();
            if (known[i].empty()) {
                known[i] = function(std::clamp(span.node(i), span.from + inside, span.to - inside));
            }
            values.insert(values.end(), known[i].begin(), known[i].end());
        }
        Series series = Series::through(span, degree / stride + 1, values);
        if (good_enough(series)) return series;
    }
    return {span, 0, {}};
}

}  // namespace waitcast::conditional
