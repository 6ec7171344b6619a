"""`Queue` is a value: immutable, comparable and picklable."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import waitcast as wc

QUEUE = wc.Queue([0, 1, 3], [2.0, 3.0], 1.0, 2.0, "preempt", math.inf, capacity=20)


@pytest.mark.parametrize(
    "queue", [QUEUE, pickle.loads(pickle.dumps(QUEUE))], ids=["new", "unpickled"]
)
def test_it_cannot_be_changed(queue):
    with pytest.raises(AttributeError):
        queue.patience = 1.0
    for array in (queue.edges, queue.arrival_rate, queue.service_time):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 9


def test_it_neither_shares_nor_freezes_the_callers_arrays():
    rate = np.array([2.0, 3.0])
    queue = wc.Queue([0, 1, 3], rate, service_time=1.0)
    rate[0] = 9
    assert queue.arrival_rate.tolist() == [2, 3]


def test_equal_queues_are_one_key():
    assert len({QUEUE, pickle.loads(pickle.dumps(QUEUE)), QUEUE.replace(capacity=20)}) == 1
    assert QUEUE.replace(arrival_rate=[2.0, 3.1]) != QUEUE


@pytest.mark.parametrize(
    "rate", [2, [2, 2], (2.0, 2.0), np.full(4, 2, np.float32)[::2], pd.Series([2, 2], [7, 5])]
)
def test_a_scalar_list_array_or_series_will_do(rate):
    assert wc.Queue([0, 1, 3], rate, 1.0) == wc.Queue([0, 1, 3], np.array([2.0, 2.0]), 1.0)


def test_endless_patience_is_no_patience():
    assert QUEUE.replace(patience=math.inf) == QUEUE.replace(patience=None)


@pytest.mark.parametrize("sine", [np.sin, math.sin])
def test_from_function_averages_over_each_step(sine):
    queue = wc.Queue.from_function(lambda t: 2 + sine(t), 2.5, 1.0, service_time=1.0)
    assert queue.edges.tolist() == [0, 1, 2, 2.5]
    np.testing.assert_allclose(
        queue.arrivals, np.diff(2 * queue.edges - np.cos(queue.edges)), 1e-12
    )


def test_from_function_leaves_no_sliver_from_rounding():
    assert wc.Queue.from_function(lambda t: 1.0, 2.1, 0.3, service_time=1.0).intervals == 7


def test_a_function_or_a_scipy_distribution_is_shown_the_way():
    with pytest.raises(wc.InputError, match="from_function"):
        wc.Queue([0, 1], np.sin, 1.0)
    with pytest.raises(wc.InputError, match=r"patience is a SciPy.*Empirical"):
        wc.Queue([0, 1], 1.0, 1.0, patience=stats.weibull_min(2))
