#include "search/shape.hpp"

#include <algorithm>
#include <cmath>

namespace waitcast::search {
namespace {

constexpr double steepness = 1.25;     // of a smooth plan, over that of its profile
constexpr double level_enough = 0.05;  // of a server, or of the largest step if that is less
constexpr double notable_drift = 0.2;  // servers, to which many such steps may add up

// For each step into a block, whether it lies between a trough and a peak. A turn by less than a
// server is no turn. `from` is where to begin: a periodic curve's lowest block.
std::vector<char> rising_steps(std::span<const double> curve, Count from, Count steps) {
    const Count count = std::ssize(curve);
    const auto value = [&](Count i) { return curve[(from + i) % count]; };
    std::vector<char> rising(count);
    // The first direction is that of the first move by a server, or else of the whole.
    Count first_move = 1;
    while (first_move < steps && std::abs(value(first_move) - value(0)) < 1) ++first_move;
    bool up = steps == count || value(first_move) >= value(0);
    Count turn = 0, extreme = 0;
    const auto close_run = [&](Count end) {
        for (Count i = turn + 1; i <= end; ++i) rising[(from + i) % count] = up;
        turn = end;
        up = !up;
    };
    for (Count i = 1; i <= steps; ++i) {
        const double beyond = up ? value(i) - value(extreme) : value(extreme) - value(i);
        if (beyond <= -1) close_run(extreme);
        if (beyond <= -1 || beyond > 0) extreme = i;
    }
    // A periodic curve must come back down, however little it rose.
    if (steps == count && up) close_run(extreme);
    close_run(steps);
    return rising;
}

}  // namespace

std::vector<double> offered_load(std::span<const double> edges,
                                 std::span<const double> arrival_rate,
                                 std::span<const double> service_time, Start start) {
    std::vector<double> means(arrival_rate.size());
    double services = 0;  // mean service times in the horizon
    const auto run_from = [&](double busy) {
        services = 0;
        for (std::size_t k = 0; k < means.size(); ++k) {
            const double load = arrival_rate[k] * service_time[k];
            const double span = (edges[k + 1] - edges[k]) / service_time[k];
            const double closed = -std::expm1(-span);  // the share of the gap to the load
            means[k] = load + (busy - load) * closed / span;
            busy += (load - busy) * closed;
            services += span;
        }
        return busy;
    };
    const bool steady = start.kind == Start::steady;
    const double end =
        run_from(steady ? arrival_rate[0] * service_time[0] : static_cast<double>(start.present));
    if (start.kind == Start::periodic) run_from(end / -std::expm1(-services));
    return means;
}

bool swings(std::span<const Count> servers, std::span<const double> load,
            std::span<const double> offered, bool periodic) {
    const Count count = std::ssize(servers);
    const auto index = [&](Count k) {
        return periodic ? (k % count + count) % count : std::clamp<Count>(k, 0, count - 1);
    };
    // Each step is set against the loads' moves since the step before it, and until the next.
    std::vector<Count> steps;
    for (Count k = 0; k < count; ++k) {
        if (servers[k] != servers[index(k - 1)]) steps.push_back(k);
    }
    for (std::size_t i = 0; i < steps.size(); ++i) {
        const Count k = steps[i], before = servers[index(k - 1)];
        const auto size = static_cast<double>(std::abs(servers[k] - before));
        const double rounding = std::max(1.0, 0.05 * static_cast<double>(before));
        if (size <= rounding) continue;
        const Count first = i > 0 ? steps[i - 1] : periodic ? steps.back() - count : 0;
        const Count end = i + 1 < steps.size() ? steps[i + 1] : periodic ? steps[0] + count : count;
        const double sign = servers[k] > before ? 1 : -1;
        double explained = 0;
        for (const auto curve : {load, offered}) {
            double low = infinity, move = 0;
            for (Count j = first - 1; j <= end; ++j) {
                const double value = curve[index(j)];
                const double need = sign * (value + 2 * std::sqrt(value));
                low = std::min(low, need);
                move = std::max(move, need - low);
            }
            explained = std::max(explained, move);
        }
        if (size > rounding + steepness * explained) return true;
    }
    return false;
}

Shape::Shape(const Problem& problem)
    : problem_(problem), rise_(problem.profile.size()), fall_(problem.profile.size()) {
    for (Count group = 0; !is_free() && group < problem.group_count(); ++group) set_limits(group);
}

void Shape::set_limits(Count group) {
    const Count blocks = problem_.block_count();
    const auto curve = std::span(problem_.profile).subspan(problem_.at(group, 0), blocks);
    const Count from = problem_.periodic ? std::ranges::min_element(curve) - curve.begin() : 0;
    const std::vector<char> rising = rising_steps(curve, from, blocks - !problem_.periodic);
    double largest = 0;
    for (Count b = 1; b < blocks; ++b)
        largest = std::max(largest, std::abs(curve[b] - curve[b - 1]));
    const double negligible = level_enough * std::clamp(largest, 1e-6, 1.0);
    double drift = 0;  // of the curve, since the last step that was allowed
    for (Count b = 0; b < blocks; ++b) {
        // A step may come one block early or late.
        double steepest = 0;
        for (const Count by : {-1, 0, 1}) {
            const auto to = problem_.shifted(b, by), before = problem_.shifted(b, by - 1);
            if (!to || !before) continue;
            const double step = curve[*to] - curve[*before];
            steepest = std::max(steepest, rising[b] ? step : -step);
        }
        drift += steepest;
        const double limit =
            std::max(std::ceil(steepness * steepest - negligible), drift > notable_drift ? 1.0 : 0);
        if (limit > 0) drift = 0;
        (rising[b] ? rise_ : fall_)[problem_.at(group, b)] = static_cast<Count>(limit);
    }
}

Levels Shape::lifted(Count more) const {
    const std::vector<double>& profile = problem_.profile;
    const double peak = std::max(std::ranges::max(profile), 1.0);
    Levels levels(profile.size());
    for (std::size_t i = 0; i < levels.size(); ++i) {
        const double lift = static_cast<double>(more) * std::sqrt(profile[i] / peak);
        levels[i] = std::llround(std::max(profile[i] + lift, 0.0));
    }
    // Fill the dips: a lap each way, or two where the run wraps round.
    const Count blocks = problem_.block_count();
    for (Count group = 0; group < problem_.group_count(); ++group) {
        const Count steps = problem_.periodic ? 2 * blocks : blocks - 1;
        const auto at = [&](Count i) { return problem_.at(group, i % blocks); };
        for (Count i = 1; i <= steps; ++i) {
            levels[at(i)] = std::max(levels[at(i)], levels[at(i - 1)] - fall_[at(i)]);
        }
        for (Count i = steps; i >= 1; --i) {
            levels[at(i - 1)] = std::max(levels[at(i - 1)], levels[at(i)] - rise_[at(i)]);
        }
    }
    for (std::size_t i = 0; i < levels.size(); ++i) {
        levels[i] = std::clamp(levels[i], problem_.fewest[i], problem_.most[i]);
    }
    return levels;
}

std::vector<Shape::Change> Shape::with_neighbours(const Levels& levels, Change change,
                                                  const Levels& floor) const {
    std::vector<Change> changes{change};
    if (is_free()) return changes;
    const Count blocks = problem_.block_count(), group = change.at / blocks;
    const Count sign = change.by > 0 ? 1 : -1;
    for (const Count direction : {-1, 1}) {
        for (Change last = change; std::ssize(changes) <= 2 * blocks;) {
            const auto block = problem_.shifted(last.at % blocks, direction);
            if (!block || problem_.at(group, *block) == change.at) break;
            const Count next = problem_.at(group, *block);
            // How far `last` may stand from `next`, in the direction of the change. Where a bound
            // has forced a larger step already, that step may stay.
            const Count link = direction > 0 ? next : last.at;
            const Count limit = (direction * sign > 0 ? fall_ : rise_)[link];
            const Count room = std::max<Count>(limit - sign * (levels[last.at] - levels[next]), 0);
            const Count free =
                sign > 0 ? problem_.most[next] - levels[next] : levels[next] - floor[next];
            const Count size = std::min(sign * last.by - room, free);
            if (size <= 0) break;
            changes.push_back(last = {next, sign * size});
        }
    }
    // Round a period the two sides can meet, and then the larger change counts.
    std::ranges::sort(changes, {}, [&](Change c) { return std::pair(c.at, -sign * c.by); });
    const auto same_block = [](Change a, Change b) { return a.at == b.at; };
    changes.erase(std::unique(changes.begin(), changes.end(), same_block), changes.end());
    return changes;
}

}  // namespace waitcast::search
