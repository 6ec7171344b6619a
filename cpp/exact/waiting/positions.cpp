#include "exact/waiting/positions.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/folding.hpp"
#include "exact/population/layout.hpp"
#include "exact/waiting/waiting_line.hpp"
#include "model/monitor.hpp"
#include "numerics/time_segment.hpp"
#include "numerics/work_limit.hpp"

namespace waitcast::exact {
namespace {

constexpr int steps = 9;

TimeSegment displaced_segment(double remaining, Extent extent, const Rates& rates) {
    const double fastest =
        rates.relief(extent.displaced) + static_cast<double>(extent.ahead) * rates.abandon;
    return {remaining, displaced_span(extent.displaced, rates), fastest, steps};
}

// The backward equations. Each row is laid out in reverse, which makes it a death chain again.
void add_backward(System& system, const StateVector& values, const Rates& rates, Extent extent) {
    const Count size = extent.ahead + 1;
    for (Count r = 0; r <= extent.displaced; ++r) {
        const Count offset = system.add_chain(size, false);
        const double throughput = r == 0 ? rates.throughput() : 0;
        const double relief = r == 0 ? 0 : rates.relief(r);
        double from_behind = 0;
        for (Count i = offset, j = extent.ahead; j >= 0; ++i, --j) {
            const double advance = throughput + static_cast<double>(j) * rates.abandon;
            system.x[i] = values.row(r).at(j);
            system.fall[i] = from_behind;
            system.loss[i] = relief + (advance - from_behind);
            from_behind = advance;
        }
        if (r > 0) system.feeds.push_back({offset - size, offset, size, relief});
    }
}

double largest(const StateVector& grid) {
    double most = 0;
    for (Count r = 0; r <= grid.most_displaced(); ++r) {
        for (double value : grid.row(r).values) most = std::max(most, std::abs(value));
    }
    return most;
}

}  // namespace

StateVector push(StateVector positions, const Rates& rates, double time) {
    const WaitingLine line(rates);
    while (time > 0 && !positions.displaced.empty()) {
        const bool brief = displaced_lifetime(positions.most_displaced(), rates) <= time;
        if (brief && fold(positions, rates)) break;
        TimeSegment segment = displaced_segment(time, Extent::of(positions), rates);
        for (bool solved = false; !solved;) {
            Monitor::poll();
            System& system = System::scratch();
            const Window window = positions_window(positions, rates, segment.span());
            const Layout layout = Layout::positions(system, positions, window, rates);
            solved = segment.solve(system, {.steps = 0, .with_mean = false, .tolerance = 1e-9});
            if (solved) positions = layout.read(system.x);
        }
        positions.trim(segment.noise());
        foresee_displaced(segment, positions.most_displaced(), rates, time);
        time -= segment.span();
    }
    if (time > 0) positions.line = line.push(positions.line, time);
    return positions;
}

StateVector pull(const StateVector& values, const Rates& rates, double time, Extent extent) {
    const WaitingLine line(rates);
    if (extent.displaced == 0) return {line.pull(values.line, time, extent.ahead), {}};

    double remaining = std::min(time, displaced_lifetime(extent.displaced, rates));
    StateVector pulled =
        remaining == time ? values
                          : StateVector{line.pull(values.line, time - remaining, extent.ahead), {}};
    const double unit = largest(pulled);
    if (!(unit > 1e-290)) return {};
    pulled.scale(1 / unit);
    while (remaining > 0) {
        TimeSegment segment = displaced_segment(remaining, extent, rates);
        System* system = nullptr;
        do {
            Monitor::poll();
            system = &System::scratch();
            add_backward(*system, pulled, rates, extent);
        } while (!segment.solve(*system, {.steps = 0, .with_mean = false, .tolerance = 2e-10}));
        const Count size = extent.ahead + 1;
        for (Count r = extent.displaced; r >= 0; --r) {
            const auto last = system->x.rend() - (r + 1) * size;
            pulled.row(r) = {0, {last, last + size}};
        }
        WorkLimit::foresee(segment.work() * (remaining / segment.span() - 1));
        remaining -= segment.span();
    }
    pulled.scale(unit);
    return pulled;
}

StateVector accumulate(const StateVector& source, double reward, double discount,
                       const Rates& rates, Extent extent) {
    StateVector result = filled(extent, 0);
    WorkLimit::spend(15.0 * static_cast<double>(extent.displaced * (extent.ahead + 1)));
    for (Count r = 0; r <= result.most_displaced(); ++r) {
        const double throughput = r == 0 ? rates.throughput() : 0;
        const double relief = r == 0 ? 0 : rates.relief(r);
        const StateRange& relieved = result.row(std::max<Count>(r - 1, 0));
        const StateRange& gains = source.row(r);
        StateRange& row = result.row(r);
        double previous = reward;
        for (Count j = 0; j <= extent.ahead; ++j) {
            const double advance = throughput + static_cast<double>(j) * rates.abandon;
            const double stay = 1 / (advance + relief + discount);
            row[j] = previous =
                (gains.at(j) + relief * relieved[j]) * stay + advance * stay * previous;
        }
    }
    return result;
}

StateVector filled(Extent extent, double value) {
    if (extent.empty()) return {};
    if ((extent.displaced + 1) * (extent.ahead + 1) > most_states) refuse_states();
    const StateRange row{0, std::vector<double>(extent.ahead + 1, value)};
    return {row, std::vector<StateRange>(extent.displaced, row)};
}

double ever_answered(const StateVector& positions, const Rates& rates) {
    if (positions.displaced.empty() || rates.servers == 0) {
        return WaitingLine(rates).answered(positions.line);
    }
    if (rates.abandon == 0) return positions.sum();
    if (StateVector folded = positions; fold(folded, rates)) return ever_answered(folded, rates);
    return positions.dot(accumulate({}, 1, rates.abandon, rates, Extent::of(positions)));
}

}  // namespace waitcast::exact
