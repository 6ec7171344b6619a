#include "exact/population/layout.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/counts.hpp"

namespace waitcast::exact {
namespace {

// Sets rates[i] = base + slope * (first + i).
void fill_linear(double* rates, Range states, double base, double slope) {
    const auto first = static_cast<double>(states.first);
    const auto size = static_cast<int>(states.size());  // an int converts in vector registers
    for (int i = 0; i < size; ++i) rates[i] = base + slope * (first + i);
}

}  // namespace

const Layout::Row& Layout::add_row(System& system, const StateVector& start, Count displaced,
                                   Range states, bool rises) {
    const Row& row =
        rows_.emplace_back(Row{displaced, states, system.add_chain(states.size(), rises)});
    const StateRange& range = start.row(displaced);
    const Count from = std::max(range.first, states.first);
    const Count to = std::min(range.end(), states.end);
    if (from < to)
        std::copy_n(&range.values[from - range.first], to - from, &system.x[row.index(from)]);
    return row;
}

void Layout::feed_from_above(System& system, const Rates& rates, Count shift) const {
    if (rows_.size() < 2) return;
    const Row& row = rows_.back();
    const Row& above = rows_[rows_.size() - 2];
    if (above.displaced != row.displaced + 1) return;
    system.feeds.push_back({above.offset, row.index(above.states.first + shift),
                            above.states.size(), rates.relief(above.displaced)});
}

void Layout::feed_from(System& system, const Layout& source, const Rates& rates,
                       double rate) const {
    const Row& row = rows_.back();
    const Row& from = source.rows_[rows_.size() - 1];
    const Count shift = source.is_population_ && row.displaced == 0 ? rates.servers : 0;
    const Count first = std::max(from.states.first - shift, row.states.first);
    const Count end = std::min(
        {from.states.end - shift, row.states.end, rates.capacity - rates.servers - row.displaced});
    if (first < end) {
        system.feeds.push_back({from.index(first + shift), row.index(first), end - first, rate});
    }
}

Layout Layout::population(System& system, const StateVector& start, const Window& window,
                          const Rates& rates) {
    Layout layout;
    layout.is_population_ = true;
    const auto close_ends = [&](const Row& row) {
        std::fill_n(&system.rise[row.offset], row.states.size() - 1, rates.arrival);
        system.fall[row.offset] = 0;
    };
    for (Count r = window.displaced.end - 1; r >= window.displaced.first && r > 0; --r) {
        const Count full = std::max(rates.capacity - rates.servers - r, window.waiting.first);
        const Range states{window.waiting.first, std::min(window.waiting.end, full + 1)};
        const Row& row = layout.add_row(system, start, r, states, true);
        fill_linear(&system.fall[row.offset], states, 0, rates.abandon);
        std::fill_n(&system.loss[row.offset], states.size(), rates.relief(r));
        close_ends(row);
        layout.feed_from_above(system, rates, 0);
    }
    const Range states = window.line;
    const Row& row = layout.add_row(system, start, 0, states, true);
    const Count busy = std::clamp(rates.servers, states.first, states.end);
    fill_linear(&system.fall[row.offset], {states.first, busy}, 0, rates.service);
    fill_linear(system.fall.data() + row.index(busy),
                {busy - rates.servers, states.end - rates.servers}, rates.throughput(),
                rates.abandon);
    close_ends(row);
    layout.feed_from_above(system, rates, rates.servers);
    return layout;
}

Layout Layout::positions(System& system, const StateVector& start, const Window& window,
                         const Rates& rates, double discount, const Layout* source,
                         double feed_rate) {
    Layout layout;
    const auto add = [&](Count r, double throughput, double relief) {
        const Row& row =
            layout.add_row(system, start, r, r > 0 ? window.waiting : window.line, false);
        fill_linear(&system.fall[row.offset], row.states, throughput, rates.abandon);
        std::fill_n(&system.loss[row.offset], row.states.size(), relief + discount);
        system.loss[row.offset] += system.fall[row.offset];
        system.fall[row.offset] = 0;
        layout.feed_from_above(system, rates, 0);
        if (source != nullptr) layout.feed_from(system, *source, rates, feed_rate);
    };
    for (Count r = window.displaced.end - 1; r >= window.displaced.first && r > 0; --r) {
        add(r, 0, rates.relief(r));
    }
    add(0, rates.throughput(), 0);
    return layout;
}

StateVector Layout::read(const std::vector<double>& values) const {
    StateVector grid;
    for (const Row& row : rows_) {
        const auto begin = values.begin() + row.offset;
        grid.row(row.displaced) = {row.states.first, {begin, begin + row.states.size()}};
    }
    return grid;
}

double Layout::sum(const std::vector<double>& values) const {
    return std::reduce(values.begin() + rows_.front().offset,
                       values.begin() + line().offset + line().states.size());
}

Range displaced_reach(const StateVector& grid, const Rates& rates, double time) {
    const Count most = grid.most_displaced();
    if (most == 0) return {};
    Count fewest = 1;
    while (grid.row(fewest).empty()) ++fewest;
    return {std::max<Count>(fewest - most_events(rates.relief(fewest) * time), 1), most + 1};
}

Window positions_window(const StateVector& positions, const Rates& rates, double time) {
    Count front = unlimited;
    for (Count r = 0; r <= positions.most_displaced(); ++r) {
        if (!positions.row(r).empty()) front = std::min(front, positions.row(r).first);
    }
    const Count first = std::max<Count>(front - most_events(rates.advance(front) * time), 0);
    const Count end = Extent::of(positions).ahead + 1;
    // Behind the displaced, only hanging up shortens the line.
    const Count thinned = front - most_events(static_cast<double>(front) * rates.abandon * time);
    return {{first, end}, displaced_reach(positions, rates, time), {std::max(thinned, first), end}};
}

}  // namespace waitcast::exact
