#include "papers/case/tail_table.hpp"

#include <algorithm>
#include <cmath>

#include "model/errors.hpp"

namespace waitcast::conditional {
namespace {

constexpr double gone = 1e-12;
constexpr std::size_t most_values = 3'000'000;  // of each term

}  // namespace

TailTable::TailTable(const WaitFunction& function, Tails tails, double tolerance)
    : function_(function),
      tails_(std::move(tails)),
      tolerance_(tolerance),
      width_(tails_.beyond(0).size()) {}

Values TailTable::beyond(double wait) const { return tails_.cut_short(wait, function_.abandon()); }

void TailTable::extend(double until) {
    for (double from;
         highest_ > gone && (from = pieces_.empty() ? 0 : pieces_.back().span.to) < until;) {
        const double end = function_.octave(function_.octave_of(from)).span.to;
        add({from, std::min(tails_.next_break(from), end)});
        highest_ = std::ranges::max(beyond(pieces_.back().span.to));
    }
}

void TailTable::add(Span span) {
    if ((pieces_.size() + 1) * (width_ + 10) > most_values) {
        throw LimitError("table-too-large",
                         "The queues are too long for the CASE estimators to tabulate the mean of "
                         "function. Use {@method=exact}.");
    }
    Series series = fit([&](double wait) { return beyond(wait); }, span,
                        [&](const Series& tried) { return resolves(tried, highest_, tolerance_); });
    if (series.terms > 0) return pieces_.push_back(std::move(series));
    add({span.from, span.middle()});
    add({span.middle(), span.to});
}

Values TailTable::integral(double waited, double until) {
    extend(until);
    Values sums(width_);
    for (const Series& piece : pieces_) {
        if (piece.span.from >= until) break;
        const Span span{waited + piece.span.from, waited + piece.span.to};
        const Span part{span.from, waited + std::min(piece.span.to, until)};
        if (part.length() <= 0) continue;
        Weights weights;
        for (int i = function_.octave_of(part.from);
             i == 0 || function_.octave(i - 1).span.to < part.to; ++i) {
            weights.add_slopes(span, part, function_.octave(i));
            weights.add_jumps(span, part, function_.octave(i));
        }
        for (int j = 0; j < piece.terms; ++j) {
            for (std::size_t c = 0; c < width_; ++c)
                sums[c] += weights.of_term[j] * piece.term(j)[c];
        }
    }
    const double staying = std::exp(-function_.abandon() * waited);
    for (double& sum : sums) sum *= staying;
    return sums;
}

}  // namespace waitcast::conditional
