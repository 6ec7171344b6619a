"""The simulator and the exact engine share no numerical code, so each checks the other."""

import numpy as np
import pytest

import waitcast as wc
from support import cases, dense
from support.sampling import MOST_ERRORS, assert_agrees
from waitcast.model.results import MEASURES

DEFINITIONS = ("offered", "exclude-short", "credit-short", "answered")
KINDS = [kind for kind in cases.kinds(seeds=4) if kind[0] != "long"]


def assert_wait_agrees(sampled, survival, times, mean, abandon_probability):
    n = sampled.replications
    shares = np.append(sampled.sf(times), sampled.abandon_probability)
    truth = np.append(survival, abandon_probability).clip(0, 1)
    assert (abs(shares - truth) <= MOST_ERRORS * np.sqrt(truth * (1 - truth) / n) + 4 / n).all()
    assert sampled.mean() == pytest.approx(mean, abs=MOST_ERRORS * sampled.mean_stderr() + 12 / n)


@pytest.mark.parametrize("kind", KINDS, ids=cases.label)
def test_random_cases(kind):
    case = cases.random_case(*kind)
    definition = DEFINITIONS[kind[3]]
    short = case.short if definition == "exclude-short" else None
    given = {"within": case.within, "definition": definition, "short": short, **case.options}
    exact = wc.evaluate(case.queue, case.servers, **given)
    sampled = wc.evaluate(
        case.queue,
        case.servers,
        method="simulation",
        replications=5000 if kind[0] == "brief" else 500,
        seed=1,
        **given,
    )
    assert_agrees(sampled, exact)
    assert_agrees(sampled, exact.overall, overall=True)


@pytest.mark.parametrize("start", cases.STARTS)
@pytest.mark.parametrize("variant", cases.VARIANTS)
def test_both_simulators_against_the_dense_solver(variant, start):
    case = cases.random_case("brief", variant, start, seed=7)
    given = {"within": case.within, **case.options}
    expected = dense.evaluate(case.queue, case.servers, **given)
    for model in (case.queue, wc.System({"only": case.queue})):
        sampled = wc.evaluate(
            model, case.servers, method="simulation", replications=10_000, seed=2, **given
        )
        assert_agrees(sampled, expected, (*MEASURES, "work_left"))


@pytest.mark.parametrize("variant", cases.VARIANTS)
def test_intervals_cover_the_truth_95_times_in_100(variant):
    queue = wc.Queue(
        [0, 1, 2, 3, 4],
        [14, 16, 9, 13],
        service_time=1,
        patience=1.5,
        shift_end=variant.split("-")[0],
        preempted_patience=0.3 if "own" in variant else None,
        capacity=15,
    )
    servers, given = [9, 12, 7, 10], {"within": 0.2, "start": 8}
    exact = wc.evaluate(queue, servers, **given)
    covered = []
    for seed in range(200):
        result = wc.evaluate(
            queue, servers, method="simulation", replications=300, seed=seed, threads=1, **given
        )
        values, errors, truths = (
            np.array([np.append(getattr(r, n), getattr(r.overall, n)) for n in MEASURES])
            for r in (result, result.stderr, exact)
        )
        covered.append(abs(values - truths) <= 1.96 * errors)
    coverage = np.mean(covered, axis=0)[truths > 0.01]  # Rarer events may not be seen at all.
    assert coverage.mean() == pytest.approx(0.95, abs=0.015)
    assert coverage.min() > 0.88


@pytest.mark.parametrize("observed", [True, False])
@pytest.mark.parametrize("start", cases.STARTS)
@pytest.mark.parametrize("variant", cases.VARIANTS)
def test_random_waits(variant, start, observed):
    case = cases.random_case("brief", variant, start, seed=5)
    queue = case.queue.replace(capacity=None) if observed else case.queue
    given = {"at": queue.edges[1] + 0.01, **case.options}
    if observed:
        given |= {"ahead": 3, "displaced": 0 if variant == "finish" else 2}
    exact = wc.wait(queue, case.servers, **given)
    sampled = wc.wait(queue, case.servers, method="simulation", replications=5000, seed=3, **given)
    times = np.append(0, queue.edges[2:] - given["at"])
    assert_wait_agrees(sampled, exact.sf(times), times, exact.mean(), exact.abandon_probability)
    margin = MOST_ERRORS * sampled.actual.mean_stderr() + 12 / 5000
    assert sampled.actual.mean() == pytest.approx(exact.actual.mean(), abs=margin)


@pytest.mark.parametrize("variant", cases.VARIANTS)
def test_waits_against_the_dense_solver(variant):
    case = cases.random_case("brief", variant, "empty", seed=8)
    queue = case.queue.replace(capacity=None)
    given = {"at": queue.edges[1] - 0.01, "ahead": 4, **case.options}
    expected = dense.wait(queue, case.servers, **given)
    times = expected.mean() * np.array([0.3, 1, 2])
    survival = [expected.sf(time) for time in times]
    for model in (queue, wc.System({"only": queue})):
        sampled = wc.wait(
            model, case.servers, method="simulation", replications=20_000, seed=4, **given
        )
        assert_wait_agrees(sampled, survival, times, expected.mean(), expected.abandon_probability)
