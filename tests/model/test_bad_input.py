"""Bad input raises `InputError`, whose message names the argument."""

import math

import numpy as np
import pytest

import waitcast as wc

MODEL = {"edges": [0, 1, 2], "arrival_rate": [2.0, 3.0], "service_time": 1.0}
QUEUE = wc.Queue(**MODEL)
TARGET = wc.ServiceLevel(0.8, within=0.1)
NAN, INF = math.nan, math.inf


def each(**bad_values):
    pairs = [(name, value) for name, values in bad_values.items() for value in values]
    return pytest.mark.parametrize(("name", "value"), pairs, ids=str)


def test_the_errors_are_value_errors():
    assert issubclass(wc.InputError, ValueError)
    assert issubclass(wc.NoRegimeError, wc.InputError)


@each(
    edges=[[0, 2, 1], [0, 1, 1], [0, NAN, 2], [0, 1, INF], [0], 3, [[0, 1, 2]], None, "012"],
    arrival_rate=[-1, [1, NAN], INF, [1, 2, 3], [1], [[1, 2]], [1, None], "3", 1j, [[1], [1, 2]]],
    service_time=[0, -1, NAN, INF, [1, 1, 1], np.timedelta64(3, "m")],
    patience=[0, -1, NAN, [1, 2], "5min"],
    shift_end=["stop", None],
    preempted_patience=[0, 2.0],
    capacity=[0, -1, 2.5, NAN, [3, 4]],
)
def test_queue(name, value):
    with pytest.raises(wc.InputError, match=name):
        wc.Queue(**MODEL | {name: value})


@each(
    queue=[MODEL],
    servers=[-1, 2.5, NAN, INF, [1, 2, 3], 10**9, None, True],
    within=[-1, NAN, INF, [1, 2], None],
    start=["full", -1, 1.5, None],
    leaving=[[0, 0], [0, 5], [0, -1], [0, 1, 1]],
    definition=["sla"],
    short=[0.1],
    method=["erlang-x", None],
    progress=[3],
    antithetic=[True],
)
def test_evaluate(name, value):
    with pytest.raises(wc.InputError, match=name):
        wc.evaluate(**{"queue": QUEUE, "servers": [4, 3], "within": 0.1} | {name: value})


@each(
    every=[0, -1, 0.7, NAN, [0.5]],
    min_servers=[-1, 1.5, [1, 2, 3], 11],
    max_servers=[-1, NAN],
    within=[-1],
    start=["warm"],
    method=["guess"],
)
def test_staff(name, value):
    with pytest.raises(wc.InputError, match=name):
        wc.staff(QUEUE, TARGET, **{"max_servers": 10} | {name: value})


@pytest.mark.parametrize("targets", [(), (0.8,), ([TARGET],)], ids=str)
def test_staff_needs_targets(targets):
    with pytest.raises(wc.InputError, match="target"):
        wc.staff(QUEUE, *targets)


@each(at=[-0.1, 2.1, NAN, [0, 1, 2]], ahead=[-1, 0.5, NAN], displaced=[-1, 1], method=["guess"])
def test_wait(name, value):
    with pytest.raises(wc.InputError, match=name):
        wc.wait(QUEUE, 3, **{"at": 0.5, "ahead": [1, 2]} | {name: value})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wc.ServiceLevel(1.0, within=20), "100%"),
        (lambda: wc.ServiceLevel(80, within=20), "0.8 for 80%"),
        (lambda: wc.ServiceLevel(0.0, within=20), "goal"),
        (lambda: wc.ServiceLevel(0.8, within=-1), "within"),
        (lambda: wc.ServiceLevel(0.8, 20, over="day"), "over"),
        (lambda: wc.TailProbability(0.0, within=20), "limit"),
        (lambda: wc.Abandonment(5), "limit"),
        (lambda: wc.Occupancy(NAN), "limit"),
        (lambda: wc.Asa(0), "limit"),
        (lambda: wc.MeanWait(-1), "limit"),
        (lambda: wc.erlang_b(-1, 2.0), "servers"),
        (lambda: wc.erlang_c(3, NAN), "load"),
        (lambda: wc.erlang_c([1, 2], [1, 2, 3]), "broadcast"),
        (lambda: wc.distribution(QUEUE, 3, [0.5, 3.0]), r"times\[1\] is 3"),
        (lambda: wc.wait(QUEUE, 3, at=0.5, ahead=1).ppf(90), "q is 90"),
        (lambda: wc.wait(QUEUE, 3, at=0.5, ahead=1).sf(NAN), "t is nan"),
        (lambda: wc.wait(QUEUE.replace(capacity=5), 3, at=0.5, ahead=2), "capacity"),
        (lambda: wc.evaluate(QUEUE.replace(capacity=5), 3, within=1, start=6), "capacity"),
        (
            lambda: wc.evaluate(QUEUE, [3, 4], within=1, start="periodic", leaving=0),
            r"leaving\[0\]",
        ),
        (lambda: wc.Queue.from_function(np.sin, 7, 1, service_time=1.0), "rate"),
    ],
)
def test_the_message_says_what_is_wrong(call, message):
    with pytest.raises(wc.InputError, match=message):
        call()


def test_a_queue_too_long_to_hold_is_refused_rather_than_cut_short():
    with pytest.raises(wc.InputError):
        wc.evaluate(wc.Queue([0, 1], 1e12, service_time=1.0), 3, within=0.1)
