"""Displaced customers beside many servers, where the engine folds them into the line."""

import math

import numpy as np
import pytest
from scipy import stats

import waitcast as wc
from support import dense
from support.compare import assert_close, assert_same_measures

RULES = [
    {"shift_end": "handoff", "patience": 2.0},
    {"shift_end": "handoff", "patience": 0.6},
    {"shift_end": "handoff", "patience": None},
    {"shift_end": "preempt", "patience": 2.0, "preempted_patience": math.inf},
    {"shift_end": "preempt", "patience": 2.0, "preempted_patience": 0.2},
]


@pytest.mark.parametrize("rule", RULES, ids=str)
@pytest.mark.parametrize(("servers", "fall"), [(60, 4), (200, 40), (200, 120), (2000, 70)])
def test_folding_changes_nothing(rule, servers, fall):
    """A capacity that is never reached keeps the engine on the grid."""
    load = servers * np.array([0.99, 0.98 - fall / servers, 0.5])
    queue = wc.Queue([0, 3, 6, 7], load, 1.0, **rule)
    plan, options = [servers, servers - fall, servers - fall - 2], {"within": 20 / servers}
    expected = wc.evaluate(queue.replace(capacity=10**6), plan, **options)
    assert_same_measures(wc.evaluate(queue, plan, **options), expected)


@pytest.mark.parametrize("rule", RULES, ids=str)
@pytest.mark.parametrize("displaced", [1, 12])
def test_a_folded_wait_against_dense_matrices(rule, displaced):
    queue = wc.Queue([0, 0.05, 9], 0.0, 1.0, **rule)
    options = {"at": 0.0, "ahead": 9, "displaced": displaced}
    ours, expected = (module.wait(queue, [150, 147], **options) for module in (wc, dense))
    for time in (0.03, 0.1, 0.2):
        assert_close(ours.sf(time), expected.sf(time))
    assert_close(ours.mean(), expected.mean())


def test_a_hopeless_fall_is_refused_before_the_work():
    queue = wc.Queue([0, 10, 20], 5000.0, 1.0, patience=5.0, shift_end="handoff")
    with pytest.raises(wc.InputError) as refusal:
        wc.evaluate(queue, [5000, 2500], within=0.1, start="steady", method="exact")
    assert refusal.value.note.code == "too-much-work"


@pytest.mark.parametrize("servers", [400, 520, 900])
def test_the_climb_from_empty_is_poisson_when_everyone_leaves_alike(servers):
    queue = wc.Queue([0, 4], 500.0, 1.0, patience=1.0)
    times = 2 * (1 + (nodes := np.polynomial.legendre.leggauss(200))[0])
    mean = 500 * -np.expm1(-times)
    busy = stats.poisson.sf(np.arange(servers)[:, None], mean).sum(axis=0)
    result = wc.evaluate(queue, servers, within=0)
    assert_close(result.occupancy, nodes[1] @ busy / 2 / servers)
    assert_close(result.delay_probability, nodes[1] @ stats.poisson.sf(servers - 1, mean) / 2)
