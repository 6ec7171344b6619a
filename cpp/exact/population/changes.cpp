#include "exact/population/changes.hpp"

#include <algorithm>

#include "model/monitor.hpp"
#include "numerics/lattice.hpp"

namespace waitcast::exact {
namespace {

// Spreads `mass` over what is left of `busy` servers' customers once the leavers take theirs.
// The number of busy leavers is hypergeometric, and is summed outwards from its mode.
void add_after_roster(StateRange& result, double mass, Count busy, const Change& change) {
    const auto real = [](Count count) { return static_cast<double>(count); };
    const Count idle = change.before - busy;
    const Count fewest = std::max<Count>(change.leaving - idle, 0);
    const Count most = std::min(busy, change.leaving);
    const auto ratio = [&](Count h) {  // of the chance of h + 1 to that of h
        return real(busy - h) * real(change.leaving - h) /
               (real(h + 1) * real(idle - change.leaving + h + 1));
    };
    const Count mode =
        std::clamp((busy + 1) * (change.leaving + 1) / (change.before + 2), fewest, most);
    StateRange left{0, {1.0}};
    Count h = mode;
    for (; h < most && left.values.back() > 1e-18; ++h) {
        left.values.push_back(left.values.back() * ratio(h));
    }
    left.first = busy - h;
    std::reverse(left.values.begin(), left.values.end());
    for (h = mode; h > fewest && left.values.back() > 1e-18; --h) {
        left.values.push_back(left.values.back() / ratio(h - 1));
    }
    result.add(left, mass / left.sum());
}

StateRange after_finish(const StateRange& present, const Change& change) {
    StateRange result = present.slice(change.before, unlimited, -change.leaving);
    if (change.rostered) {
        for (Count n = present.first; n < std::min(present.end(), change.before); ++n) {
            Monitor::poll();
            add_after_roster(result, present[n], n, change);
        }
        result.trim(1e-16);
        return result;
    }
    result.add(present.slice(0, change.after));
    const double topped = present.sum(change.after, change.before);
    if (topped != 0) result.add(StateRange::point(change.after), topped);
    return result;
}

StateVector after_displacing(const StateVector& population, const Change& change) {
    const StateRange& line = population.line;
    const Count fall = change.before - change.after;
    StateVector result{fall > 0 ? line.slice(0, change.after + 1) : line, {}};
    if (fall > 0) {
        if (line.end() > change.before) {
            result.row(fall) = line.slice(change.before, unlimited, -change.before);
        }
        const Count end = std::min(line.end(), change.before);
        for (Count n = std::max(line.first, change.after + 1); n < end; ++n) {
            result.row(n - change.after) = {0, {line[n]}};
        }
    }
    for (Count r = population.most_displaced(); r > 0; --r) {
        if (r + fall > 0) {
            result.row(r + fall) = population.row(r);
        } else {
            result.line.add(population.row(r), 1, change.before + r);
        }
    }
    result.trim(0);
    return result;
}

}  // namespace

StateVector population_after(const StateVector& population, const Model& model,
                             const Change& change) {
    if (model.counts_displaced()) return after_displacing(population, change);
    if (model.shift_end != ShiftEnd::finish || change.leaving == 0) return population;
    StateVector after{after_finish(population.line, change), {}};
    if (population.deep.empty()) return after;
    after.deep = convolved(population.deep, to_lattice(StateRange::point(-change.leaving)));
    return after;
}

double busy_leavers(const StateVector& population, const Change& change) {
    if (change.leaving == 0) return 0;
    const StateRange& present = population.line;
    double total = population.deep.sum() *
                   static_cast<double>(change.rostered ? change.before : change.leaving);
    for (Count n = present.first; n < present.end(); ++n) {
        const Count busy = std::min(n, change.before);
        const Count counted = change.rostered ? busy : std::max<Count>(busy - change.after, 0);
        total += present[n] * static_cast<double>(counted);
    }
    if (!change.rostered) return total;
    return total * static_cast<double>(change.leaving) / static_cast<double>(change.before);
}

Move move_of(Count displaced, const Model& model, const Change& change) {
    const Count rise = change.after - change.before;
    if (model.shift_end == ShiftEnd::finish) return {0, -change.joining()};
    if (!model.counts_displaced()) return {0, -rise};
    return {std::max<Count>(displaced - rise, 0), std::min<Count>(displaced - rise, 0)};
}

double move_positions(StateVector& positions, const Model& model, const Change& change) {
    StateVector moved;
    double answered = 0;
    for (Count r = positions.most_displaced(); r >= 0; --r) {
        const StateRange& range = positions.row(r);
        const auto [row, shift] = move_of(r, model, change);
        answered += range.sum(0, -shift);
        StateRange rest = range.slice(-shift, unlimited, shift);
        if (rest.empty()) continue;
        if (moved.row(row).empty()) {
            moved.row(row) = std::move(rest);
        } else {
            moved.row(row).add(rest);
        }
    }
    positions = std::move(moved);
    return answered;
}

Extent extent_after(Extent extent, const Model& model, const Change& change) {
    const auto [row, shift] = move_of(extent.displaced, model, change);
    if (extent.empty() || extent.ahead + shift < 0) return {};
    return {row, extent.ahead + shift};
}

StateVector positions_met(const StateVector& population, const Rates& rates) {
    StateVector positions{population.line.slice(rates.servers, rates.capacity, -rates.servers), {}};
    for (Count r = population.most_displaced(); r > 0; --r) {
        StateRange range = population.row(r).slice(0, rates.capacity - rates.servers - r);
        if (!range.empty()) positions.row(r) = std::move(range);
    }
    return positions;
}

Extent extent_of_waiting(const StateVector& population, Count servers) {
    Extent extent{population.most_displaced(), -1};
    if (!population.line.empty()) extent.include({0, population.line.end() - 1 - servers});
    if (!population.deep.empty()) {
        extent.include({0, (population.deep.end() + lattice_reach) * lattice_spacing - servers});
    }
    for (const StateRange& range : population.displaced) {
        if (!range.empty()) extent.include({0, range.end() - 1});
    }
    return extent;
}

}  // namespace waitcast::exact
