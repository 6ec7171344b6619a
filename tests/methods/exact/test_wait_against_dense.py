"""`wait` agrees with the dense solver, whether or not the queue is observed."""

import numpy as np
import pytest

import waitcast as wc
from support import dense
from support.cases import RULES, generator, kinds, label, random_case
from support.compare import assert_close


def assert_agrees(queue, servers, **arguments):
    wait, expected = wc.wait(queue, servers, **arguments), dense.wait(queue, servers, **arguments)
    to_changes = queue.edges[queue.edges > arguments["at"]] - arguments["at"]
    times = np.concatenate([expected.mean() * np.array([0, 0.3, 1, 1.3, 3]), to_changes])
    for name, ours, theirs in [("", wait, expected), ("actual ", wait.actual, expected.actual)]:
        assert_close(ours.sf(times), [theirs.sf(t) for t in times], f"{name}sf")
        assert_close(ours.mean(), theirs.mean(), f"{name}mean")
        assert_close(ours.var(), theirs.var(), f"{name}var")
    assert_close(wait.abandon_probability, expected.abandon_probability, "abandon_probability")


def shortly_before_a_change(case, random):
    k = random.integers(len(case.servers))
    begin, end = case.queue.edges[k : k + 2]
    return k, max(begin, end - random.exponential(0.3))


@pytest.mark.parametrize("kind", kinds(seeds=2), ids=label)
def test_unobserved_queue(kind):
    case = random_case(*kind)
    _, at = shortly_before_a_change(case, generator(kind))
    assert_agrees(case.queue, case.servers, at=at, **case.options)


@pytest.mark.parametrize("kind", kinds(seeds=3), ids=label)
def test_observed_queue(kind):
    case, random = random_case(*kind), generator(kind)
    queue = case.queue.replace(capacity=None)
    k, at = shortly_before_a_change(case, random)
    ahead = int(random.integers(10 + case.servers[k]))
    displaced = 0 if queue.shift_end == "finish" else int(random.integers(4))
    assert_agrees(queue, case.servers, at=at, ahead=ahead, displaced=displaced, **case.options)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("patience", [None, 4.0])
@pytest.mark.parametrize("start", ["empty", "periodic"])
def test_a_long_queue_through_many_changes(rule, patience, start):
    servers = 10 + np.arange(20) * 7 % 3
    queue = wc.Queue(0.3 * np.arange(21), 1.0, np.linspace(0.8, 1.3, 20), patience, rule)
    assert_agrees(queue, servers, at=0.7, ahead=120, start=start)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("ahead", [None, 0, 3])
@pytest.mark.parametrize("at", [0.0, 1.0, 2.0, 2.5])
def test_on_the_changes_and_after_the_last_crew_has_left(rule, ahead, at):
    queue = wc.Queue([0, 1, 2, 3], 3.0, [1.0, 0.7, 1.4], patience=2.0, shift_end=rule)
    assert_agrees(queue, [3, 2, 0], at=at, ahead=ahead)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("ahead", [None, 3])
def test_at_the_very_end_of_the_horizon(rule, ahead):
    queue = wc.Queue([0, 1, 2], 3.0, [1.0, 0.7], patience=2.0, shift_end=rule)
    assert_agrees(queue, [3, 2], at=2.0, ahead=ahead)
