"""Quantiles, atoms and broadcasting of `wait`."""

import numpy as np
import pytest

import waitcast as wc
from support.cases import RULES, kinds, label, random_case
from support.compare import assert_close

# Two servers work at rate 1 each, and three more come at time 1.
RISING = wc.Queue([0, 1, 5], arrival_rate=2.0, service_time=1.0)


def test_new_servers_give_the_wait_an_atom():
    wait = wc.wait(RISING, [2, 5], at=0.5, ahead=0)
    assert_close(wait.sf([0.5 - 1e-9, 0.5]), [np.exp(-1), 0])
    assert_close(wait.ppf(0.5), np.log(2) / 2)
    assert_close(wait.ppf([0.64, 0.9, 1.0]), 0.5, accuracy=1e-14)


def test_a_change_at_the_threshold_counts_despite_rounding():
    queue = wc.Queue([0, 0.8, 2], arrival_rate=1.0, service_time=1.0)
    assert 0.7 + 0.1 < 0.8
    assert wc.wait(queue, [0, 1], at=0.7, ahead=0).sf(0.1) == 0


def test_an_idle_server_gives_an_atom_at_zero():
    wait = wc.wait(RISING, 4, at=3.0, start="steady")
    delayed = wc.erlang_c(4, 2.0)
    assert_close(wait.sf(0), delayed)
    assert wait.ppf(0.99 * (1 - delayed)) == 0
    assert_close(wait.ppf(1 - delayed / 2), np.log(2) / 2)


@pytest.mark.parametrize("rule", RULES)
def test_no_quantile_falls_where_nobody_is_served(rule):
    queue = wc.Queue([0, 1, 3, 4], 1.0, service_time=1.0, shift_end=rule)
    wait = wc.wait(queue, [1, 0, 1], at=0.0, ahead=0)
    quantiles = wait.ppf(np.linspace(0.01, 0.99, 50))
    assert not ((quantiles > 1) & (quantiles < 3)).any()
    assert (quantiles >= 3).sum() == 18


@pytest.mark.parametrize("kind", kinds(seeds=1), ids=label)
@pytest.mark.parametrize("ahead", [None, 7])
def test_a_quantile_is_the_least_time_that_reaches_its_share(kind, ahead):
    case = random_case(*kind)
    queue = case.queue.replace(capacity=None, patience=case.queue.patience or 2.0)
    wait = wc.wait(queue, case.servers, at=queue.edges[1] - 0.08, ahead=ahead, **case.options)
    shares = np.array([0.01, 0.2, 0.5, 0.8, 0.95, 0.999])
    for law in (wait, wait.actual):
        times = law.ppf(shares)
        assert (law.cdf(times) >= shares - 1e-8).all()
        assert (law.cdf(times - 1e-7) <= shares + 1e-8).all()


def test_the_ends_of_the_range():
    wait = wc.wait(RISING, 2, at=0.5, ahead=3)
    np.testing.assert_array_equal(wait.sf([-np.inf, -1, 0, np.inf]), [1, 1, 1, 0])
    np.testing.assert_array_equal(wait.ppf([0, 1]), [0, np.inf])


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("ahead", [None, 2])
def test_with_no_servers_at_all_only_patience_ends_the_wait(rule, ahead):
    wait = wc.wait(RISING.replace(patience=2.0, shift_end=rule), 0, at=1.0, ahead=ahead)
    assert wait.mean() == wait.ppf(0.5) == np.inf
    assert_close([wait.sf(1e6), wait.abandon_probability], 1)
    assert_close(
        [wait.actual.mean(), wait.actual.var(), wait.actual.median()], [2, 4, 2 * np.log(2)]
    )


@pytest.mark.parametrize("rule", RULES)
def test_arrays_give_what_single_calls_give(rule):
    queue = wc.Queue([0, 1, 2, 3], 3.0, [1.0, 0.8, 1.2], patience=3.0, shift_end=rule)
    at, ahead = np.array([[2.5], [0.2], [0.9]]), np.array([9, 0, 4, 4])
    displaced = np.array([0, 2, 1, 0]) * (rule != "finish")
    waits = wc.wait(queue, [4, 2, 5], at=at, ahead=ahead, displaced=displaced)
    points = np.array([0.3, 0.9]).reshape(2, 1, 1)
    tails, quantiles = waits.sf(points), waits.actual.ppf(points)
    assert tails.shape == quantiles.shape == (2, 3, 4)
    for i, j in np.ndindex(3, 4):
        one = wc.wait(queue, [4, 2, 5], at=at[i, 0], ahead=ahead[j], displaced=displaced[j])
        assert_close(tails[:, i, j], one.sf([0.3, 0.9]))
        assert_close(quantiles[:, i, j], one.actual.ppf([0.3, 0.9]))
        assert_close([waits.mean()[i, j], waits.var()[i, j]], [one.mean(), one.var()])
        assert_close(waits.abandon_probability[i, j], one.abandon_probability)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("patience", [None, 1.5])
def test_a_crowd_of_waits_gives_what_single_calls_give(rule, patience):
    queue = wc.Queue([0, 2, 2.5, 6], 30.0, [1.0, 0.8, 1.2], patience, rule)
    random = np.random.default_rng(1)
    at, ahead = random.uniform(0, 3, 2000), random.integers(0, 80, 2000)
    tails = wc.wait(queue, [30, 27, 34], at=at, ahead=ahead).sf(1.0)
    for i in range(0, 2000, 50):
        assert_close(tails[i], wc.wait(queue, [30, 27, 34], at=at[i], ahead=ahead[i]).sf(1.0))


def test_unobserved_times_broadcast_in_any_order():
    times = [4.0, 0.3, 1.0, 0.3]
    means = wc.wait(RISING, [1, 3], at=times).mean()
    assert_close(means, [wc.wait(RISING, [1, 3], at=time).mean() for time in times])


def test_one_customer_gives_floats_and_none_gives_empty_arrays():
    one = wc.wait(RISING, 2, at=0.5, ahead=1)
    assert {type(x) for x in (one.sf(1), one.ppf(0.5), one.mean(), one.abandon_probability)} == {
        float
    }
    for ahead in (None, 1):
        nobody = wc.wait(RISING, 2, at=[], ahead=ahead)
        assert nobody.sf(1.0).shape == nobody.mean().shape == (0,)


def test_distribution_keeps_the_shape_of_its_times():
    table = wc.distribution(RISING, 3, [[0.0, 1.0, 2.0], [5.0, 0.5, 1.0]])
    assert table.shape[:2] == (2, 3)
    assert_close(table.sum(axis=-1), 1)
    assert_close(table[0, 1], table[1, 2])
