"""Cases that trip other tools."""

import numpy as np
import pytest

import waitcast as wc
from support.cases import RULES
from support.compare import MEASURES, assert_close, assert_same_measures

each_rule = pytest.mark.parametrize("rule", RULES)


@pytest.mark.parametrize("start", ["empty", "steady", "periodic"])
def test_no_calls_need_no_agents(start):
    queue = wc.Queue([0, 30, 60], arrival_rate=0.0, service_time=3.0)
    target = wc.ServiceLevel(0.8, within=1 / 3)
    plan = wc.staff(queue, target, wc.Occupancy(0.9), start=start)
    assert plan.feasible
    assert plan.servers.tolist() == [0, 0]
    assert wc.staff(queue, target, min_servers=2, start=start).servers.tolist() == [2, 2]


def test_an_interval_without_arrivals_has_no_weight():
    queue = wc.Queue([0, 5, 50], [3.0, 0.0], service_time=1.0)
    result = wc.evaluate(queue, [4, 0], within=0.2)
    assert result.delay_probability[1] == 1
    assert_close(result.overall.service_level, result.service_level[0])
    assert_close(result.overall.mean_wait, result.mean_wait[0])


def test_overload_has_a_finite_answer():
    queue = wc.Queue([0, 30], arrival_rate=10 / 3, service_time=3.0)
    result = wc.evaluate(queue, 8, within=1 / 3)
    assert all(np.isfinite(getattr(result, name)).all() for name in MEASURES)
    assert 0 < result.service_level[0] < 0.5
    assert not result.overloaded.any()


def test_deep_overload_follows_the_fluid_backlog():
    queue = wc.Queue([0, 100], arrival_rate=300.0, service_time=1.0)
    row = wc.distribution(queue, 100, 100.0, start=500)
    n = np.arange(len(row))
    assert_close([row.sum(), row @ n], [1, 500 + 200 * 100])
    # The servers never idle, so a customer waits for one more service than there are ahead.
    result = wc.evaluate(queue, 100, within=1.0, start=500)
    assert_close(result.mean_wait, (400 + 200 * 50 + 1) / 100)


@each_rule
def test_customers_wait_until_staff_return(rule):
    queue = wc.Queue([0, 10, 20], [0.5, 0.0], service_time=1.0, shift_end=rule)
    result = wc.evaluate(queue, [0, 60], within=2.0)
    assert_close(
        [result.mean_wait[0], result.service_level[0], result.mean_queue[0]], [5, 0.2, 2.5]
    )
    assert result.occupancy[0] == 0


@each_rule
@pytest.mark.parametrize("patience", [None, 2.0])
@pytest.mark.parametrize("definition", ["offered", "exclude-short", "answered"])
def test_nobody_is_answered_without_servers(rule, patience, definition):
    queue = wc.Queue([0, 1, 2], 3.0, service_time=1.0, patience=patience, shift_end=rule)
    result = wc.evaluate(queue, 0, within=0.5, definition=definition)
    for measures in (result, result.overall):
        assert_close([measures.service_level, measures.occupancy], 0)
        assert_close([measures.asa, measures.mean_potential_wait], np.inf)
        assert_close(measures.mean_wait, patience or np.inf)
        assert_close(measures.abandon_probability, patience is not None)


@each_rule
def test_no_service_starts_as_the_last_server_leaves(rule):
    queue = wc.Queue([0, 1, 3, 4], arrival_rate=0.0, service_time=1.0, shift_end=rule)
    wait = wc.wait(queue, [1, 0, 1], at=1.0)
    assert_close([wait.mean(), wait.var()], [2, 0])


@each_rule
def test_the_same_crew_in_consecutive_intervals_adds_no_capacity(rule):
    whole = wc.Queue([0, 12], arrival_rate=11.0, service_time=1.0, shift_end=rule)
    cut = whole.replace(edges=np.arange(13), arrival_rate=11.0, service_time=1.0)
    expected = wc.evaluate(whole, 10, within=0.3).overall
    assert_same_measures(wc.evaluate(cut, 10, within=0.3).overall, expected)
    assert_same_measures(wc.evaluate(cut, 10, within=0.3, leaving=0).overall, expected)
    assert expected.overtime == 0


def test_a_roster_harvests_overtime_under_finish():
    queue = wc.Queue([0, 8, 16], arrival_rate=2.5, service_time=3.0)
    same_crew = wc.evaluate(queue, 9, within=0.5)
    with pytest.warns(wc.OvertimeWarning, match="Overtime adds"):
        new_crew = wc.evaluate(queue, 9, within=0.5, leaving=[0, 9])
    assert new_crew.service_level[1] > same_crew.service_level[1]


@pytest.mark.filterwarnings("error")
def test_a_little_overtime_gives_no_warning():
    queue = wc.Queue([0, 30, 60], arrival_rate=20.0, service_time=3.0)
    overall = wc.evaluate(queue, [70, 66], within=0.3).overall
    assert 0 < overall.overtime < 0.02 * overall.server_time


@pytest.mark.parametrize("start", ["steady", "periodic"])
@pytest.mark.parametrize("servers", [0, 2, 3])
def test_endless_growth_has_no_regime(start, servers):
    queue = wc.Queue([0, 1, 2], arrival_rate=3.0, service_time=1.0)
    with pytest.raises(wc.NoRegimeError, match='start="empty"'):
        wc.evaluate(queue, servers, within=0.1, start=start)


def test_overtime_can_make_a_regime_that_the_servers_on_duty_could_not():
    queue = wc.Queue([0, 1, 2], arrival_rate=2.2, service_time=1.0)
    result = wc.evaluate(queue, [4, 0], within=0.1, start="periodic")
    worked = result.occupancy[0] * 4 + result.overall.overtime
    assert_close(worked, 4.4)
    with pytest.raises(wc.NoRegimeError):
        wc.evaluate(queue.replace(shift_end="preempt"), [4, 0], within=0.1, start="periodic")


def test_edges_may_be_timestamps():
    queue = wc.Queue([0, 900, 1800], [0.1, 0.2], service_time=240.0, patience=300.0)
    expected = wc.evaluate(queue, [27, 48], within=20)
    result = wc.evaluate(queue.replace(edges=queue.edges + 1.8e9), [27, 48], within=20)
    assert_same_measures(result, expected)


@pytest.mark.parametrize("rule", ["finish", "handoff", "preempt"])
def test_a_threshold_far_beyond_every_wait_in_a_periodic_run(rule):
    queue = wc.Queue([0, 1, 2], 3.0, 1.0, patience=1.5, shift_end=rule)
    result = wc.evaluate(queue, [0, 4], within=1e30, start="periodic")
    assert_close(result.tail_probability, 0)
    assert_close(result.service_level, 1 - result.abandon_probability)
