#pragma once

// The inner loops, built once for every CPU and once for AVX2. This header and kernels.cpp must
// share no inline function with other files, or the linker could hand AVX2 code to an older CPU.

#include <cstdint>

namespace waitcast {

struct alignas(32) Complex4 {
    double re[4];
    double im[4];
};

// A birth-death chain, as each state's rates: to the next state, to the one before, and out.
struct ChainView {
    const double* rise;  // null in a pure death chain
    const double* fall;
    const double* loss;
    std::int64_t size;
};

// A term of the right-hand side: rate * values[i - begin], for i from begin to end.
struct Inflow {
    const Complex4* values;
    std::int64_t begin;
    std::int64_t end;
    double rate;
};

// The chances of reaching each state in one uniformized jump.
struct JumpView {
    const double* from_below;
    const double* stay;
    const double* from_above;
    std::int64_t size;
};

// The ratios (top + i top_step) / (bottom + i bottom_step), for i = 0, 1, ...
struct Ratios {
    double top, top_step, bottom, bottom_step;
};

struct Kernels {
    const char* name;

    // The inverse pivots of (shift - A), for four shifts at once.
    void (*factor)(ChainView chain, const Complex4& shift, Complex4* inverse);

    // Solves (shift - A) y = x + inflow, then replaces x by the sum of Re(weights y).
    // The inflow may be y itself.
    void (*solve)(ChainView chain, const Complex4* inverse, Inflow inflow, const Complex4& weights,
                  double* x, Complex4* y);

    // Adds the sum of Re(weights y) to x.
    void (*combine)(const Complex4* y, std::int64_t size, const Complex4& weights, double* x);

    // Sets next to x after one jump, and adds multiples of x to end and, unless it is null, to
    // mean. x[-1] and x[size] must be readable and finite.
    void (*jump)(JumpView chances, const double* x, double* next, double end_weight, double* end,
                 double mean_weight, double* mean);

    // out[i] = the sum over d < width of kernel[d] in[i + d], for i < size. `in` is zero outside
    // [begin, end). Both arrays need `correlate_padding` more entries than that.
    void (*correlate)(const double* in, std::int64_t begin, std::int64_t end, const double* kernel,
                      std::int64_t width, double* out, std::int64_t size);

    // to[i] += factor from[i].
    void (*add_scaled)(const double* from, std::int64_t size, double factor, double* to);

    // The sum of values[i] / (base + slope i).
    double (*dot_reciprocal)(const double* values, std::int64_t size, double base, double slope);

    // out[i] = first times the ratios up to and including the ith, for i < size.
    void (*running_product)(double first, Ratios ratios, double* out, std::int64_t size);
};

constexpr std::int64_t correlate_padding = 32;

extern const Kernels portable_kernels;
extern const Kernels avx2_kernels;

// The best that this CPU runs, unless the environment variable WAITCAST_PORTABLE is 1.
const Kernels& kernels();

}  // namespace waitcast
