"""`wait(method="poisson-sums")` against the exact engine, and what it refuses."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import waitcast as wc
from support.cases import STARTS, generator, label, random_case
from support.compare import assert_close
from support.same_waits import assert_same_as_exact, random_customer, telling_times

KINDS = [
    (size, rule, start, seed)
    for size, seeds in [("brief", 4), ("long", 1), ("swinging", 1)]
    for rule in ("preempt", "finish")
    for start in STARTS
    for seed in range(seeds)
]


def patient_case(kind, observed):
    """Nobody leaves. The load is cut where that would leave no regime."""
    case = random_case(*kind)
    queue = case.queue.replace(patience=None, capacity=None if observed else case.queue.capacity)
    if queue.capacity is None:
        most = 0.7 * case.servers / queue.service_time
        queue = queue.replace(arrival_rate=np.minimum(queue.arrival_rate, most))
    case = replace(case, queue=queue)
    return queue, case.servers, random_customer(case, generator(kind), observed)


@pytest.mark.parametrize("observed", [True, False], ids=["observed", "unobserved"])
@pytest.mark.parametrize("kind", KINDS, ids=label)
def test_random_cases(kind, observed):
    queue, servers, customer = patient_case(kind, observed)
    assert_same_as_exact("poisson-sums", queue, servers, **customer)


@pytest.mark.parametrize("observed", [True, False], ids=["observed", "unobserved"])
@pytest.mark.parametrize("kind", KINDS, ids=label)
def test_the_bounds_enclose_the_exact_value(kind, observed):
    queue, servers, customer = patient_case(kind, observed)
    exact = wc.wait(queue, servers, **customer)
    times = telling_times(queue, customer["at"], exact)
    options = {"method": "poisson-sums", "lookahead": exact.mean() if servers.all() else None}
    lower, upper = (
        wc.wait(queue, servers, bound=side, **options, **customer) for side in ("lower", "upper")
    )
    low, value, high = (
        np.array([*wait.sf(times), *wait.ppf([0.1, 0.5, 0.9]), wait.mean(), wait.var()])
        for wait in (lower, exact, upper)
    )
    value[-1] = exact.var()
    slack = 1e-8 * np.maximum(value, 1)
    assert (low <= value + slack).all()
    assert (value <= high + slack).all()


@pytest.mark.parametrize("rule", ["preempt", "finish"])
@pytest.mark.parametrize("start", ["empty", "periodic"])
def test_thousands_of_servers_through_many_changes(rule, start):
    servers = 5000 - 40 * np.arange(20) + 90 * (np.arange(20) % 3)
    queue = wc.Queue(0.05 * np.arange(21), 1.0, np.linspace(0.8, 1.3, 20), shift_end=rule)
    assert_same_as_exact("poisson-sums", queue, servers, at=0.72, ahead=3000, start=start)


def test_handoff_while_staffing_only_rises():
    queue = wc.Queue([0, 1, 2, 3], 6.0, 1.0, shift_end="handoff")
    assert_same_as_exact("poisson-sums", queue, [0, 3, 5], at=0.9)


def test_no_servers_at_all():
    wait = wc.wait(wc.Queue([0, 1], 1.0, 1.0), 0, at=0.5, method="poisson-sums")
    assert_close(wait.sf([-1, 0, 1e30, np.inf]), 1)
    assert (wait.mean(), wait.var(), wait.median()) == (np.inf,) * 3


def test_a_bound_says_what_it_is_and_survives_pickling():
    queue = wc.Queue([0, 1, 2, 3], 0, 1.0, shift_end="preempt")
    options = {"method": "poisson-sums", "bound": "upper", "lookahead": 1.5}
    wait = wc.wait(queue, [5, 4, 3], at=0, ahead=8, **options)
    copy = pickle.loads(pickle.dumps(wait))
    assert (copy.sf(2.5), copy.mean()) == (wait.sf(2.5), wait.mean())
    assert copy.approximate
    assert "poisson-sums, upper bound" in repr(copy)


@pytest.mark.parametrize(
    ("model", "arguments", "code"),
    [
        ({"patience": 2.0}, {}, "cannot-treat"),
        ({"shift_end": "handoff"}, {}, "method-refuses"),
        ({"shift_end": "handoff"}, {"servers": [2, 3], "start": "periodic"}, "method-refuses"),
        ({"shift_end": "handoff"}, {"servers": 2, "displaced": 1}, "method-refuses"),
        ({"shift_end": "preempt", "preempted_patience": 1.0}, {}, "method-refuses"),
        ({}, {"bound": "both"}, "bad-choice"),
        ({}, {"lookahead": 1.0}, "lookahead-needs-bound"),
        ({}, {"lookahead": -1.0, "bound": "upper"}, "bad-value"),
        ({}, {"lookahead": 1.0, "bound": "upper", "servers": [2, 0]}, "bad-value"),
    ],
)
def test_refusals(model, arguments, code):
    arguments = {"servers": [3, 2], "at": 0, "ahead": 1} | arguments
    with pytest.raises(wc.InputError) as caught:
        wc.wait(wc.Queue([0, 1, 2], 1.0, 1.0, **model), method="poisson-sums", **arguments)
    assert caught.value.note.code == code
