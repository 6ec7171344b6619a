#include "papers/case/wait_function.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/errors.hpp"
#include "model/monitor.hpp"

namespace waitcast::conditional {
namespace {

constexpr int first_pieces = 32;  // so that the points first read are within 0.3% of each other
constexpr std::size_t most_pieces = 40'000;  // being halved at once
constexpr double tolerance = 1e-11;          // of the function's size
constexpr double narrowest = 0x1p-42;        // of a piece, beside its wait

// A power of two below the time in which anything happens to a waiting customer.
double shortest_scale(const Schedule& schedule) {
    double fastest = schedule.model().abandon_rate;
    for (Count k = 0; k < schedule.intervals(); ++k) {
        const Rates rates = schedule.rates(k);
        fastest = std::max({fastest, rates.service, rates.throughput()});
    }
    return std::ldexp(1.0, std::ilogb(1 / fastest));
}

void keep(WaitFunction::Octave& octave, Series piece) {
    const Values& terms = piece.coefficients;
    if (std::all_of(terms.begin() + 1, terms.end(), [](double term) { return term == 0; })) {
        piece = {piece.span, 1, {terms.front()}};
    } else {
        octave.slopes.push_back(piece.derivative());
    }
    octave.pieces.push_back(std::move(piece));
}

}  // namespace

WaitFunction::WaitFunction(Reader read, bool of_actual_wait, const Schedule& schedule)
    : read_(std::move(read)),
      abandon_(of_actual_wait ? schedule.model().abandon_rate : 0),
      unit_(shortest_scale(schedule)),
      at_zero_(read_({0.0}).at(0)) {}

double WaitFunction::operator()(double wait) const {
    if (wait <= 0) return at_zero_;
    if (std::isinf(wait)) return read_({wait}).at(0);
    const auto& pieces = octave(octave_of(wait)).pieces;
    const auto ends_before = [&](const Series& piece) { return piece.span.to < wait; };
    return (*std::partition_point(pieces.begin(), pieces.end() - 1, ends_before))(wait);
}

Values WaitFunction::jumps(double longest) const {
    Values waits;
    for (int index = 0; longest > 0; ++index) {
        const Octave& next = octave(index);
        for (const Jump& jump : next.jumps) waits.push_back(jump.at);
        if (next.span.to >= longest) break;
    }
    return waits;
}

const WaitFunction::Octave& WaitFunction::octave(int index) const {
    const std::lock_guard lock(mutex_);
    if (const auto known = octaves_.find(index); known != octaves_.end()) return known->second;
    const double end = std::ldexp(unit_, index);
    return octaves_[index] = resolve({index == 0 ? 0 : end / 2, end});
}

Values WaitFunction::read(const std::vector<Span>& pieces) const {
    Values waits;
    for (const Span& piece : pieces) {
        for (int i = 0; i < most_terms; ++i) waits.push_back(piece.node(i));
    }
    return read_(waits);
}

// Halves each piece until a polynomial fits it, or it is so narrow that it is a jump.
WaitFunction::Octave WaitFunction::resolve(Span span) const {
    Octave result{span, {}, {}, {}};
    std::vector<Span> open;
    for (int i = 0; i < first_pieces; ++i) {
        const double step = span.length() / first_pieces;
        open.push_back({span.from + i * step, span.from + (i + 1) * step});
    }
    bool first = true;
    for (double size = 0; !open.empty();) {
        Monitor::poll();
        if (open.size() > most_pieces) {
            throw LimitError(
                "not-converged",
                "The mean of function did not converge: it has too many jumps or wiggles, or is "
                "noisy. Give a smoother one, in double precision, or use {@method=simulation}.");
        }
        const Values values = read(open);
        for (double value : values) size = std::max(size, std::abs(value));
        // Such as 1 - exp(-w) near 0, whose rounding is that of 1: it is no use halving for that.
        const double allowed = tolerance * size + (size < 1e-4 && size > 1e-13 ? 1e-15 : 0);

        if (std::exchange(first, false)) {  // One polynomial often serves the whole octave.
            Series whole = Series::through(span, most_terms, read({span}));
            bool fits = true;
            for (std::size_t i = 0; fits && i < values.size(); ++i) {
                const double wait = open[i / most_terms].node(static_cast<int>(i % most_terms));
                fits = std::abs(whole(wait) - values[i]) <= allowed;
            }
            if (fits) {
                keep(result, std::move(whole));
                break;
            }
        }
        std::vector<Span> halves;
        for (std::size_t p = 0; p < open.size(); ++p) {
            const Span piece = open[p];
            const auto samples = std::span(values).subspan(p * most_terms, most_terms);
            Series series = Series::through(piece, most_terms, samples);
            if (series.error(0) <= allowed) {
                keep(result, std::move(series));
            } else if (piece.length() > narrowest * std::max(piece.to, unit_)) {
                halves.push_back({piece.from, piece.middle()});
                halves.push_back({piece.middle(), piece.to});
            } else {
                result.pieces.push_back({piece, 1, {samples[most_terms / 2]}});
                result.jumps.push_back({piece.from, samples.back() - samples.front()});
            }
        }
        open = std::move(halves);
    }
    const auto start = [](const Series& series) { return series.span.from; };
    std::ranges::sort(result.pieces, {}, start);
    std::ranges::sort(result.slopes, {}, start);
    return result;
}

}  // namespace waitcast::conditional
