"""`wait(method="laplace")` agrees with the exact method, and with closed forms."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

import waitcast as wc
from support.cases import RULES, generator
from support.compare import assert_close


def assert_agrees(queue, servers, **options):
    ours = wc.wait(queue, servers, method="laplace", **options)
    exact = wc.wait(queue, servers, **options)
    shares = np.array([0, 1e-3, 0.1, 0.5, 0.9, 0.999]).reshape(-1, *[1] * len(exact.shape))
    for law, expected in [(ours, exact), (ours.actual, exact.actual)]:
        times, scale = expected.ppf(shares), np.max(expected.mean()) + 1e-9
        for stretch in (1e-6, 0.3, 1, 3):
            assert_close(law.sf(stretch * times), expected.sf(stretch * times), "sf")
        assert_close(law.ppf(shares), times, "ppf", scale=scale, accuracy=1e-6)
        assert_close(law.mean(), expected.mean(), "mean")
        assert_close(law.var(), expected.var(), "var")
    assert_close(ours.abandon_probability, exact.abandon_probability)


@pytest.mark.parametrize("seed", range(60))
def test_random_positions(seed):
    random = generator("laplace", seed)
    patience = None if seed % 3 == 0 else 10 ** random.uniform(-2, 3)
    queue = wc.Queue([0, 1], 1.0, 10 ** random.uniform(-1, 1), patience, RULES[seed % 3])
    ahead = (10 ** random.uniform(-0.5, 3.5, 3)).astype(int)
    assert_agrees(queue, int(10 ** random.uniform(0, 4)), at=0.5, ahead=ahead)


@pytest.mark.parametrize("seed", range(12))
def test_an_unobserved_queue(seed):
    random = generator("laplace unobserved", seed)
    servers = int(random.integers(1, 200))
    queue = wc.Queue(
        [0, 2, 4, 6],
        servers * random.uniform(0.7, 1.4, 3),
        1.0,
        patience=random.uniform(0.3, 3),
        capacity=servers + 5 if seed % 2 else None,
    )
    start = ("empty", "steady", "periodic")[seed % 3]
    staffing = servers if start == "periodic" else [servers + 3, servers, servers]
    assert_agrees(queue, staffing, at=[3.0, 5.5], start=start)


@pytest.mark.parametrize("ahead", [0, 1000, 100_000])
def test_it_is_a_gamma_distribution_when_nobody_leaves(ahead):
    wait = wc.wait(wc.Queue([0, 1], 1.0, 2.0), 10, at=0, ahead=ahead, method="laplace")
    gamma = stats.gamma(ahead + 1, scale=0.2)
    times = np.append(gamma.ppf([1e-6, 0.2, 0.5, 0.99]), gamma.mean() / np.array([3, 5, 0.1]))
    assert_close(wait.sf(times), gamma.sf(times))


def test_it_owes_nothing_to_the_exact_engine(monkeypatch):
    queue = wc.Queue([0, 1], 0.5, 1.0)
    monkeypatch.delattr(wc._core, "exact")
    wait = wc.wait(queue, 1, at=0.5, start="steady", method="laplace")
    assert_close(wait.sf(2.0), 0.5 * math.exp(-1))


def test_the_ends():
    wait = wc.wait(wc.Queue([0, 1], 1.0, 1.0), 2, at=0, ahead=3, method="laplace")
    assert wait.sf([-1, 0, 1e-300, 1e300, math.inf]).tolist() == [1, 1, 1, 0, 0]
    assert wait.ppf([0, 1]).tolist() == [0, math.inf]
    assert pickle.loads(pickle.dumps(wait)).sf(2.0) == wait.sf(2.0)
    assert (wait.method, wait.approximate) == ("laplace", False)


def test_without_servers():
    wait = wc.wait(wc.Queue([0, 1], 1.0, 1.0, 2.0), 0, at=0, ahead=3, method="laplace")
    assert (wait.sf(9.0), wait.mean(), wait.median()) == (1, math.inf, math.inf)
    assert_close([wait.actual.mean(), wait.actual.median()], [2, 2 * math.log(2)])


@pytest.mark.parametrize(
    ("servers", "service_time"), [([2, 3], 1.0), ([2, 1], 1.0), ([0, 1], 1.0), (2, [1.0, 2.0])]
)
def test_a_change_within_reach_is_refused(servers, service_time):
    with pytest.raises(wc.InputError, match="constant staffing"):
        wc.wait(wc.Queue([0, 5, 9], 1.0, service_time), servers, at=0, ahead=3, method="laplace")


def test_a_change_out_of_reach_does_not_matter():
    assert_agrees(wc.Queue([0, 60, 120], 1.0, 1.0), [20, 5], at=[0, 60], ahead=10)


def test_the_displaced():
    queue = wc.Queue([0, 1, 2], 4.0, 1.0, patience=2.0, shift_end="preempt")
    assert_agrees(queue, [5, 2], at=1.5, ahead=3, displaced=2)
    assert_agrees(queue, [5, 2], at=1.5)
    for other in (queue.replace(shift_end="handoff"), queue.replace(preempted_patience=9.0)):
        assert_agrees(other, [5, 2], at=1.5, ahead=3)
        assert_agrees(other.replace(edges=[0, 1, 60]), [5, 2], at=59)  # They have long gone.
        for position in ({}, {"ahead": 3, "displaced": 2}):
            with pytest.raises(wc.InputError, match="displaced"):
                wc.wait(other, [5, 2], at=1.5, method="laplace", **position)
