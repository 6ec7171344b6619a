"""Priorities, against a dense chain with a count for every queue, the plain queue and theory."""

import pickle

import numpy as np
import pytest
from scipy.linalg import expm

import waitcast as wc
from support.compare import MEASURES, assert_close, assert_same_measures
from support.dense.priorities import DensePriorities
from support.sampling import assert_agrees
from support.shared import needs_shared, reference
from waitcast.model.results import tally_of

EDGES, SERVICE_TIME = [0, 1, 1.3, 2.2], [1, 0.8, 1.1]
RATES = [[0.4, 0.9, 0.3], [0.7, 0, 0.8]]


def system(rates=RATES, patience=0.8, skills=None, **more):
    queues = {
        name: wc.Queue(EDGES, rate, SERVICE_TIME, patience, **more)
        for name, rate in zip("abc", rates, strict=False)
    }
    return wc.System(queues, skills and {"all": wc.Group(skills)})


@needs_shared
def test_the_reference_values():
    for case in reference("classes.json")["priorities"]:
        edges, queues = case["system"]["edges"], case["system"]["queues"]
        model = wc.System({name: wc.Queue(edges, **queue) for name, queue in queues.items()})
        result = wc.evaluate(model, case["servers"], within=case["within"], method="exact")
        for name, expected in case["service_level"].items():
            assert_close(result[name].service_level, expected, name)


@pytest.mark.parametrize(
    ("servers", "leaving", "start", "patience"),
    [
        ([2, 0, 3], None, "empty", 0.8),
        ([3, 1, 2], None, "periodic", 0.8),
        ([2, 3, 2], [0, 1, 2], "steady", 0.8),
        ([5, 6, 7], None, [6, 1], None),
    ],
)
def test_every_measure_matches_the_dense_chain(servers, leaving, start, patience):
    dense = DensePriorities(EDGES, RATES, SERVICE_TIME, patience, servers, leaving, 14, 17)
    given = start if isinstance(start, str) else dict(zip("ab", start, strict=True))
    within = {"a": 0.2, "b": 0.5}
    result = wc.evaluate(
        system(patience=patience), servers, within=within, start=given, leaving=leaving
    )
    assert result.method == "exact"
    for k, first in enumerate(dense.starts(start)):
        for c, queue in enumerate("ab"):
            measures = dense.measures(c, k, within[queue], first, start == "periodic")
            for name, expected in measures.items():
                assert_close(getattr(result[queue], name)[k], expected, f"{name} {queue} {k}")


@pytest.mark.parametrize("start", ["empty", 9, "steady", "periodic"])
@pytest.mark.parametrize("servers", [[3, 1, 4], [0, 6, 0], [0, 0, 0]])
def test_one_level_is_the_plain_queue(servers, start):
    """Queues in one level wait alike, and share the queue by their arrivals."""
    rates = np.array([3.0, 5, 2])
    queue = wc.Queue(EDGES, rates, SERVICE_TIME, 2.0)
    arguments = {"within": 1.6, "definition": "exclude-short", "short": 0.2}
    expected = wc.evaluate(queue, servers, start=start, **arguments)
    model = system([rates / 4, rates * 3 / 4], 2.0, [["a", "b"]])
    result = wc.evaluate(
        model, servers, start={"a": 4, "b": 5} if start == 9 else start, **arguments
    )
    assert_same_measures(result, expected, (*MEASURES, "work_left"))
    assert_close(tally_of(result).clearing_time, tally_of(expected).clearing_time)
    if start != 9:
        assert_close(result["a"].mean_queue, expected.mean_queue / 4)


def test_steady_mean_waits_are_cobhams():
    rates, servers = np.array([30.0, 40, 25]), 100
    queues = {name: wc.Queue([0, 3], rate, 1) for name, rate in zip("abc", rates, strict=True)}
    delayed = wc.evaluate(wc.Queue([0, 3], 95, 1), servers, within=0, start="steady")
    spare = 1 - np.append(0, rates.cumsum()) / servers
    expected = delayed.delay_probability / servers / (spare[:-1] * spare[1:])
    result = wc.evaluate(wc.System(queues), servers, within=0.1, start="periodic")
    assert_close([result[name].mean_wait[0] for name in "abc"], expected)


@pytest.mark.parametrize("start", [{"a": 1, "b": 4, "c": 3}, "steady", "periodic"])
def test_the_simulator_agrees_on_a_shared_level(start):
    model = system(
        [[1, 3, 0.5], [2, 0.2, 1], [0.3, 2, 2]], 2.0, ["c", ["a", "b"]], forecast_error=0.2
    )
    arguments = {"servers": [3, 5, 2], "within": {"a": 0.2, "b": 1.1, "c": 0}, "start": start}
    exact = wc.evaluate(model, **arguments, method="exact")
    sampled = wc.evaluate(model, **arguments, method="simulation", seed=2, replications=4000)
    for name in "abc":
        assert_agrees(sampled[name], exact[name])
    assert exact["a"].bad_day.overall.mean_wait > exact["a"].overall.mean_wait


def test_a_starved_level_has_an_endless_potential_wait():
    queues = {"a": wc.Queue([0, 2], 60, 1, 5.0), "b": wc.Queue([0, 2], 1, 1, 5.0)}
    result = wc.evaluate(wc.System(queues), 5, within=1, start="periodic")["b"]
    assert result.mean_potential_wait[0] == result.asa[0] == np.inf
    assert_close(
        [result.mean_wait[0], result.mean_queue[0], result.abandon_probability[0]], [5, 5, 1]
    )


@pytest.mark.parametrize("start", ["empty", "periodic"])
@pytest.mark.parametrize("ahead", [0, 4, None])
def test_a_live_wait_matches_the_dense_chain(ahead, start):
    servers, at, periodic = [1, 3, 1], 0.6, start == "periodic"
    dense = DensePriorities(EDGES, RATES, SERVICE_TIME, 0.8, servers, None, 14, 22)
    wait = wc.wait(system(), servers, at=at, of="b", ahead=ahead, start=start)
    if ahead is None:
        met = dense.starts(start)[0] @ expm(dense.generator(0) * at) @ dense.ahead(1)
    else:
        met = np.eye(dense.far)[ahead]
    times = np.array([0.1, 0.41, 1, 2.5, 5])
    assert_close(wait.sf(times), [dense.follow(1, met, at, t, 0, periodic)[0] for t in times])
    assert_close(wait.mean(), dense.follow(1, met, at, 80, 0, periodic)[2])
    _, answered, actual, answered_wait = dense.follow(1, met, at, 80, 1 / 0.8, periodic)
    assert_close(wait.abandon_probability, met.sum() - answered)
    assert_close(wait.actual.var(), 2 * 0.8 * (actual - answered_wait) - actual**2)
    for share in (0.8, 0.99):  # Servers who join make atoms.
        assert wait.cdf(wait.ppf(share) - 1e-7) < share < wait.cdf(wait.ppf(share)) + 1e-9
    assert pickle.loads(pickle.dumps(wait)).sf(1) == wait.sf(1)


def test_the_first_level_waits_as_a_plain_queue_does():
    arguments = {"servers": [1, 3, 1], "at": [[0.6], [1.2]], "ahead": [0, 1, 5]}
    wait = wc.wait(system(), of="a", **arguments)
    expected = wc.wait(system().queues["a"], **arguments)
    for share in (0, 0.3, 0.6, 0.9, 1):
        assert_close(wait.ppf(share), expected.ppf(share), f"quantile {share}")
    assert_close(wait.var(), expected.var())


def test_a_head_start_within_a_level_is_simulated():
    model = system(skills=[["a", "b"]]).replace(head_start={"a": 0.5})
    assert wc.evaluate(model, 2, within=1, replications=20).method == "simulation"


def test_a_threshold_of_many_patiences():
    queue = wc.Queue([0, 6, 12], [1, 0.6], 1, 0.08)
    expected = wc.evaluate(queue, 1, within=13)
    assert_same_measures(wc.evaluate(wc.System({"a": queue}), 1, within=13), expected)


def test_staff_meets_each_queue_s_target_with_no_server_to_spare():
    queues = {"a": wc.Queue([0, 20, 40], [3, 6], 1, 2.0), "b": wc.Queue([0, 20, 40], 7, 1, 2.0)}
    goals, within = {"a": 0.95, "b": 0.7}, {"a": 0.1, "b": 0.3}
    targets = [wc.ServiceLevel(goals[name], within=within[name], of=name) for name in goals]
    servers = wc.staff(wc.System(queues), *targets, method="exact").servers["all"]

    def holds(on_duty):
        result = wc.evaluate(wc.System(queues), on_duty, within=within)
        return all(result[name].service_level.min() >= goal for name, goal in goals.items())

    assert holds(servers)
    assert not any(holds(servers - fewer) for fewer in np.eye(2, dtype=int))
