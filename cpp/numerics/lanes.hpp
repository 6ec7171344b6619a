#pragma once

// Four numbers worked on together, for kernels.cpp alone. Everything here has internal linkage,
// so each build of the kernels keeps its own copy.

#include <cstring>

#include "numerics/kernels.hpp"

namespace waitcast {
namespace {

#ifdef WAITCAST_BUILDING_AVX2

using Lanes = double __attribute__((vector_size(32)));

inline double total(Lanes v) {
    using Half = double __attribute__((vector_size(16)));
    const Half pair = Half{v[0], v[1]} + Half{v[2], v[3]};
    return pair[0] + pair[1];
}

inline double last(Lanes v) { return v[3]; }

inline Lanes prefix_products(Lanes v) {
    v *= Lanes{1, v[0], 1, v[2]};
    return v * Lanes{1, 1, v[1], v[1]};
}

#elif defined(__GNUC__)

// Two vectors of the width that every 64-bit CPU has. Compilers pair plain numbers badly.
using Half = double __attribute__((vector_size(16)));

struct Lanes {
    Lanes() = default;
    Lanes(Half first, Half second) : low(first), high(second) {}
    Lanes(double a, double b, double c, double d) : low{a, b}, high{c, d} {}
    Half low, high;
};

inline Lanes operator+(Lanes x, Lanes y) { return {x.low + y.low, x.high + y.high}; }
inline Lanes operator-(Lanes x, Lanes y) { return {x.low - y.low, x.high - y.high}; }
inline Lanes operator*(Lanes x, Lanes y) { return {x.low * y.low, x.high * y.high}; }
inline Lanes operator/(Lanes x, Lanes y) { return {x.low / y.low, x.high / y.high}; }
inline double last(Lanes v) { return v.high[1]; }

inline double total(Lanes v) {
    const Half pair = v.low + v.high;
    return pair[0] + pair[1];
}

inline Lanes prefix_products(Lanes v) {
    const double pair = v.low[0] * v.low[1];
    return {v.low[0], pair, pair * v.high[0], pair * (v.high[0] * v.high[1])};
}

#else

struct Lanes {
    double a, b, c, d;
};

inline Lanes operator+(Lanes x, Lanes y) { return {x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d}; }
inline Lanes operator-(Lanes x, Lanes y) { return {x.a - y.a, x.b - y.b, x.c - y.c, x.d - y.d}; }
inline Lanes operator*(Lanes x, Lanes y) { return {x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d}; }
inline Lanes operator/(Lanes x, Lanes y) { return {x.a / y.a, x.b / y.b, x.c / y.c, x.d / y.d}; }
inline double total(Lanes v) { return (v.a + v.c) + (v.b + v.d); }
inline double last(Lanes v) { return v.d; }

inline Lanes prefix_products(Lanes v) {
    const double pair = v.a * v.b;
    return {v.a, pair, pair * v.c, pair * (v.c * v.d)};
}

#endif

inline Lanes all(double value) { return Lanes{value, value, value, value}; }

#if defined(__GNUC__) && !defined(WAITCAST_BUILDING_AVX2)

inline Lanes load(const double* from) {
    Half low, high;
    std::memcpy(&low, from, sizeof low);
    std::memcpy(&high, from + 2, sizeof high);
    return {low, high};
}

inline void store(double* to, Lanes lanes) {
    std::memcpy(to, &lanes.low, sizeof lanes.low);
    std::memcpy(to + 2, &lanes.high, sizeof lanes.high);
}

#else

inline Lanes load(const double* from) {
    Lanes lanes;
    std::memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

inline void store(double* to, Lanes lanes) { std::memcpy(to, &lanes, sizeof lanes); }

#endif

struct Complex {
    Lanes re, im;
};

inline Complex load(const Complex4& from) { return {load(from.re), load(from.im)}; }

inline void store(Complex4& to, Complex z) {
    store(to.re, z.re);
    store(to.im, z.im);
}

inline Complex operator+(Complex x, Complex y) { return {x.re + y.re, x.im + y.im}; }
inline Complex operator+(Complex x, double y) { return {x.re + all(y), x.im}; }
inline Complex operator*(double x, Complex y) { return {all(x) * y.re, all(x) * y.im}; }

inline Complex operator*(Complex x, Complex y) {
    return {x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re};
}

// x + y z, ordered so that z passes through only two fused operations.
inline Complex add_product(Complex x, Complex y, Complex z) {
    return {(x.re + y.re * z.re) - y.im * z.im, (x.im + y.im * z.re) + y.re * z.im};
}

inline Complex reciprocal(Complex z) {
    const Lanes scale = all(1) / (z.re * z.re + z.im * z.im);
    return {z.re * scale, (all(0) - z.im) * scale};
}

inline double real_dot(Complex x, Complex y) { return total(x.re * y.re - x.im * y.im); }

}  // namespace
}  // namespace waitcast
