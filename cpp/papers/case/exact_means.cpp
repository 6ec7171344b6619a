// The mean is linear in the population that an arrival meets. So all arrivals who are answered
// before the next change are treated at once, through their mean population, and only the later
// ones need an integral over the time of arrival.

#include "papers/case/exact_means.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/backlog.hpp"
#include "exact/population/changes.hpp"
#include "exact/population/forward.hpp"
#include "exact/population/populations.hpp"
#include "exact/waiting/positions.hpp"
#include "exact/waiting/waiting_line.hpp"
#include "model/monitor.hpp"
#include "papers/case/expectation.hpp"

namespace waitcast::conditional {
namespace {

constexpr double tolerance = 1e-9;
constexpr double unreached = 1e-13;  // A change that fewer waits reach than this is ignored.
constexpr int most_halvings = 5'000;

double still_waiting(const StateVector& positions, const Rates& rates, double time) {
    if (!positions.displaced.empty()) return exact::push(positions, rates, time).sum();
    return exact::WaitingLine(rates).still_waiting(positions.line, time);
}

// One arrival's positions just after each change, worked out as far as they are asked for.
class Follower {
public:
    // It arrives in interval k, so long before that ends; interval `next` starts with a change.
    Follower(const Schedule& schedule, Count k, Count next, double before_end,
             StateVector positions)
        : schedule_(schedule), end_(schedule.edge(k + 1)), before_end_(before_end) {
        add_stage(k, next, 0, std::move(positions));
    }

    double beyond(double wait) {
        const Stage& stage = stage_at(wait);
        return still_waiting(stage.positions, stage.rates, wait - stage.span.from);
    }

    double next_break(double wait) { return stage_at(wait).span.to; }

private:
    struct Stage {
        Span span;  // of the wait
        Count next;
        Rates rates;
        StateVector positions;
    };

    void add_stage(Count k, Count next, double waited, StateVector positions) {
        const double until =
            next == Schedule::none ? infinity : before_end_ + (schedule_.edge(next) - end_);
        stages_.push_back({{waited, until}, next, schedule_.rates(k), std::move(positions)});
    }

    const Stage& stage_at(double wait) {
        while (stages_.back().span.to <= wait) {
            Monitor::poll();
            const Stage& last = stages_.back();
            StateVector positions = exact::push(last.positions, last.rates, last.span.length());
            exact::move_positions(positions, schedule_.model(), schedule_.change(last.next));
            const Count next =
                positions.empty() ? Schedule::none : schedule_.next_change(last.next, infinity);
            add_stage(last.next, next, last.span.to, std::move(positions));
        }
        return *std::ranges::partition_point(stages_,
                                             [&](const Stage& s) { return s.span.to <= wait; });
    }

    const Schedule& schedule_;
    double end_;
    double before_end_;
    std::vector<Stage> stages_;
};

// Times count from the end of the interval, so they are negative.
class IntervalMean {
public:
    IntervalMean(const Schedule& schedule, const Rates& rates, Count k, Count next,
                 const WaitFunction& function)
        : schedule_(schedule),
          function_(function),
          k_(k),
          next_(next),
          rates_(rates),
          length_(schedule.length(k)) {}

    // The share of the arrivals, once `over` has been called.
    double admitted() const { return std::max(admitted_, 0.0); }

    double over(const StateVector& start, const StateVector& mean) {
        const StateVector met = exact::positions_met(mean, rates_);
        if (rates_.capacity != unlimited) {
            admitted_ = met.sum() + mean.line.sum(0, std::min(rates_.servers, rates_.capacity));
        }
        if (admitted_ <= 0) return 0;
        if (schedule_.unstaffed() && function_.abandon() == 0) return function_(infinity);

        const double end = schedule_.edge(k_ + 1);
        const double gap = next_ == Schedule::none ? infinity : schedule_.edge(next_) - end;
        const auto reaches = [&](double wait) {
            return std::abs(still_waiting(met, rates_, wait)) > unreached * admitted_;
        };
        if (next_ == Schedule::none || !reaches(gap)) return function_.at_zero() + held(mean);

        double late = length_;  // Only arrivals in so long before the end reach the change.
        while (late > 1e-12 * length_ && !reaches(gap + 0.8 * late)) late *= 0.8;
        double total = 0;
        population_ = start;
        if (late < length_) {
            exact::ForwardSolution early = exact::pass(start, rates_, length_ - late);
            total = held(early.mean) * (length_ - late);
            population_ = std::move(early.end);
        }
        const double longest = follow(population_, -late).longest;
        const double last_longest = follow(exact::pass(population_, rates_, late).end, 0).longest;
        const double reach = std::max({longest, last_longest, follow(mean, 0).longest});
        for (const Span& span : smooth_spans(schedule_, k_ + 1, late, function_.jumps(reach))) {
            halvings_ = 0;
            total += integral(span);
        }
        return function_.at_zero() + total / length_;
    }

private:
    StateVector positions(const StateVector& population) const {
        StateVector met = exact::positions_met(population, rates_);
        met.scale(1 / admitted_);
        return met;
    }

    double held(const StateVector& population) const {
        const StateVector met = positions(population);
        const auto beyond = [&](double wait) { return Values{still_waiting(met, rates_, wait)}; };
        return excess(function_, {beyond, [](double) { return infinity; }}, tolerance).means[0];
    }

    Excess follow(const StateVector& population, double time) {
        Follower follower(schedule_, k_, next_, -time, positions(population));
        Excess result = excess(function_,
                               {[&](double wait) { return Values{follower.beyond(wait)}; },
                                [&](double wait) { return follower.next_break(wait); }},
                               tolerance);
        scale_ = std::max({scale_, std::abs(result.means[0]), 0.01 * result.range});
        return result;
    }

    // Moves the population from the start of the span to its end.
    double integral(Span span) {
        const auto mean_at = [&](double time) {
            return follow(exact::pass(population_, rates_, time - span.from).end, time).means;
        };
        const Series series = fit(mean_at, span, [&](const Series& tried) {
            // The integral of a long series errs by much less than the series does.
            const double error = tried.error(0) * (tried.terms == most_terms ? 0.1 : 1);
            return error * span.length() <= tolerance * scale_ * length_;
        });
        if (series.terms > 0) {
            population_ = exact::pass(std::move(population_), rates_, span.length()).end;
            return series.integral(0);
        }
        if (++halvings_ > most_halvings) refuse_unresolved();
        const double first_half = integral({span.from, span.middle()});
        return first_half + integral({span.middle(), span.to});
    }

    const Schedule& schedule_;
    const WaitFunction& function_;
    Count k_;
    Count next_;  // the next interval that starts with a change
    Rates rates_;
    double length_;
    double admitted_ = 1;
    double scale_ = 0;
    int halvings_ = 0;
    StateVector population_;
};

std::vector<Values> means_by_mixture(const Schedule& schedule, const WaitFunction& function,
                                     const exact::Volumes& volumes) {
    exact::check_size(schedule, volumes);
    std::vector<Values> means(volumes.mixtures(), Values(schedule.intervals()));
    exact::Populations populations = exact::starting_populations(schedule, volumes);
    for (Count k = 0, next = 0; k < schedule.intervals(); ++k) {
        if (next == k) next = schedule.next_change(k, infinity);
        Monitor::report(static_cast<double>(k) / static_cast<double>(schedule.intervals()));
        populations = exact::populations_after(populations, schedule.model(), schedule.change(k));
        exact::Populations ends;
        Values by_volume, admitted;
        for (Count volume = 0; volume < volumes.size(); ++volume) {
            const StateVector start = exact::without_lattice(exact::at_volume(populations, volume));
            const Rates rates = volumes.rates(schedule, volume, k);
            exact::ForwardSolution solution = exact::pass(start, rates, schedule.length(k));
            IntervalMean interval(schedule, rates, k, next, function);
            by_volume.push_back(interval.over(start, solution.mean));
            admitted.push_back(interval.admitted());
            ends.push_back(std::move(solution.end));
        }
        for (Count mixture = 0; mixture < volumes.mixtures(); ++mixture) {
            double total = 0, customers = 0;
            for (const auto [volume, weight] : volumes.by_customers(mixture, k)) {
                total += weight * admitted[volume] * by_volume[volume];
                customers += weight * admitted[volume];
            }
            means[mixture][k] = customers > 0 ? total / customers : 0;
        }
        populations = exact::inherited(std::move(ends), schedule, volumes, k + 1);
    }
    return means;
}

}  // namespace

std::vector<Values> exact_means(const Schedule& schedule, const WaitFunction& function,
                                const exact::ForecastError& error) {
    std::vector<Values> means;
    exact::refine(schedule, error, [&](const exact::Volumes& volumes) {
        means = means_by_mixture(schedule, function, volumes);
        if (means.size() == 1) return 0.0;
        double gap = 0, scale = 0;
        for (Count k = 0; k < schedule.intervals(); ++k) {
            gap = std::max(gap, std::abs(means.front()[k] - means.back()[k]));
            scale = std::max(scale, std::abs(means.front()[k]));
        }
        means.pop_back();
        return scale > 0 ? gap / scale : gap;
    });
    return means;
}

}  // namespace waitcast::conditional
