#include "papers/case/estimators.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "exact/population/populations.hpp"
#include "exact/population/start.hpp"
#include "model/errors.hpp"
#include "model/monitor.hpp"
#include "numerics/counts.hpp"
#include "papers/case/fluid_path.hpp"
#include "papers/case/observer.hpp"
#include "papers/case/queue_path.hpp"

namespace waitcast::conditional {
namespace {

using sampling::TallyMoments;

constexpr double sightings_in_a_stay = 20;  // the shorter of the mean service time and patience
constexpr double most_sightings = 1000;     // in an interval
constexpr double most_events = 1e10;        // in one path

// How often the queue is observed in each interval.
std::vector<Count> sightings_of(const Schedule& schedule) {
    std::vector<Count> sightings;
    for (Count k = 0; k < schedule.intervals(); ++k) {
        const Rates rates = schedule.rates(k);
        const double stays = schedule.length(k) * std::max(rates.service, rates.abandon);
        const double count = std::ceil(sightings_in_a_stay * stays - 1e-6);
        sightings.push_back(static_cast<Count>(std::clamp(count, 1.0, most_sightings)));
    }
    return sightings;
}

// One replication's figures for each interval.
struct Day {
    explicit Day(const Question& asked)
        : question(asked),
          tallies(asked.schedule.intervals()),
          function(asked.function ? tallies.size() : 0) {}

    void record(Count k, const Rates& rates, const Observations& sums) {
        tallies[k] = sums.tally(question.schedule.model(), rates, question.schedule.length(k));
        if (question.function) function[k] = sums.function_sum(question.function->at_zero());
        if (k % 64 == 0) Monitor::poll();
    }

    const Question& question;
    std::vector<Tally> tallies;
    Values function;
};

// fill(day, i) makes replication i, in about so many steps.
template <class Fill>
TallyMoments average(const Question& question, const sampling::Sampling& sampling,
                     std::span<const double> weights, double steps, Fill&& fill) {
    TallyMoments all(weights, question.threshold.definition);
    const Count intervals = question.schedule.intervals();
    sampling::replicate(
        sampling, {steps + 5.0 * static_cast<double>(intervals), TallyMoments::bytes(intervals)},
        [&](Count first, Count end) {
            TallyMoments batch(weights, question.threshold.definition);
            Day day(question);
            for (Count i = first; i < end; ++i) {
                fill(day, static_cast<std::uint64_t>(i));
                batch.add(day.tallies, day.function);
            }
            return batch;
        },
        [&](const TallyMoments& batch) { all.merge(batch); });
    return all;
}

// The expected overtime of the servers who were busy as their shifts ended. A periodic run also
// has what is left from all earlier periods.
void add_overtime(const Schedule& schedule, const std::vector<Count>& leavers, Day& day) {
    double working = 0, services = 0;
    for (int lap = 0; lap < (schedule.periodic() ? 2 : 1); ++lap) {
        if (lap == 1) working /= -std::expm1(-services);
        for (Count k = 0; k < schedule.intervals(); ++k) {
            const double rate = schedule.model().service_rate[k], length = schedule.length(k);
            services += rate * length;
            if ((working += static_cast<double>(leavers[k])) == 0) continue;
            day.tallies[k].overtime = working * discounted(length, rate);
            working *= std::exp(-rate * length);
        }
    }
}

// The cumulative chances of the numbers in system as interval k starts.
StateRange starting_shares(const Schedule& schedule, Count k) {
    const double time[] = {schedule.edge(k)};
    StateRange shares = exact::distributions(schedule, time).front();
    std::partial_sum(shares.values.begin(), shares.values.end(), shares.values.begin());
    return shares;
}

}  // namespace

Values interval_weights(const Schedule& schedule) {
    Values arrivals, lengths;
    for (Count k = 0; k < schedule.intervals(); ++k) {
        lengths.push_back(schedule.length(k));
        arrivals.push_back(schedule.length(k) * schedule.rates(k).arrival);
    }
    return std::ranges::max(arrivals) > 0 ? arrivals : lengths;
}

// Each interval's grid of sightings is shifted at random, so that the sum in equation 5 has the
// mean of the integral in equation 6, however coarse the grid.
TallyMoments q_case(const Question& question, const sampling::Sampling& sampling,
                    std::span<const double> weights) {
    const Schedule& schedule = question.schedule;
    const Count intervals = schedule.intervals();
    const std::vector<Count> sightings = sightings_of(schedule);
    double events = 0;
    for (Count k = 0; k < intervals; ++k) {
        events +=
            2 * schedule.rates(k).arrival * schedule.length(k) + static_cast<double>(sightings[k]);
    }
    if (events > most_events) {
        throw LimitError(
            "too-many-arrivals",
            "One path would be past Q-CASE's limit of 5,000,000,000 arrivals. Use {@method=exact} "
            "or {@method=g-case}, whose work does not grow with them.");
    }
    // A periodic path starts where nobody is displaced, and goes once round.
    const Count first = schedule.periodic() ? schedule.peak() : 0;
    const StateRange shares = starting_shares(schedule, first);
    Observer observer(question);

    return average(question, sampling, weights, events / 3, [&](Day& day, std::uint64_t i) {
        sampling::Random random(sampling.seed, i);
        const auto below =
            std::ranges::lower_bound(shares.values, random.uniform() * shares.values.back());
        QueuePath path(shares.first + (below - shares.values.begin()), {sampling.seed, i, 1});
        std::vector<Count> leavers(intervals);
        for (Count step = first; step < first + intervals; ++step) {
            const Count k = step % intervals;
            const Rates rates = schedule.rates(k);
            const double gap = schedule.length(k) / static_cast<double>(sightings[k]);
            const double shift = gap * random.uniform();
            Observations sums;
            for (Count j = 0; j < sightings[k]; ++j) {
                path.pass(rates, j == 0 ? shift : gap);
                const double time = shift + gap * static_cast<double>(j);
                observer.observe(k, rates, time, path.present(), path.displaced(), sums);
            }
            path.pass(rates, gap - shift);
            day.record(k, rates, sums);
            if (schedule.endless(step + 1)) break;
            leavers[(step + 1) % intervals] =
                path.change(schedule.change(step + 1), schedule.model().shift_end);
        }
        add_overtime(schedule, leavers, day);
    });
}

TallyMoments g_case(const Question& question, const sampling::Sampling& sampling,
                    std::span<const double> weights, bool antithetic) {
    const Schedule& schedule = question.schedule;
    exact::check_size(schedule);
    const FluidPath fluid(schedule);
    const std::vector<Count> sightings = sightings_of(schedule);
    const Count total = std::accumulate(sightings.begin(), sightings.end(), Count{0});
    if (total > 50'000'000) {
        throw LimitError("too-many-points",
                         "The horizon is past G-CASE's limit of 50,000,000 grid points. Shorten "
                         "it, or use {@method=exact}.");
    }
    struct Point {
        double mean, deviation;
    };
    const auto point_of = [](StateMoments level) {
        const Point point{level.mean, std::sqrt(level.variance)};
        if (point.mean + 5 * point.deviation > 2 * max_count) {
            throw LimitError(
                "queue-too-long",
                "The queue would be past the limit of 1,000,000 {#customers}. Add {#servers}.");
        }
        return point;
    };
    const auto time_of = [&](double gap, Count j) { return gap * (static_cast<double>(j) + 0.5); };
    std::vector<Point> grid, edges;
    bool preempts = false;
    for (Count k = 0; k < schedule.intervals(); ++k) {
        Monitor::poll();
        const double gap = schedule.length(k) / static_cast<double>(sightings[k]);
        for (Count j = 0; j < sightings[k]; ++j)
            grid.push_back(point_of(fluid.at(k, time_of(gap, j))));
        edges.push_back(point_of(fluid.at_edge(k)));
        preempts |= schedule.change(k).leaving > 0;
    }
    Observer observer(question);
    const int paths = antithetic ? 2 : 1;

    return average(
        question, sampling, weights, static_cast<double>(total), [&](Day& day, std::uint64_t i) {
            const double drawn = sampling::Random(sampling.seed, i).normal();
            const auto present = [&](Point point, int path) {  // rounded, as equation 19 is not
                const double z = path == 0 ? drawn : -drawn;
                return static_cast<Count>(std::max(point.mean + point.deviation * z + 0.5, 0.0));
            };
            auto point = grid.begin();
            for (Count k = 0; k < schedule.intervals(); ++k) {
                const Rates rates = schedule.rates(k);
                const double gap = schedule.length(k) / static_cast<double>(sightings[k]);
                Observations sums;
                for (Count j = 0; j < sightings[k]; ++j, ++point) {
                    for (int path = 0; path < paths; ++path) {
                        observer.observe(k, rates, time_of(gap, j), present(*point, path), 0, sums);
                    }
                }
                day.record(k, rates, sums);
            }
            for (int path = 0; preempts && path < paths; ++path) {
                Values numbers;
                for (const Point& edge : edges)
                    numbers.push_back(static_cast<double>(present(edge, path)));
                for (Count k = 0; const double abandonments : fluid.interruptions(numbers)) {
                    day.tallies[k++].interrupted_abandonments += abandonments / paths;
                }
            }
        });
}

}  // namespace waitcast::conditional
