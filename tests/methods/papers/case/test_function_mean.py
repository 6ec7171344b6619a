"""The exact mean of a user's function of the wait."""

import math

import numpy as np
import pytest

import waitcast as wc
from support import dense
from support.cases import kinds, label, random_case
from support.compare import assert_close
from waitcast import _core
from waitcast.methods import core, volumes
from waitcast.model.scenario import Scenario
from waitcast.model.waits import WaitFunction

pytestmark = pytest.mark.filterwarnings("ignore::waitcast.OvertimeWarning")


def means(queue, servers, function, of="potential", start="empty", leaving=None):
    scenario = Scenario.checked(queue, servers, start, leaving)
    of_wait = WaitFunction.checked(function, of)
    return _core.case.exact_means(core.schedule(scenario), of_wait, volumes.KNOWN, None)[0]


@pytest.mark.parametrize("kind", kinds(seeds=1), ids=label)
def test_functions_that_are_also_measures(kind):
    case = random_case(*kind)
    queue, within = case.queue, case.within
    # The engine finds these by other routes, and is itself checked against the dense solver.
    result = wc.evaluate(queue, case.servers, within=within, **case.options)
    rate = 1 / (queue.patience or math.inf)
    admitted = 1 - result.block_probability
    for function, of, expected in [
        (lambda w: w, "potential", result.mean_potential_wait),
        (lambda w: w, "actual", result.mean_wait),
        (lambda w: w > 0, "potential", result.delay_probability),
        (lambda w: w > within, "potential", result.tail_probability),
        (lambda w: w > within, "actual", result.tail_probability * math.exp(-rate * within)),
        (lambda w: np.exp(-rate * w) * (w <= within), "potential", result.service_level / admitted),
    ]:
        assert_close(means(queue, case.servers, function, of, **case.options), expected)


@pytest.mark.parametrize("rule", ["finish", "handoff", "preempt"])
def test_the_square_against_the_dense_solver(rule):
    queue = wc.Queue([0, 0.5, 1, 1.5], 3.0, 1.0, patience=2.0, shift_end=rule)
    servers = [3, 1, 4]
    nodes, weights = np.polynomial.legendre.leggauss(10)
    waits = [dense.wait(queue, servers, at=0.25 + node / 4, start=4) for node in nodes]
    for of, laws in [("potential", waits), ("actual", [wait.actual for wait in waits])]:
        expected = weights @ [law.var() + law.mean() ** 2 for law in laws] / 2
        assert_close(means(queue, servers, np.square, of, start=4)[0], expected)


# One server at half load: half of the customers wait, for an exponential time with mean 2.
SINGLE = wc.Queue([0, 1], 0.5, 1.0)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (math.sqrt, 0.5 * math.sqrt(2) * math.gamma(1.5)),
        (lambda w: w**3, 0.5 * 48),
        (lambda w: max(w - 0.7, 0), math.exp(-0.35)),
        (lambda w: 5 if w < 1 else 2, 5 - 1.5 * math.exp(-0.5)),
        (np.floor, 0.5 / math.expm1(0.5)),
        (np.cos, 0.5 + 0.5 / 5),
        (lambda w: (w > 1) & (w < 1.01), 0.5 * (math.exp(-0.5) - math.exp(-0.505))),
        (lambda w: np.exp(w / 20), 0.5 + 0.5 / 0.9),
        (lambda w: 1 - np.exp(-w / 1e6), 0.5 * 2e-6 / (1 + 2e-6)),
        (lambda w: 7, 7),
    ],
)
def test_closed_forms(function, expected):
    assert_close(means(SINGLE, 1, function, start="steady"), expected)


@pytest.mark.parametrize(
    "function",
    [lambda w: np.exp(w / 2), lambda w: np.exp(0.4 * w), lambda w: np.sin(1e9 * w)],
)
def test_it_says_when_it_cannot_converge(function):
    with pytest.raises(wc.InputError, match="did not converge"):
        means(SINGLE, 1, function, start="steady")


def test_without_servers():
    queue = wc.Queue([0, 1], 1.0, 1.0, patience=3.0)
    assert_close(means(queue, 0, np.square, "actual"), 18)
    assert_close(means(queue, 0, lambda w: w > 5), 1)
    with pytest.raises(wc.InputError, match=r"function\(inf\)"):
        means(queue, 0, np.square)


def test_an_error_in_the_function_reaches_the_caller():
    def broken(wait):
        if np.max(wait) > 3:
            raise KeyError("mine")
        return wait

    with pytest.raises(KeyError, match="mine"):
        means(SINGLE, 1, broken)
