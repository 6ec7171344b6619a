"""The `erlang-c` and `erlang-a` methods, which take each interval as a steady state."""

import numpy as np
import pytest

import waitcast as wc
from support import dense, steady
from support.compare import MEASURES, assert_close, assert_same_measures

DAY = wc.Queue([0, 5, 7, 20, 21], [6.0, 40.0, 0.0, 15.0], [1.0, 0.8, 1.0, 1.3], patience=1.5)


def half_hour(calls, patience=None):
    return wc.Queue([0, 1800], calls / 1800, service_time=180.0, patience=patience)


@pytest.mark.parametrize(("agents", "level"), [(14, 0.88835), (13, 0.79559)])
def test_the_textbook_erlang_c_example(agents, level):
    result = wc.evaluate(half_hour(100), agents, within=20, method="erlang-c")
    assert result.service_level[0] == pytest.approx(level, abs=5e-6)
    assert (result.method, result.approximate) == ("erlang-c", True)


def test_erlang_a_can_need_fewer_agents_than_the_load():
    queue = half_hour(5000, patience=180.0)
    plan = wc.staff(queue, wc.ServiceLevel(0.8, within=20), method="erlang-a")
    assert plan.servers.tolist() == [470]
    result = wc.evaluate(queue, 470, within=20, method="erlang-a")
    assert result.service_level[0] == pytest.approx(0.80858, abs=5e-6)


@pytest.mark.parametrize("method", ["erlang-c", "erlang-a"])
def test_overload_is_named_and_never_a_negative_wait(method):
    queue = wc.Queue([0, 30, 60, 90], 10 / 3, service_time=3.0)
    result = wc.evaluate(queue, [8, 10, 12], within=1 / 3, method=method)
    assert result.overloaded.tolist() == [True, True, False]
    assert result.service_level[:2].tolist() == [0, 0]
    assert result.mean_wait[0] == result.overall.mean_wait == np.inf
    assert all((getattr(result, name) >= 0).all() for name in MEASURES)
    assert "overloaded" in str(result)


@pytest.mark.parametrize(
    ("servers", "load", "patience"),
    [(1, 3, 0.1), (12, 10, 300.0), (100, 400, 5.0), (5000, 5100, 1.0), (100_000, 99_900, 2.0)],
)
def test_erlang_a_at_any_size(servers, load, patience):
    queue = wc.Queue([0, 1], load, service_time=1.0, patience=patience)
    result = wc.evaluate(queue, servers, within=0.02, method="erlang-a")
    for name, value in steady.erlang_a(servers, load, patience, 0.02).items():
        assert_close(getattr(result, name), value, name)


@pytest.mark.parametrize("capacity", [None, 9])
@pytest.mark.parametrize(("method", "patience"), [("erlang-a", 1.5), ("erlang-c", None)])
def test_every_measure_and_definition_is_the_steady_one(method, patience, capacity):
    queue = wc.Queue([0, 2], 4.0, service_time=1.1, patience=1.5, capacity=capacity)
    expected = dense.evaluate(
        queue.replace(patience=patience), 6, within=0.3, start="steady", short=0.1
    )
    assert_same_measures(wc.evaluate(queue, 6, within=0.3, method=method), expected)
    for definition, level in expected.service_levels.items():
        short = 0.1 if definition == "exclude-short" else None
        result = wc.evaluate(
            queue, 6, within=0.3, definition=definition, short=short, method=method
        )
        assert_close(result.service_level, level, definition)


@pytest.mark.parametrize("method", ["erlang-c", "erlang-a"])
def test_staffing_is_the_fewest_that_meet_the_targets_in_steady_state(method):
    plan = wc.staff(DAY, wc.ServiceLevel(0.8, within=0.1), wc.Occupancy(0.85), method=method)

    def meets(servers):
        result = wc.evaluate(DAY, servers, within=0.1, method=method)
        return ((result.service_level >= 0.8) & (result.occupancy <= 0.85))[DAY.arrival_rate > 0]

    assert plan.servers[2] == 0
    assert meets(plan.servers).all()
    assert not meets(np.maximum(plan.servers - 1, 0)).any()


@pytest.mark.parametrize("method", ["erlang-c", "erlang-a"])
def test_a_steady_state_plan_is_judged_exactly(method):
    plan = wc.staff(DAY, wc.ServiceLevel(0.8, within=0.1), method=method)
    assert (plan.method, plan.performance.method) == (method, "exact")
    assert_same_measures(plan.performance, wc.evaluate(DAY, plan.servers, within=0.1))
    holds = (plan.performance.service_level >= 0.8) | (DAY.arrival_rate == 0)
    np.testing.assert_array_equal(plan.met[0], holds)


def test_steady_state_staffing_keeps_to_its_bounds_and_blocks():
    target = wc.ServiceLevel(0.8, within=0.1)
    free = wc.staff(DAY, target, method="erlang-c").servers
    bounded = wc.staff(DAY, target, min_servers=10, max_servers=30, method="erlang-c").servers
    np.testing.assert_array_equal(bounded, free.clip(10, 30))
    blocked = wc.staff(DAY, target, every=[7], method="erlang-c").servers
    np.testing.assert_array_equal(blocked, free[[1, 1, 3, 3]])


def test_a_steady_queue_of_billions_is_near_its_fluid_limit():
    """Arrivals balance the departures, and after the end the queue falls to nothing."""
    patience = 1e8
    result = wc.evaluate(wc.Queue([0, 1], 100.0, 1.0, patience), 60, within=0, method="erlang-a")
    assert_close(result.abandon_probability, [0.4])
    assert result.work_left == pytest.approx(60 * patience * np.log(100 / 60), rel=1e-7)


def test_a_steady_queue_that_spreads_too_far_is_refused():
    with pytest.raises(wc.InputError) as refusal:
        wc.evaluate(wc.Queue([0, 1], 100.0, 1.0, 1e10), 60, within=0, method="erlang-a")
    assert refusal.value.note.code == "too-many-states"
