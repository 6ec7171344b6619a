"""`evaluate` and `distribution` agree with the dense solver."""

import math

import numpy as np
import pytest

import waitcast as wc
from support import dense
from support.cases import RULES, Case, kinds, label, random_case
from support.compare import assert_close, assert_same_distribution, assert_same_measures
from waitcast.model.results import tally_of


def assert_agrees(case):
    queue, servers, options = case.queue, case.servers, case.options | {"within": case.within}
    expected = dense.evaluate(queue, servers, short=case.short, **options)
    result = wc.evaluate(queue, servers, **options)
    assert_same_measures(result, expected)
    assert_same_measures(result.overall, expected.overall)
    assert_close(result.work_left, expected.work_left, "work_left")
    assert_close(tally_of(result).clearing_time.sum(), expected.clearing_time, "clearing_time")

    for definition, level in expected.service_levels.items():
        short = case.short if definition == "exclude-short" else None
        result = wc.evaluate(queue, servers, definition=definition, short=short, **options)
        assert_close(result.service_level, level, definition)
        overall = expected.overall.service_levels[definition]
        assert_close(result.overall.service_level, overall, f"overall {definition}")


@pytest.mark.parametrize("kind", kinds(seeds=3), ids=label)
def test_every_measure(kind):
    assert_agrees(random_case(*kind))


@pytest.mark.parametrize("kind", kinds(seeds=1), ids=label)
def test_distribution(kind):
    case = random_case(*kind)
    edges = case.queue.edges
    # Out of order, and both on the changes and between them.
    times = np.concatenate([edges[:-1] + 0.6 * np.diff(edges), edges[:-1], [edges[0] + 0.01]])
    run = dense.Run(case.queue, case.servers, **case.options)
    table = wc.distribution(case.queue, case.servers, times, **case.options)
    for time, row in zip(times, table, strict=True):
        assert_same_distribution(row, run.distribution(time))
    assert table.min() >= 0


def corner(servers, *, within=0.4, start="empty", leaving=None, **changes):
    """A case to be run under each rule."""
    edges = 0.5 * np.arange(len(servers) + 1)
    model = {"edges": edges, "arrival_rate": 3.0, "service_time": 1.0, "patience": 1.0} | changes
    return model, np.array(servers), {"start": start, "leaving": leaving}, within


CORNERS = {
    "one interval": corner([3]),
    "one periodic interval with a change of crew": corner([3], start="periodic", leaving=[2]),
    "no threshold": corner([3, 1, 4], within=0.0),
    "threshold of exactly one interval": corner([1, 3, 0, 4], within=0.5),
    "threshold across many changes": corner([1, 2, 0, 3, 1, 2, 1, 3, 0, 2], within=3.2),
    "threshold of several periods": corner([1, 0, 2], within=4.0, start="periodic", patience=3.0),
    "unstaffed at first": corner([0, 0, 4, 2]),
    "unstaffed at the end": corner([2, 4, 0, 0], service_time=[1.0, 0.8, 1.2, 0.6]),
    "unstaffed at the end, all patient": corner([2, 3, 0], patience=None),
    "unstaffed steady start": corner([0, 3], start="steady"),
    "unstaffed start of a period": corner([0, 3, 1], start="periodic"),
    "whole crews change": corner([3, 3, 3, 2], leaving=[0, 3, 3, 3]),
    "overtime outlasts the period": corner([4, 1], start="periodic", service_time=[3.0, 5.0]),
    "a backlog with no arrivals": corner([3, 1, 2], start=20, arrival_rate=[0, 0, 1.0]),
    "no room to wait": corner([4, 2, 4], capacity=4),
    "fewer places than servers": corner([5, 2, 4], capacity=3),
    "starts full": corner([2, 1, 3], capacity=6, start=6, patience=None),
    "steady overload held by capacity": corner([1, 2], capacity=9, start="steady", patience=None),
    "very impatient": corner([2, 1, 3], patience=0.01),
    "very patient": corner([2, 1, 3], patience=1e4),
    "a sliver between long intervals": corner([4, 1, 3], edges=[0, 40, 40.00001, 90]),
    "speed changes a hundredfold": corner([3, 2, 3], service_time=[5.0, 0.05, 2.0]),
    "a long gap with no arrivals": corner(
        [3, 2, 3], edges=[0, 5, 500, 505], arrival_rate=[4, 0, 4]
    ),
}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", CORNERS)
def test_corner(name, rule):
    model, servers, options, within = CORNERS[name]
    assert_agrees(Case(wc.Queue(**model, shift_end=rule), servers, options, within, short=0.1))


def test_a_backlog_that_builds_and_drains():
    queue = wc.Queue([0, 8, 12, 40], [30.0, 5.0, 10.0], service_time=1.0)
    assert_agrees(Case(queue, np.array([15, 12, 20]), {}, within=3.0, short=1.0))


@pytest.mark.parametrize("rule", RULES)
def test_all_work_is_done_once_where_nobody_leaves(rule):
    queue = wc.Queue([0, 2, 3, 3.5], [9.0, 7.0, 4.0], 1.5, shift_end=rule)
    total = wc.evaluate(queue, [9, 6, 2], within=0, start=4).overall
    worked = total.occupancy * total.server_time + total.overtime + total.work_left
    assert_close(worked, 1.5 * (4 + total.arrivals))


@pytest.mark.parametrize("method", ["erlang-a", "erlang-c"])
def test_the_erlang_methods_leave_the_work_of_the_steady_state(method):
    queue = wc.Queue([0, 2], 3.0, 1.2, patience=0.7 if method == "erlang-a" else None)
    expected = dense.evaluate(queue, 5, within=0, start="steady")
    result = wc.evaluate(queue, 5, within=0, method=method)
    assert_close(result.work_left, expected.work_left)
    assert_close(tally_of(result).clearing_time, expected.clearing_time)


def test_only_the_preempted_leave():
    queue = wc.Queue([0, 2, 3, 5], 3.0, 1.0, shift_end="preempt", preempted_patience=0.5)
    assert_agrees(Case(queue, np.array([5, 1, 4]), {}, within=0.5, short=0.2))


def test_the_preempted_outstay_an_unstaffed_night():
    queue = wc.Queue([0, 3, 30], [4.0, 0.0], 1.0, 0.5, "preempt", preempted_patience=math.inf)
    assert_agrees(Case(queue, np.array([4, 0]), {"start": "periodic"}, within=0.5, short=0.2))
