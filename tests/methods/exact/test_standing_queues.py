"""Periodic runs in overload, where the queue takes very many periods to build up."""

import numpy as np
import pytest

import waitcast as wc

EDGES = [0, 30, 60]
TARGET = wc.ServiceLevel(0.8, within=1)


def overloaded(patience, **more):
    """With 45 servers, 1.5 more arrive in a minute than are served."""
    return wc.Queue(EDGES, [15, 18], 3.0, patience=patience, **more)


def in_two_classes(queue):
    half = queue.replace(arrival_rate=queue.arrival_rate / 2)
    return wc.System({"first": half, "second": half})


def periodic(model, servers=45):
    return wc.evaluate(model, servers, within=1, start="periodic")


@pytest.mark.parametrize(("rule", "excess"), [("finish", 1.5 - 2 / 60), ("preempt", 1.5)])
def test_as_many_hang_up_as_cannot_be_served(rule, excess):
    result = periodic(overloaded(1e4, shift_end=rule), [44, 46])
    assert result.overall.mean_queue == pytest.approx(excess * 1e4, rel=1e-8)


def test_priorities_leave_the_whole_queue_as_long():
    result = periodic(in_two_classes(overloaded(2e3)))
    assert result.overall.mean_queue == pytest.approx(1.5 * 2e3, rel=1e-8)


def test_a_capacity_turns_away_those_who_cannot_be_served():
    result = periodic(overloaded(None, capacity=100_000))
    assert result.overall.block_probability == pytest.approx(1.5 / 16.5, abs=1e-8)


@pytest.mark.parametrize(
    "call",
    [
        lambda queue: periodic(queue),
        lambda queue: periodic(queue, 0),
        lambda queue: periodic(in_two_classes(queue)),
        lambda queue: periodic(queue.replace(forecast_error=0.05)),
        lambda queue: periodic(queue.replace(redials=wc.Redials(0.5, 5))),
        lambda queue: wc.staff(queue, TARGET, start="periodic", max_servers=45),
    ],
    ids=["one queue", "no servers", "priorities", "forecast error", "redials", "staff"],
)
def test_a_queue_past_the_limit_has_no_regime(call):
    with pytest.raises(wc.NoRegimeError) as caught:
        call(overloaded(1e9))
    assert caught.value.note.code == "no-periodic-start"


@pytest.mark.parametrize("patience", [1e3, 1e9])
def test_overloaded_trials_do_not_hold_up_a_plan(patience):
    queue = wc.Queue([0, 0.01, 0.02, 0.03], [1.3, 0, 1.3], 1.0, shift_end="preempt")
    target = wc.ServiceLevel(0.8, within=0)
    plan = wc.staff(queue.replace(patience=patience), target, start="periodic")
    np.testing.assert_array_equal(plan.servers, wc.staff(queue, target, start="periodic").servers)
