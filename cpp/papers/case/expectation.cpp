// Each jump of the function reads the tail once. Over the smooth parts the tail is replaced by
// polynomials, whose products with the function's slope are integrated piece by piece.

#include "papers/case/expectation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/errors.hpp"
#include "model/monitor.hpp"

namespace waitcast::conditional {
namespace {

constexpr double typical = 1e-3;  // Waits are typical until the tail has fallen by this factor.
constexpr double noise = 1e-12;   // in a tail, from cutting off the longest queues
constexpr double gone = 1e-14;
constexpr int most_halvings = 20'000;  // between two breaks

class Integral {
public:
    Integral(const WaitFunction& function, const Tails& tails, double tolerance)
        : function_(function), tails_(tails), tolerance_(tolerance) {}

    Excess run() {
        const Values first = beyond(0);
        sums_.resize(first.size());
        delayed_ = highest_ = std::ranges::max(first);
        int index = 0;
        while (highest_ > gone) add(function_.octave(index++));
        if (doubt_ > 100 * tolerance_ * scale()) {
            throw InputError("function-unbounded",
                             "The mean of function did not converge: it grows so fast that waits "
                             "with a chance below 1e-12 decide it, and it may be infinite. Cap it, "
                             "as in lambda w: numpy.minimum(f(w), limit).");
        }
        const double longest = index == 0 ? 0 : function_.octave(index - 1).span.to;
        return {std::move(sums_), typical_variation_ + largest_jump_, longest};
    }

private:
    Values beyond(double wait) const { return tails_.cut_short(wait, function_.abandon()); }

    void add(const WaitFunction::Octave& octave) {
        for (const auto& [at, size] : octave.jumps) {
            Monitor::poll();
            const Values tails = beyond(at);
            for (std::size_t c = 0; c < tails.size(); ++c) sums_[c] += size * tails[c];
            const double tail = std::ranges::max(tails);
            largest_jump_ = std::max(largest_jump_, std::abs(size));
            record(std::abs(size), tail, std::abs(size) * tail);
        }
        for (double from = octave.span.from; from < octave.span.to && !octave.slopes.empty();) {
            const double to = std::min(tails_.next_break(from), octave.span.to);
            halvings_ = 0;
            add({from, to}, octave);
            from = highest_ > gone ? to : infinity;
        }
        highest_ = std::ranges::max(beyond(octave.span.to));
    }

    void add(Span span, const WaitFunction::Octave& octave) {
        Weights weights;
        weights.add_slopes(span, span, octave);
        if (weights.variation == 0 || highest_ <= gone) return;
        const auto halve = [&] {
            if (++halvings_ > most_halvings) refuse_unresolved();
            add({span.from, span.middle()}, octave);
            add({span.middle(), span.to}, octave);
        };
        // Where the function grows enough to magnify noise, find out just where the tail ends.
        const bool magnifies = doubt(weights.variation, highest_) > tolerance_ * scale();
        if (magnifies && span.length() > 0.1 * span.to && span.from > 0) return halve();

        // Where the function hardly moves, a rough fit will do.
        const double enough = 0.01 * tolerance_ * size_ / weights.variation;
        const auto good_enough = [&](const Series& tried) {
            return resolves(tried, highest_, tolerance_) || resolves(tried, 1, enough);
        };
        const Series series = fit([&](double wait) { return beyond(wait); }, span, good_enough);
        if (series.terms == 0) return halve();
        double largest = 0;
        const double at_start = std::exchange(highest_, 0);
        for (std::size_t c = 0; c < sums_.size(); ++c) {
            double sum = 0, at_end = 0;
            for (int j = 0; j < series.terms; ++j) {
                sum += weights.of_term[j] * series.term(j)[c];
                at_end += series.term(j)[c];
            }
            sums_[c] += sum;
            largest = std::max(largest, std::abs(sum));
            highest_ = std::max(highest_, at_end);
        }
        record(weights.variation, at_start, largest);
    }

    // A part of the integral, over which the tail starts at `tail`.
    void record(double variation, double tail, double part) {
        size_ += part;
        if (tail >= typical * delayed_) typical_variation_ += variation;
        doubt_ += doubt(variation, tail);
    }

    static double doubt(double variation, double tail) { return variation * std::min(tail, noise); }
    double scale() const { return std::max({1.0, size_, typical_variation_}); }

    const WaitFunction& function_;
    const Tails& tails_;
    double tolerance_;
    Values sums_;
    double delayed_ = 0;
    double highest_ = 0;  // of the tails, at the wait reached so far
    int halvings_ = 0;
    double size_ = 0;
    double typical_variation_ = 0;
    double largest_jump_ = 0;
    double doubt_ = 0;
};

}  // namespace

Values Tails::cut_short(double wait, double abandon) const {
    Values tails = beyond(wait);
    const double staying = std::exp(-abandon * wait);
    for (double& tail : tails) tail *= staying;
    return tails;
}

// A small tail needs small errors, since the function may grow to make up for it.
bool resolves(const Series& series, double highest, double tolerance) {
    const double allowed = tolerance * std::clamp(1e3 * highest, 1e-3, 1.0);
    for (std::size_t c = 0; c < series.width(); ++c) {
        if (series.error(c) > allowed) return series.span.length() < 1e-9 * series.span.to;
    }
    return true;
}

void Weights::add_slopes(Span span, Span part, const WaitFunction::Octave& octave) {
    auto slope = std::ranges::partition_point(
        octave.slopes, [&](const Series& series) { return series.span.to <= part.from; });
    for (; slope != octave.slopes.end() && slope->span.from < part.to; ++slope) {
        const Span shared{std::max(part.from, slope->span.from), std::min(part.to, slope->span.to)};
        for (int i = 0; i < most_terms; ++i) {
            const double rise = shared.weight(i) * (*slope)(shared.node(i));
            const Terms basis = span.basis(shared.node(i));
            for (int j = 0; j < most_terms; ++j) of_term[j] += rise * basis[j];
            variation += std::abs(rise);
        }
    }
}

void Weights::add_jumps(Span span, Span part, const WaitFunction::Octave& octave) {
    for (const auto& [at, size] : octave.jumps) {
        if (at < part.from || at >= part.to) continue;
        const Terms basis = span.basis(at);
        for (int j = 0; j < most_terms; ++j) of_term[j] += size * basis[j];
        variation += std::abs(size);
    }
}

Excess excess(const WaitFunction& function, const Tails& tails, double tolerance) {
    return Integral(function, tails, tolerance).run();
}

void refuse_unresolved() {
    throw LimitError("not-converged",
                     "The mean of function did not converge: the distribution of the wait could "
                     "not be resolved. Use {@method=simulation}.");
}

std::vector<Span> smooth_spans(const Schedule& schedule, Count k, double length,
                               const Values& waits) {
    const double origin = schedule.edge(k);
    Values cuts{0};
    for (const double wait : waits) {
        if (wait > 1e9 * schedule.edge(schedule.intervals())) continue;  // lost in rounding
        const double earliest = std::max(origin - length + wait, 0.0);
        Count next = std::max(schedule.interval_at(earliest), k - 1);
        while ((next = schedule.next_change(next, origin + wait)) != Schedule::none) {
            cuts.push_back(std::min(schedule.edge(next) - origin - wait, 0.0));
        }
    }
    std::ranges::sort(cuts);
    std::vector<Span> spans;
    double from = -length;
    for (const double cut : cuts) {
        if (cut - from > 1e-12 * length) spans.push_back({std::exchange(from, cut), cut});
    }
    return spans;
}

}  // namespace waitcast::conditional
