#include "papers/case/fluid.hpp"

#include "model/errors.hpp"
#include "model/monitor.hpp"
#include "papers/case/draining.hpp"
#include "papers/case/expectation.hpp"
#include "papers/case/fluid_path.hpp"

namespace waitcast::conditional {
namespace {

constexpr double tolerance = 1e-9;
constexpr Count most_changes = 100'000;
constexpr int most_halvings = 100'000;

// The fluid that arrives in one interval.
class Arrivals {
public:
    // Interval `next` is the first to start with a change.
    Arrivals(const Question& question, Count k, Count next)
        : question_(question), schedule_(question.schedule), k_(k), next_(next) {}

    Observations observe(const std::vector<Phase>& phases) {
        const auto servers = static_cast<double>(schedule_.servers(k_));
        Observations sums;
        for (const Phase& phase : phases) {
            if (phase.length <= 0) continue;
            const Values totals = integral(phase, {0, phase.length});
            sums.weight += phase.length;
            sums.busy += phase.queued ? servers * phase.length : totals.back();
            if (!phase.queued) continue;
            sums.delayed += phase.length;
            sums.waiting += totals.back();
            for (int f = 0; f < ConditionalMeasures::fields; ++f) sums.measures[f] += totals[f];
        }
        return sums;
    }

private:
    // Until the fluid in front has been served or has left.
    double wait(double time, double ahead) const {
        const double end = schedule_.edge(k_ + 1);
        const double before_end = schedule_.length(k_) - time;
        double waited = 0;
        for (Count k = k_, next = next_, changes = 0;; ++changes) {
            const Rates rates = schedule_.rates(k);
            const double over = waited + draining_time(ahead, rates.throughput(), rates.abandon);
            if (next == Schedule::none) return over;
            const double until = before_end + (schedule_.edge(next) - end);
            if (over <= until) return over;
            if (changes > most_changes) {
                throw LimitError("too-many-changes",
                                 "Waits last through more than the fluid method's limit of 100,000 "
                                 "staffing changes. Add {#servers}, or use longer intervals.");
            }
            const Change change = schedule_.change(next);
            ahead = drained(ahead, rates.throughput(), rates.abandon, until - waited);
            ahead = std::max(ahead + static_cast<double>(change.before - change.after), 0.0);
            waited = until;
            k = next;
            next = schedule_.next_change(k, infinity);
        }
    }

    double function_excess(double wait) const {
        const WaitFunction* function = question_.function;
        if (function == nullptr) return 0;
        if (function->abandon() == 0) return (*function)(wait)-function->at_zero();
        const Tails certain{[&](double time) { return Values{time < wait ? 1.0 : 0.0}; },
                            [&](double time) { return time < wait ? wait : infinity; }};
        return excess(*function, certain, tolerance).means[0];
    }

    // The fields of the conditional measures, and then the fluid that waits; or only the fluid in
    // service.
    Values at(const Phase& phase, double time) const {
        if (!phase.queued) return {phase.first.mean + phase.rise(time)};
        const Threshold& threshold = question_.threshold;
        const double rate = schedule_.model().abandon_rate;
        const auto servers = static_cast<double>(schedule_.servers(k_));
        const double ahead = std::max(phase.first.mean - servers + phase.rise(time), 0.0);
        const double w = wait(phase.start + time, ahead);
        const double late = w > threshold.within || threshold.within == 0 ? 1 : 0;
        const double answered = std::isinf(w) ? 0 : std::exp(-rate * w);
        return {late,
                answered,
                answered * (1 - late),
                -std::expm1(-rate * std::min(w, threshold.early)),
                w,
                rate > 0 ? -std::expm1(-rate * w) / rate : w,
                std::isinf(w) ? 0 : w * answered,
                function_excess(w),
                ahead};
    }

    Values integral(const Phase& phase, Span span) {
        const auto good_enough = [&](const Series& tried) {
            scales_.resize(tried.width());
            bool good = true;
            for (std::size_t c = 0; c < tried.width(); ++c) {
                scales_[c] = std::max(scales_[c], std::abs(tried.term(0)[c]));
                // An endless wait has no error to compare.
                if (tried.error(c) * span.length() > tolerance * scales_[c] * phase.length)
                    good = false;
            }
            return good;
        };
        if (span.length() == phase.length) scales_.clear();
        const Series series = fit([&](double time) { return at(phase, time); }, span, good_enough);
        if (series.terms == 0) {
            if (++halvings_ > most_halvings) {
                throw LimitError("not-converged",
                                 "The fluid's waits could not be resolved. Use shorter intervals.");
            }
            Values totals = integral(phase, {span.from, span.middle()});
            const Values rest = integral(phase, {span.middle(), span.to});
            for (std::size_t c = 0; c < rest.size(); ++c) totals[c] += rest[c];
            return totals;
        }
        Values totals(series.width());
        for (std::size_t c = 0; c < totals.size(); ++c) {
            const double total = series.integral(c);
            totals[c] = std::isnan(total) ? infinity : total;  // from endless waits
        }
        return totals;
    }

    const Question& question_;
    const Schedule& schedule_;
    Count k_;
    Count next_;
    Values scales_;
    int halvings_ = 0;
};

}  // namespace

FluidResult evaluate_fluid(const Question& question) {
    const Schedule& schedule = question.schedule;
    const FluidPath path(schedule);
    const double at_zero = question.function ? question.function->at_zero() : 0;
    FluidResult result;
    Values present;
    for (Count k = 0, next = 0; k < schedule.intervals(); ++k) {
        Monitor::report(static_cast<double>(k) / static_cast<double>(schedule.intervals()));
        if (next == k) next = schedule.next_change(k, infinity);
        const Observations sums = Arrivals(question, k, next).observe(path.phases(k));
        result.tallies.push_back(
            sums.tally(schedule.model(), schedule.rates(k), schedule.length(k)));
        result.function_means.push_back(sums.function_sum(at_zero));
        present.push_back(path.at_edge(k).mean);
    }
    for (Count k = 0; const double abandonments : path.interruptions(present)) {
        result.tallies[k++].interrupted_abandonments = abandonments;
    }
    return result;
}

}  // namespace waitcast::conditional
