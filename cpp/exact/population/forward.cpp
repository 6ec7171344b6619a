#include "exact/population/forward.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "exact/population/backlog.hpp"
#include "exact/population/steady.hpp"
#include "exact/population/window.hpp"
#include "model/monitor.hpp"
#include "numerics/counts.hpp"
#include "numerics/time_segment.hpp"
#include "numerics/work_limit.hpp"

namespace waitcast::exact {
namespace {

constexpr double tolerance = 2e-9;  // of a segment; the estimate overstates the error about tenfold
constexpr double interpolation_tolerance = 1e-8;  // likewise

// The usual cuts in a distribution's tails are far below the usual error, and coarse ones need not
// be.
constexpr double tail_coarseness = 10;

// The cohort's equations for one segment, beside the population's.
class CohortEquations {
public:
    // `duration` is that of the whole solution.
    CohortEquations(Cohort& cohort, const Rates& rates, double duration)
        : cohort_(cohort),
          rates_(rates),
          duration_(duration),
          clock_(std::min(duration, 1 / rates.service)) {}

    void add_to(System& system, const Layout& population, Window window, double span) {
        layouts_.clear();
        layouts_.reserve(3);
        Count most_behind = window.waiting.end;  // the displaced
        for (const StateRange& row : cohort_.patient.displaced)
            most_behind = std::max(most_behind, row.end());
        window.line = states(window, span);
        window.waiting = {window.line.first,
                          std::min(std::max(most_behind, window.line.first + 1), window.line.end)};
        if (window.line.size() <= 0) return;
        const auto add = [&](const StateVector& start, double discount, const Layout& source,
                             double time) {
            layouts_.push_back(
                Layout::positions(system, start, window, rates_, discount, &source, 1 / time));
        };
        add(cohort_.patient, 0, population, duration_);
        if (rates_.abandon == 0) return;
        add(cohort_.staying, rates_.abandon, population, duration_);
        add(cohort_.waited, rates_.abandon, layouts_.back(), clock_);
    }

    void read(const System& system, double span, double noise) {
        if (layouts_.empty()) return;
        const auto take = [&](const Layout& layout, StateVector& grid) {
            grid = layout.read(system.x);
            grid.trim(noise);
        };
        const auto answers = [&](const Layout& layout) {
            const Layout::Row& line = layout.line();
            return line.states.first > 0 ? 0
                                         : rates_.throughput() * span * system.mean[line.offset];
        };
        take(layouts_[0], cohort_.patient);
        cohort_.potential_wait += span * layouts_[0].sum(system.mean);
        if (rates_.abandon == 0) return;
        take(layouts_[1], cohort_.staying);
        take(layouts_[2], cohort_.waited);
        cohort_.actual_wait += span * layouts_[1].sum(system.mean);
        cohort_.answered += answers(layouts_[1]);
        cohort_.answered_wait += clock_ * answers(layouts_[2]);
    }

    void finish() { cohort_.waited.scale(clock_); }

private:
    // The positions of those who wait now or arrive in the segment, and all that they may reach.
    Range states(const Window& population, double span) const {
        Range range{std::max<Count>(population.line.first - rates_.servers, 0),
                    population.line.end - rates_.servers};
        range.first -= std::min(range.first, most_events(rates_.advance(range.first) * span));
        if (!cohort_.patient.empty()) {
            const Range held = positions_window(cohort_.patient, rates_, span).line;
            range = {std::min(range.first, held.first), std::max(range.end, held.end)};
        }
        return range;
    }

    Cohort& cohort_;
    const Rates& rates_;
    double duration_;
    double clock_;  // the unit of `waited` until the end, so that its error is judged fairly
    std::vector<Layout> layouts_;
};

// Folds away the displaced if they will have gone in the time remaining. Returns how long that
// takes.
double fold_if_brief(StateVector& population, ForwardSolution& solution, const Rates& rates,
                     double remaining) {
    if (population.displaced.empty() || rates.capacity != unlimited) return 0;
    const double lifetime = displaced_lifetime(population.most_displaced(), rates);
    const auto folded =
        lifetime <= remaining ? fold(population, rates, rates.servers) : std::nullopt;
    if (!folded) return 0;
    solution.folded = *folded;
    Cohort& cohort = solution.cohort;
    for (StateVector* grid : {&cohort.patient, &cohort.staying, &cohort.waited}) fold(*grid, rates);
    return lifetime;
}

// From empty, the number in system is Poisson for as long as nobody can have to wait. Skips that
// climb, which would take many segments, and returns how long it lasts. Of its mean, only the mass
// and the average matter.
double skip_climb(StateVector& population, ForwardSolution& solution, Rates rates,
                  double duration) {
    if (population.line.end() != 1 || !population.displaced.empty()) return 0;
    const double load = rates.arrival / rates.service;
    const double safe = largest_mean_below(std::min(rates.servers, rates.capacity));
    if (std::min(load, safe) < 20) return 0;
    const double time =
        safe < load ? std::min(-std::log1p(-safe / load) / rates.service, duration) : duration;
    if (rates.service * time < 1e-3) return 0;
    const double reached = rates.arrival * discounted(time, rates.service);
    const double average = load - reached / (rates.service * time);
    const double whole = std::floor(average);
    solution.mean.line.add({static_cast<Count>(whole), {whole + 1 - average, average - whole}},
                           time / duration);
    rates.arrival = reached * rates.service;
    population.line = steady_population(rates);
    return time;
}

// Projects the work on the grid until the displaced have gone, as the queue grows behind them and
// their number spreads. A run that would take a quarter of what is allowed is refused now, so that
// one that starts is seldom refused later. `span` is that of the first segment.
void foresee_grid(const StateVector& population, const Rates& rates, double remaining, double span,
                  bool with_cohort) {
    const auto real = [](Count count) { return static_cast<double>(count); };
    const Count displaced = population.most_displaced();
    const double time = std::min(remaining, harmonic(rates.relief(1), rates.displaced, displaced));
    const double arrivals = rates.arrival * discounted(time, rates.abandon);
    Count longest = 0;
    for (const StateRange& row : population.displaced) longest = std::max(longest, row.size());
    const double waiting = real(longest);
    const double rows =
        std::min(real(displaced), real(displaced_reach(population, rates, 0).size()) +
                                      6 * std::sqrt(real(displaced)));
    const double grids = !with_cohort ? 0 : rates.abandon > 0 ? 3 : 1;
    const double columns = (1 + grids) * waiting + grids * arrivals / 2;
    const double events = (rates.arrival + rates.relief(displaced)) * time;
    const double passes = std::min(1.7 * events, 340 * std::max(time / span, 1.0));
    WorkLimit::foresee(4 * 3 * passes * rows * columns);  // A pass costs 3 beyond the cache.
}

// The error falls with about the twelfth power of the step.
int first_steps(const ForwardOptions& options) {
    const double steps = options.cohort ? 9 : 7;
    if (options.coarseness == 1) return static_cast<int>(steps);
    return std::max(static_cast<int>(steps * std::pow(options.coarseness, -1.0 / 12) + 0.5), 2);
}

// With `is_part`, the population is only what is not on the lattice, and may have negative values.
ForwardSolution pass_line(StateVector population, const Rates& rates, double duration,
                          const ForwardOptions& options, bool is_part) {
    ForwardSolution solution;
    CohortEquations cohort(solution.cohort, rates, duration);
    const double cut = options.coarseness == 1 ? 1 : tail_coarseness * options.coarseness;
    double signed_for = 0;  // A folded population rightly has negative values for so long.
    double remaining = duration - (is_part ? 0 : skip_climb(population, solution, rates, duration));
    while (remaining > 0 && !population.empty()) {
        signed_for += fold_if_brief(population, solution, rates, remaining);
        const double magnitude = signed_for > 0 ? population.line.magnitude() : 1;
        const WindowPredictor predictor(population, rates, cut, is_part);
        TimeSegment segment(remaining, predictor.smooth_span(remaining), predictor.fastest_rate(),
                            first_steps(options));
        if (!population.displaced.empty() && remaining == duration) {
            foresee_grid(population, rates, remaining, segment.span(), options.cohort);
        }
        for (int widening = 0;;) {
            Monitor::poll();
            const Window window = predictor.window(segment.span(), widening);
            System& system = System::scratch();
            const Layout layout = Layout::population(system, population, window, rates);
            if (options.cohort) cohort.add_to(system, layout, window, segment.span());

            PadeOptions pade{
                .steps = 0,
                .with_mean = true,
                .tolerance = tolerance * options.coarseness / magnitude,
                .has_displaced = !population.displaced.empty(),
                .interpolation_tolerance = interpolation_tolerance * options.coarseness};
            solution.late_positions = {};
            if (options.late_span > 0 && segment.span() == remaining && !pade.has_displaced) {
                const Count end = std::clamp(rates.capacity, window.line.first, window.line.end);
                const Count first = std::clamp(rates.servers, window.line.first, end);
                solution.first_late_position = first - rates.servers;
                pade.interpolant = &solution.late_positions;
                pade.interpolated_span = options.late_span;
                pade.from = layout.line().index(first);
                pade.to = layout.line().index(end);
            }
            if (!segment.solve(system, pade)) continue;
            if (crowds_window(layout, system, rates, cut)) {
                ++widening;
                continue;
            }
            const double noise = segment.noise() * cut;
            solution.mean.add(layout.read(system.mean), segment.span() / duration);
            cohort.read(system, segment.span(), noise);
            population = layout.read(system.x);
            // A patient queue's long tail refills slowly, so what is cut from it adds up.
            population.trim(rates.abandon == 0 ? noise / 100 : noise);
            signed_for =
                segment.span() < remaining ? std::max(signed_for - segment.span(), 0.0) : 0;
            if (signed_for == 0 && !is_part) population.normalize();
            break;
        }
        remaining -= segment.span();
    }
    cohort.finish();
    solution.end = std::move(population);
    return solution;
}

}  // namespace

void Cohort::add(const Cohort& other, double weight) {
    patient.add(other.patient, weight);
    staying.add(other.staying, weight);
    waited.add(other.waited, weight);
    potential_wait += weight * other.potential_wait;
    actual_wait += weight * other.actual_wait;
    answered += weight * other.answered;
    answered_wait += weight * other.answered_wait;
}

ForwardSolution pass(StateVector population, const Rates& rates, double duration,
                     ForwardOptions options) {
    const bool may_lump = options.exact_positions != unlimited || !population.deep.empty();
    if (!may_lump || !separate_backlog(population, rates, duration, options.exact_positions)) {
        return pass_line(std::move(population), rates, duration, options, false);
    }
    const double negligible = 1e-14 * tail_coarseness * options.coarseness;
    const StateRange deep = std::exchange(population.deep, {});
    population.trim(negligible);
    ForwardSolution solution = pass_line(std::move(population), rates, duration, options, true);
    pass_backlog(deep, rates, duration, options.cohort, solution);
    solution.end.deep.trim(negligible);
    solution.end.scale(1 / solution.end.sum());
    return solution;
}

}  // namespace waitcast::exact
