#include "exact/population/forward.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/steady.hpp"
#include "exact/population/window.hpp"
#include "model/monitor.hpp"
#include "numerics/counts.hpp"
#include "numerics/time_segment.hpp"

namespace waitcast::exact {
namespace {

constexpr double tolerance = 2e-9;  // of a leg; the estimate overstates the error about tenfold

// The cohort's equations for one leg, beside the population's.
class CohortEquations {
public:
    // `duration` is that of the whole passage.
    CohortEquations(Cohort& cohort, const Rates& rates, double duration)
        : cohort_(cohort),
          rates_(rates),
          duration_(duration),
          clock_(std::min(duration, 1 / rates.service)) {}

    void add_to(System& system, const Layout& population, Window window, double span) {
        layouts_.clear();
        layouts_.reserve(3);
        window.waiting = window.line = states(window, span);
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
    // The positions of those who wait now or arrive in the leg, and all that they may reach.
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
double fold_if_brief(StateVector& population, ForwardSolution& passage, const Rates& rates,
                     double remaining) {
    if (population.displaced.empty() || rates.capacity != unlimited) return 0;
    const double lifetime = displaced_lifetime(population.most_displaced(), rates);
    const auto folded =
        lifetime <= remaining ? fold(population, rates, rates.servers) : std::nullopt;
    if (!folded) return 0;
    passage.folded = *folded;
    Cohort& cohort = passage.cohort;
    for (StateVector* grid : {&cohort.patient, &cohort.staying, &cohort.waited}) fold(*grid, rates);
    return lifetime;
}

// From empty, the number in system is Poisson for as long as nobody can have to wait. Skips that
// climb, which would take many legs, and returns how long it lasts. Of its mean, only the mass and
// the average matter.
double skip_climb(StateVector& population, ForwardSolution& passage, Rates rates, double duration) {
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
    passage.mean.line.add({static_cast<Count>(whole), {whole + 1 - average, average - whole}},
                          time / duration);
    rates.arrival = reached * rates.service;
    population.line = steady_population(rates);
    return time;
}

}  // namespace

ForwardSolution pass(StateVector population, const Rates& rates, double duration,
                     ForwardOptions follow) {
    ForwardSolution passage;
    CohortEquations cohort(passage.cohort, rates, duration);
    double signed_for = 0;  // The population may rightly have negative values for so long.
    double remaining = duration - skip_climb(population, passage, rates, duration);
    while (remaining > 0) {
        signed_for += fold_if_brief(population, passage, rates, remaining);
        const double magnitude = signed_for > 0 ? population.line.magnitude() : 1;
        const WindowPredictor course(population, rates);
        TimeSegment leg(remaining, course.smooth_span(remaining), course.fastest_rate(),
                        follow.cohort ? 9 : 7);
        for (int widening = 0;;) {
            Monitor::poll();
            const Window window = course.window(leg.span(), widening);
            System& system = System::scratch();
            const Layout layout = Layout::population(system, population, window, rates);
            if (follow.cohort) cohort.add_to(system, layout, window, leg.span());

            PadeOptions options{.steps = 0, .with_mean = true, .tolerance = tolerance / magnitude};
            options.has_displaced = !population.displaced.empty();
            passage.late_positions = {};
            if (follow.late_positions && leg.span() == remaining && population.displaced.empty()) {
                const Count end = std::clamp(rates.capacity, window.line.first, window.line.end);
                const Count first = std::clamp(rates.servers, window.line.first, end);
                passage.first_late_position = first - rates.servers;
                options.interpolant = &passage.late_positions;
                options.from = layout.line().index(first);
                options.to = layout.line().index(end);
            }
            if (!leg.solve(system, options)) continue;
            if (crowds_window(layout, system, rates)) {
                ++widening;
                continue;
            }
            passage.mean.add(layout.read(system.mean), leg.span() / duration);
            cohort.read(system, leg.span(), leg.noise());
            population = layout.read(system.x);
            // A patient queue's long tail refills slowly, so what is cut from it adds up.
            population.trim(rates.abandon == 0 ? leg.noise() / 100 : leg.noise());
            signed_for = leg.span() < remaining ? std::max(signed_for - leg.span(), 0.0) : 0;
            if (signed_for == 0) population.normalize();
            break;
        }
        remaining -= leg.span();
    }
    cohort.finish();
    passage.end = std::move(population);
    return passage;
}

}  // namespace waitcast::exact
