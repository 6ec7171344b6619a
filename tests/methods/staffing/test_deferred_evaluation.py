"""A plan whose evaluation waits until it is read is the same plan."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest

import waitcast as wc
from support.compare import assert_same_measures
from waitcast.methods.exact.staffing import search
from waitcast.model.request import StaffingRequest
from waitcast.model.results import is_deferred, overrun_of

QUEUE = wc.Queue(30.0 * np.arange(5), [8, 12, 11, 9], 1.0, patience=2.0)
TARGET = wc.ServiceLevel(0.8, 0.2)


@pytest.mark.parametrize("method", ["exact", "erlang-c", "erlang-a"])
@pytest.mark.parametrize(
    "handle", [copy.copy, dataclasses.replace, lambda plan: pickle.loads(pickle.dumps(plan))]
)
def test_it_reads_like_one_that_was_evaluated_at_once(method, handle):
    plan = wc.staff(QUEUE, TARGET, method=method)
    at_once = wc.staff(QUEUE, TARGET, method=method, progress=lambda done: None)
    assert is_deferred(plan)
    assert not is_deferred(at_once)
    plan = handle(plan)
    np.testing.assert_array_equal(plan.servers, at_once.servers)
    np.testing.assert_array_equal(plan.met, at_once.met)
    assert_same_measures(plan.performance, at_once.performance)
    assert vars(plan).keys() == vars(at_once).keys()


@pytest.mark.parametrize("start", ["empty", "steady", "periodic", 18])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"patience": None},
        {"capacity": 20},
        {"shift_end": "preempt"},
        {"shift_end": "handoff", "patience": 1.0},
    ],
)
def test_the_planner_knows_the_overrun_that_an_evaluation_finds(changes, start):
    plan = wc.staff(QUEUE.replace(**changes), TARGET, start=start, smooth=False, clear_within=1e9)
    known = overrun_of(plan)
    assert is_deferred(plan)
    assert plan.feasible
    assert not is_deferred(plan)
    np.testing.assert_allclose(known, overrun_of(plan), rtol=1e-7, atol=1e-8)


@pytest.mark.parametrize("start", ["empty", "periodic"])
@pytest.mark.parametrize("days", [(), [60]])
@pytest.mark.parametrize("shift_end", ["finish", "preempt"])
def test_it_knows_the_overrun_under_forecast_error_too(shift_end, days, start):
    queue = QUEUE.replace(shift_end=shift_end, forecast_error=0.1, forecast_days=days)
    found = search(StaffingRequest.checked(queue, (TARGET,), start, None, 0, None), None)
    plan = wc.staff(queue, TARGET, start=start, smooth=False)
    assert plan.feasible  # This evaluates it.
    assert found.servers.tolist() == plan.servers.tolist()
    np.testing.assert_allclose(found.overrun, overrun_of(plan), rtol=1e-4, atol=1e-6)


def test_a_plan_that_may_need_a_warning_is_evaluated_at_once():
    with pytest.warns(wc.OvertimeWarning):
        wc.staff(
            wc.Queue(np.arange(5.0), [40, 20, 5, 1], 1.0), TARGET, start="steady", smooth=False
        )
    assert not is_deferred(wc.staff(QUEUE, TARGET, max_servers=5))
