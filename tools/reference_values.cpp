// Checks each engine against closed forms, without Python. `check_platforms.sh` builds and runs it.

#include <cmath>
#include <cstdio>
#include <deque>
#include <memory>

#include "exact/evaluate.hpp"
#include "exact/patience/evaluate.hpp"
#include "exact/priorities/evaluate.hpp"
#include "live/predictor.hpp"
#include "model/errors.hpp"
#include "numerics/kernels.hpp"
#include "simulation/evaluate.hpp"

namespace {

using namespace waitcast;
using simulation::Law;

int failures = 0;

void check(const char* name, double value, double expected, double tolerance) {
    const bool agrees = std::abs(value - expected) <= tolerance;
    std::printf("%-4s %-46s %.12g (expected %.12g)\n", agrees ? "ok" : "FAIL", name, value,
                expected);
    failures += !agrees;
}

// One interval, in which the mean service time is 1.
Schedule schedule(double length, double load, double abandon_rate, Count servers, Start start) {
    return {std::make_shared<Model>(Model{{0, length}, {load}, {1}, abandon_rate}),
            {servers},
            {},
            start};
}

Tally exact_tally(const Schedule& given, double within) {
    return exact::evaluate(given, {within}, {}).by_mixture[0].tallies[0];
}

double erlang_b(Count servers, double load) {
    double blocked = 1;
    for (Count s = 1; s <= servers; ++s) blocked /= blocked + static_cast<double>(s) / load;
    return blocked;
}

double erlang_c(Count servers, double load) {
    const double blocked = erlang_b(servers, load);
    return blocked / (1 - load / static_cast<double>(servers) * (1 - blocked));
}

double poisson_below(int count, double mean) {
    double sum = 0, term = std::exp(-mean);
    for (int n = 1; n <= count; term *= mean / n++) sum += term;
    return sum;
}

// Where patience is as long as service, the number in system is Poisson. This is the share who wait
// when 100 Erlangs meet 80 servers for 3 service times from empty, by Simpson's rule.
double delayed_from_empty() {
    constexpr int steps = 2000;
    double sum = 0;
    for (int i = 0; i <= steps; ++i) {
        const double weight = i == 0 || i == steps ? 1 : 2 + 2 * (i % 2);
        sum += weight * (1 - poisson_below(80, -100 * std::expm1(-3.0 * i / steps)));
    }
    return sum / (3 * steps);
}

void check_exact() {
    const Tally steady = exact_tally(schedule(5, 480, 0, 500, {Start::periodic}), 0.05);
    check("exact: Erlang C", steady.delayed, erlang_c(500, 480), 1e-8);
    check("exact: its tail", steady.late, erlang_c(500, 480) * std::exp(-20 * 0.05), 1e-8);
    check("exact: from empty", exact_tally(schedule(3, 100, 1, 80, {}), 0).delayed,
          delayed_from_empty(), 1e-8);
    bool refused = false;
    try {
        exact_tally(schedule(1, 12, 0, 10, {Start::steady}), 0);
    } catch (const NoRegimeError&) {
        refused = true;
    }
    check("exact: overload is refused", refused, 1, 0);
}

// A patience of exactly 0.5, with 9 Erlangs on 10 servers (Baccelli and Hebuterne, "On Queues with
// Impatient Customers").
void check_any_patience() {
    const double j = 1 - 0.9 * std::exp(-0.5), total = 1 / erlang_b(9, 9) + 9 * j;
    const Tally tally = exact::evaluate_any_patience(schedule(1, 9, 2, 10, {Start::steady}),
                                                     Law(Law::fixed, 0, {}), {0.1}, 1e-6)
                            .tallies[0];
    check("fixed patience: share who wait", tally.delayed, 9 * j / total, 1e-6);
    check("fixed patience: share who hang up", tally.abandoned, (1 - j) / total, 1e-6);
}

// Cobham, "Priority Assignment in Waiting Line Problems".
void check_priorities() {
    const exact::Priorities model(schedule(1, 8, 0, 10, {Start::periodic}),
                                  {{0, {3}, 0}, {1, {5}, 0}}, exact::EvenSpread());
    const auto tallies = exact::evaluate_priorities(model, {{0.1}, {0.1}});
    const double first = erlang_c(10, 8) / 10 / (1 - 0.3);
    check("priorities: mean wait of the first", tallies[0][0].potential_wait, first, 1e-8);
    check("priorities: of the second", tallies[1][0].potential_wait, first / (1 - 0.8), 1e-8);
}

void check_simulator() {
    const Law exponential(Law::exponential, 1, {});
    const simulation::Setup setup(schedule(3, 100, 1, 80, {}), exponential, exponential,
                                  exponential, {{0}, {0}}, std::nullopt);
    simulation::QueueQuestion question;
    question.probes = {0};
    question.weights = {1};
    constexpr Count replications = 20'000;
    const auto delayed = [&](Count threads) {
        const auto moments = simulation::evaluate(setup, question, {replications, 1, threads});
        return value(Measure::delay_probability, moments[0].rows[0].mean(replications),
                     Threshold::offered);
    };
    const double alone = delayed(1);
    check("simulator: from empty", alone, delayed_from_empty(), 0.005);  // 4 standard errors
    check("simulator: the same on three threads", delayed(3), alone, 0);
}

void check_live_waits() {
    using live::WaitKind;
    live::Prospect prospect{4, 0, {{0, 0.1, 0, 0}}, live::Hazard<live::ModelBins>::constant(1), {}};
    const double bound = live::WaitCurve(prospect).quantile(0.8, WaitKind::potential);
    check("live wait: a gamma quantile", poisson_below(5, 0.1 * bound), 0.2, 1e-9);
    prospect.stages[0].overtaking_rate = 0.05;
    check("live wait: five busy periods",
          live::WaitCurve(prospect).summary(WaitKind::potential).mean, 5 / (0.1 - 0.05), 1e-4);
}

// A line that moves every 10 s on average. Halfway, a second predictor is restored from the first.
void check_predictor() {
    std::uint64_t state = 1;
    const auto uniform = [&] {
        state = state * 6364136223846793005u + 1442695040888963407u;
        return (static_cast<double>(state >> 12) + 0.5) * 0x1p-52;
    };
    live::Predictor predictor({0});
    std::unique_ptr<live::Predictor> restored;
    std::deque<std::string> line;
    double time = 0;
    for (int step = 0; step < 20'000; ++step) {
        if (step == 10'000) restored.reset(new live::Predictor({0}, predictor.save()));
        time -= std::log(uniform()) / 0.17;
        live::Event event{live::Event::join, std::to_string(step), time, 0};
        if (uniform() < 0.07 / 0.17) {
            line.push_back(event.call);
        } else if (!line.empty()) {
            event = {live::Event::answer, line.front(), time, 0};
            line.pop_front();
        } else {
            continue;
        }
        predictor.apply({&event, 1});
        if (restored) restored->apply({&event, 1});
    }
    check("predictor: the line's speed", predictor.predict(time, 0).stages[0].answer_rate, 0.1,
          0.015);
    check("predictor: the same after a restore",
          restored->save().numbers == predictor.save().numbers, 1, 0);
}

}  // namespace

int main() {
    std::printf("Inner loops: %s\n", kernels().name);
    check_exact();
    check_any_patience();
    check_priorities();
    check_simulator();
    check_live_waits();
    check_predictor();
    return failures > 0;
}
