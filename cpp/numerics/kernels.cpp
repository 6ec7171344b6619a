#include "numerics/kernels.hpp"

#include "numerics/lanes.hpp"

namespace waitcast {
namespace {

using Index = std::int64_t;

// Elimination runs from both ends to the middle: each recurrence waits on its last result, so two
// take no longer than one. Pivots are built as sums (Grassmann, Taksar and Heyman), which keeps
// them accurate however long the step is.
void factor(ChainView chain, const Complex4& shifts, Complex4* inverse) {
    const auto [rise, fall, loss, size] = chain;
    const Complex shift = load(shifts);
    if (rise == nullptr) {
        for (Index i = 0; i < size; ++i) store(inverse[i], reciprocal(shift + (fall[i] + loss[i])));
        return;
    }
    const auto eliminate = [&](Index i, double outward, double inward, Complex& kept) {
        const Complex excess = (shift + chain.loss[i]) + outward * kept;
        const Complex pivot = reciprocal(excess + inward);
        store(inverse[i], pivot);
        kept = excess * pivot;
    };
    const Index middle = size / 2;
    Complex below{}, above{};
    for (Index low = 0, high = size - 1; low < middle; ++low, --high) {
        eliminate(low, fall[low], rise[low], below);
        if (high > middle) eliminate(high, rise[high], fall[high], above);
    }
    store(inverse[middle],
          reciprocal((shift + loss[middle]) + fall[middle] * below + rise[middle] * above));
}

template <bool Fed>
void solve_chain(ChainView chain, const Complex4* inverse, Inflow inflow, Complex weights,
                 double* x, Complex4* y) {
    const double* const rise = chain.rise;
    const double* const fall = chain.fall;
    const Index size = chain.size;
    const auto scaled_source = [&](Index i, Complex pivot) {
        if (!Fed || i < inflow.begin || i >= inflow.end) return x[i] * pivot;
        return (inflow.rate * load(inflow.values[i - inflow.begin]) + x[i]) * pivot;
    };
    const auto eliminate = [&](Index i, double rate_in, Complex previous) {
        const Complex pivot = load(inverse[i]);
        const Complex value = add_product(scaled_source(i, pivot), rate_in * pivot, previous);
        store(y[i], value);
        return value;
    };
    Complex below{}, above{};
    double from_below = 0, from_above = 0;
    if (rise == nullptr) {
        for (Index i = size - 1; i >= 0; --i) {
            above = eliminate(i, from_above, above);
            from_above = fall[i];
            x[i] = real_dot(weights, above);
        }
        return;
    }

    const Index middle = size / 2;
    for (Index low = 0, high = size - 1; low < middle; ++low, --high) {
        below = eliminate(low, from_below, below);
        from_below = rise[low];
        if (high == middle) break;
        above = eliminate(high, from_above, above);
        from_above = fall[high];
    }
    below = above = eliminate(middle, 1, from_below * below + from_above * above);
    x[middle] = real_dot(weights, below);

    const auto substitute = [&](Index i, double rate_in, Complex previous) {
        const Complex value = add_product(load(y[i]), rate_in * load(inverse[i]), previous);
        store(y[i], value);
        x[i] = real_dot(weights, value);
        return value;
    };
    for (Index low = middle - 1, high = middle + 1; low >= 0; --low, ++high) {
        below = substitute(low, fall[low + 1], below);
        if (high < size) above = substitute(high, rise[high - 1], above);
    }
}

void solve(ChainView chain, const Complex4* inverse, Inflow inflow, const Complex4& weights,
           double* x, Complex4* y) {
    const auto solver = inflow.begin < inflow.end ? solve_chain<true> : solve_chain<false>;
    solver(chain, inverse, inflow, load(weights), x, y);
}

void combine(const Complex4* y, Index size, const Complex4& weights, double* x) {
    const Complex w = load(weights);
    for (Index i = 0; i < size; ++i) x[i] += real_dot(w, load(y[i]));
}

void add_scaled(const double* __restrict from, Index size, double factor, double* __restrict to) {
    for (Index i = 0; i < size; ++i) to[i] += factor * from[i];
}

void jump(JumpView chances, const double* __restrict x, double* __restrict next, double end_weight,
          double* __restrict end, double mean_weight, double* __restrict mean) {
    const auto [from_below, stay, from_above, size] = chances;
    for (Index i = 0; i < size; ++i) {
        next[i] = from_below[i] * x[i - 1] + stay[i] * x[i] + from_above[i] * x[i + 1];
        if (mean != nullptr) mean[i] += mean_weight * x[i];
    }
    if (end_weight != 0) add_scaled(x, size, end_weight, end);
}

void correlate(const double* in, Index begin, Index end, const double* kernel, Index width,
               double* out, Index size) {
    constexpr int vectors = correlate_padding / 4;
    for (Index i = 0; i < size; i += correlate_padding) {
        const Index first = begin - i - (correlate_padding - 1);
        const Index stop = end - i < width ? end - i : width;
        Lanes sums[vectors] = {};
        for (Index d = first > 0 ? first : 0; d < stop; ++d) {
            const Lanes weight = all(kernel[d]);
            for (int v = 0; v < vectors; ++v) sums[v] = sums[v] + weight * load(in + i + d + 4 * v);
        }
        for (int v = 0; v < vectors; ++v) store(out + i + 4 * v, sums[v]);
    }
}

double dot_reciprocal(const double* values, Index size, double base, double slope) {
    Lanes sums = all(0);
    Lanes indices{0, 1, 2, 3};
    Index i = 0;
    for (; i + 4 <= size; i += 4, indices = indices + all(4)) {
        sums = sums + load(values + i) / (all(base) + all(slope) * indices);
    }
    double sum = total(sums);
    for (; i < size; ++i) sum += values[i] / (base + slope * static_cast<double>(i));
    return sum;
}

void running_product(double first, Ratios ratios, double* out, Index size) {
    const auto [top, top_step, bottom, bottom_step] = ratios;
    Lanes indices{0, 1, 2, 3};
    Lanes carried = all(first);
    Index i = 0;
    for (; i + 4 <= size; i += 4, indices = indices + all(4)) {
        const Lanes products = prefix_products((all(top) + all(top_step) * indices) /
                                               (all(bottom) + all(bottom_step) * indices));
        store(out + i, carried * products);
        carried = carried * all(last(products));
    }
    for (double value = last(carried); i < size; ++i) {
        const auto index = static_cast<double>(i);
        out[i] = value *= (top + top_step * index) / (bottom + bottom_step * index);
    }
}

}  // namespace

#ifdef WAITCAST_BUILDING_AVX2
const Kernels avx2_kernels{"avx2",    factor,     solve,          combine,        jump,
                           correlate, add_scaled, dot_reciprocal, running_product};
#else
const Kernels portable_kernels{"portable", factor,     solve,          combine,        jump,
                               correlate,  add_scaled, dot_reciprocal, running_product};
#endif

}  // namespace waitcast
