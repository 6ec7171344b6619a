#include "exact/waiting/waiting_line.hpp"

#include <algorithm>
#include <cmath>

#include "model/monitor.hpp"
#include "numerics/counts.hpp"
#include "numerics/kernels.hpp"
#include "numerics/series.hpp"
#include "numerics/workspace.hpp"

namespace waitcast::exact {
namespace {

constexpr double negligible = 1e-16;

struct LineSpace {
    std::vector<double> padded, sums;
    StateRange cleared, in_time;
};

// A customer with j ahead moves up like the deaths among j + throughput / abandon particles.
class Moves {
public:
    Moves(const WaitingLine& line, double time)
        : line_(line),
          time_(time),
          exposure_(discounted(time, line.abandon)),
          survival_(std::exp(-line.abandon * time)) {}

    // The number of moves is within these, but for a chance of 1e-14 (Bernstein's inequality).
    Count fewest(Count ahead) const {
        const double mean = this->mean(ahead);
        const double low = std::min(mean - spread(mean), 1e15);
        return std::max(fewest_events(mean), static_cast<Count>(std::max(low, 0.0)));
    }
    Count most(Count ahead) const {
        const double mean = this->mean(ahead);
        return std::min(most_events(mean), static_cast<Count>(std::min(mean + spread(mean), 1e15)));
    }

    // Calls visit(block) for runs of starting positions that cover those from `first` to `end`
    // which may still be waiting.
    template <class Visit>
    void for_each_block(Count first, Count end, Visit&& visit) const {
        while (first < end) {
            const Count certain = fewest(first);
            if (certain > first) {
                first = certain;
                continue;
            }
            // Longer blocks would overflow their scale factors.
            const double particles =
                line_.abandon > 0 ? line_.advance(first) / line_.abandon : 1e12;
            const auto length = static_cast<Count>(16 + 16 * std::sqrt(std::min(particles, 1e8)));
            const Count last = std::min(first + length, end) - 1;
            Monitor::poll();
            visit(block(first, last));
            first = last + 1;
        }
    }

    // The chance of going from j to i is from[j] * by[j - i] * to[i]: a convolution between two
    // scalings, each of which is 1 at the block's most likely move.
    struct Block {
        StateRange from, by, to;
    };

private:
    double mean(Count ahead) const { return line_.advance(ahead) * exposure_; }
    double spread(double mean) const { return std::sqrt(64.6 * mean * survival_) + 24; }

    // The value at the pivot, and at each state i the one before times `ratios` at i.
    static void fill(StateRange& range, Count first, Count last, Count pivot, double value,
                     Ratios ratios) {
        range.first = first;
        range.values.resize(last + 1 - first);
        double* const values = range.values.data();
        kernels().running_product(value, falling(ratios, pivot), values, pivot - first);
        std::reverse(values, &range[pivot]);
        range[pivot] = value;
        kernels().running_product(value, rising(ratios, pivot), &range[pivot] + 1, last - pivot);
    }

    const Block& block(Count first, Count last) const {
        Block& result = Workspace::get<Block>();
        const Count fewest_moves = fewest(first);
        const Count most_moves = std::min(most(last), last);
        const Count lowest = std::max<Count>(first - most(first), 0);
        const Count highest = std::max(last - fewest(last), lowest);

        const Count start = (first + last + 1) / 2;
        const auto likely = static_cast<Count>(std::min(mean(start) + 0.5, 1e15));
        const Count stop = std::clamp(start - likely, lowest, std::min(highest, start));
        const Count moves = start - stop;
        const double pace = line_.advance(start);
        const double chance =
            deaths_chance(static_cast<double>(moves), line_.advance(stop), line_.abandon, time_);

        fill(result.from, first, last, start, 1, {line_.throughput, line_.abandon, pace, 0});
        fill(result.by, std::min(fewest_moves, moves), std::max(most_moves, moves), moves, chance,
             {pace * exposure_, 0, 0, 1});
        fill(result.to, lowest, highest, stop, 1,
             {pace * survival_, 0, line_.throughput, line_.abandon});
        return result;
    }

    const WaitingLine& line_;
    double time_;
    double exposure_;
    double survival_;
};

// out[i] += out_scale[i] * the sum over d of kernel[d] * in_scale[i + d] * in[i + d].
void add_correlation(const StateRange& in, const StateRange& in_scale, const StateRange& kernel,
                     const StateRange& out_scale, StateRange& out) {
    LineSpace& space = Workspace::get<LineSpace>();
    std::vector<double>&padded = space.padded, &sums = space.sums;
    const Count origin = out_scale.first + kernel.first;
    const Count reach = origin + out_scale.size() + kernel.size() - 1;
    const Count begin = std::max({origin, in.first, in_scale.first});
    const Count end = std::min({reach, in.end(), in_scale.end()});
    if (begin >= end) return;
    padded.assign(reach - origin + correlate_padding, 0.0);
    sums.resize(out_scale.size() + correlate_padding);
    for (Count i = begin; i < end; ++i) padded[i - origin] = in_scale[i] * in[i];
    kernels().correlate(padded.data(), begin - origin, end - origin, kernel.values.data(),
                        kernel.size(), sums.data(), out_scale.size());
    out.cover(out_scale.first, out_scale.end());
    double* const target = &out[out_scale.first];
    for (Count i = 0; i < out_scale.size(); ++i) target[i] += out_scale.values[i] * sums[i];
}

// The wait from position j exceeds a time if N <= j, where N is negative binomial, or Poisson when
// nobody hangs up. These are the chances of N below `end`, where they are not negligible.
const StateRange& cleared(const WaitingLine& line, double time, Count end) {
    StateRange& result = Workspace::get<LineSpace>().cleared;
    const double exposure = discounted(time, line.abandon);
    const double growth = std::exp(std::min(line.abandon * time, 600.0));
    const double mode = (line.throughput - line.abandon) * exposure * growth;
    const auto pivot = static_cast<Count>(std::clamp(mode, 0.0, static_cast<double>(end - 1)));
    double peak = deaths_chance(static_cast<double>(pivot), line.throughput, line.abandon, time);
    if (pivot > 0) peak *= line.throughput / line.advance(pivot);

    const Ratios ratios{line.advance(-1) * exposure, line.abandon * exposure, 0, 1};
    result.values.assign(1, peak);
    extend(result.values, falling(ratios, pivot), pivot, negligible);
    result.first = pivot + 1 - result.size();
    std::reverse(result.values.begin(), result.values.end());
    if (pivot == 0 && end > 1) {  // Taken apart, since the ratio's top could be all rounding.
        result.values.push_back(peak * line.throughput * exposure);
    }
    // Successive terms shrink by at least 1 / growth in the end, so the rest is then negligible.
    extend(result.values, rising(ratios, result.end() - 1), end - result.end(),
           negligible / growth);
    return result;
}

}  // namespace

StateRange WaitingLine::push(const StateRange& positions, double time) const {
    if (time <= 0 || advance(positions.end() - 1) <= 0) return positions;
    StateRange result;
    Moves(*this, time).for_each_block(positions.first, positions.end(), [&](const auto& block) {
        add_correlation(positions, block.from, block.by, block.to, result);
    });
    result.trim(negligible);
    return result;
}

StateRange WaitingLine::pull(const StateRange& values, double time, Count most_ahead) const {
    if (time <= 0 || advance(most_ahead) <= 0) return values.slice(0, most_ahead + 1);
    StateRange result;
    Moves(*this, time).for_each_block(0, most_ahead + 1, [&](const auto& block) {
        const StateRange back{1 - block.by.end(),
                              {block.by.values.rbegin(), block.by.values.rend()}};
        add_correlation(values, block.to, back, block.from, result);
    });
    return result;
}

double WaitingLine::still_waiting(const StateRange& positions, double time) const {
    if (positions.empty() || time <= 0 || throughput == 0) return positions.sum();
    const StateRange& chances = cleared(*this, time, positions.end());
    const Count from = std::clamp(positions.first, chances.first, chances.end());
    double late = chances.sum(0, from);
    double total = 0;
    for (Count j = from; j < chances.end(); ++j) total += positions[j] * (late += chances[j]);
    return total + late * positions.sum(chances.end(), unlimited);
}

double WaitingLine::answered(const StateRange& positions) const {
    if (throughput == 0) return 0;
    return throughput * kernels().dot_reciprocal(positions.values.data(), positions.size(),
                                                 advance(positions.first + 1), abandon);
}

// Given that the customer is answered, the wait is as if one more were ahead throughout. That
// lowers the chance of being late from j by the chance of N = j times `lead` advance(j).
Outcome WaitingLine::outcome(const StateRange& positions, double time) const {
    if (positions.empty() || time <= 0 || throughput == 0) return {positions.sum(), 0};
    if (abandon == 0) {
        const double late = still_waiting(positions, time);
        return {late, positions.sum() - late};
    }
    StateRange& in_time = Workspace::get<LineSpace>().in_time;
    in_time = positions;
    const StateRange& chances = cleared(*this, time, positions.end());
    const double lead = -std::expm1(-abandon * time) / throughput;
    const Count from = std::clamp(positions.first, chances.first, chances.end());
    double late = chances.sum(0, from);
    double total = 0;
    for (Count j = from; j < chances.end(); ++j) {
        total += positions[j] * (late += chances[j]);
        in_time[j] *= 1 - late + lead * advance(j) * chances[j];
    }
    for (Count j = std::max(chances.end(), positions.first); j < positions.end(); ++j) {
        in_time[j] *= 1 - late;
    }
    return {total + late * positions.sum(chances.end(), unlimited), answered(in_time)};
}

}  // namespace waitcast::exact
