"""Plans that people can work: smooth ones, and those that clear the queue at the end."""

import numpy as np
import pytest

import waitcast as wc
from support import shared
from support.cases import RULES
from support.guarantees import met
from waitcast.model.results import tally_of

HOURS = np.arange(25)
ARRIVALS = 6 - 3.5 * np.cos(2 * np.pi * (HOURS[:-1] - 3) / 24)
CALLS = np.array([24, 41, 68, 93, 112, 104, 83, 58])
MORNING = wc.Queue(30 * np.arange(9), CALLS / 30, 4.3)


def turning_points(servers):
    steps = np.sign(servers - np.roll(servers, 1))
    steps = steps[steps != 0]
    return np.count_nonzero(steps != np.roll(steps, 1))


def codes(plan):
    return [note.code for note in plan.notes]


@shared.needs_shared
@pytest.mark.parametrize(
    ("stay", "patience", "goal", "within", "hours"),
    [(0.5, 3, 0.8, 2, 74), (3, None, 0.9, 0.5, 574), (3, None, 0.9, 2, 532)],
)
def test_the_mean_day_of_an_emergency_department(stay, patience, goal, within, hours):
    queue = wc.Queue(
        HOURS, shared.emergency_arrival_rate().reshape(7, 24).mean(axis=0), stay, patience
    )
    plan = wc.staff(queue, wc.ServiceLevel(goal, within), start="periodic")
    assert (plan.feasible, turning_points(plan.servers)) == (True, 2)
    assert plan.overall.overtime <= 0.04 * plan.overall.server_time
    assert plan.cost <= 1.01 * hours


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("stay", "within"), [(0.2, 1), (0.5, 2), (2, 1)])
def test_long_stays_and_thresholds_follow_the_load(rule, stay, within):
    queue, target = wc.Queue(HOURS, ARRIVALS, stay, 20, rule), wc.ServiceLevel(0.85, within)
    plan = wc.staff(queue, target, start="periodic", smooth=True)
    assert (plan.smooth, codes(plan), turning_points(plan.servers)) == (True, ["smooth"], 2)
    assert met(queue, plan.servers, [target], "periodic").all()
    assert not met(queue, plan.servers - 1, [target], "periodic").all()
    assert plan.overall.overtime <= 0.04 * plan.overall.server_time


@pytest.mark.parametrize(("rule", "within"), [("finish", 1), ("handoff", 1.5), ("preempt", 1)])
def test_a_zigzag_is_smoothed_unasked_and_is_otherwise_a_warning(rule, within):
    queue, target = wc.Queue(HOURS, ARRIVALS, 2, 20, rule), wc.ServiceLevel(0.9, within)
    minimal = wc.staff(queue, target, start="periodic", smooth=False)
    assert turning_points(minimal.servers) > 2
    assert (minimal.smooth, codes(minimal)) == (False, ["zigzag"])
    assert wc.staff(queue, target, start="periodic").smooth


@pytest.mark.parametrize("erlangs", [2, 20, 400])
@pytest.mark.parametrize("patience", [None, 3])
def test_ordinary_calls_are_left_alone(erlangs, patience):
    noise = np.random.default_rng(erlangs).uniform(0.8, 1.2, 48)
    rates = erlangs / 5 * noise * (1 - 0.9 * np.cos(2 * np.pi * np.arange(48) / 48))
    queue = wc.Queue(15 * np.arange(49), rates, 5, patience)
    plan = wc.staff(queue, wc.ServiceLevel(0.8, 1 / 3), clear_within=15)
    minimal = wc.staff(queue, wc.ServiceLevel(0.8, 1 / 3), smooth=False)
    assert plan.servers.tolist() == minimal.servers.tolist()
    assert codes(plan) == codes(minimal) == []


def test_a_smooth_plan_keeps_its_bounds_and_blocks():
    queue, target = wc.Queue(HOURS, ARRIVALS, 2), wc.ServiceLevel(0.9, 1)
    plan = wc.staff(queue, target, every=2, min_servers=9, max_servers=20, smooth=True)
    assert plan.feasible
    assert (plan.servers.min(), plan.servers.max()) == (9, 20)
    assert plan.servers[::2].tolist() == plan.servers[1::2].tolist()


@pytest.mark.parametrize("options", [{}, {"method": "simulation", "replications": 300, "seed": 1}])
def test_work_that_can_wait_is_done_during_the_day(options):
    plan = wc.staff(MORNING, wc.ServiceLevel(0.9, 1440), clear_within=15, **options)
    work = MORNING.load.sum()
    assert plan.feasible
    assert 0.85 * work < plan.servers.sum() < 1.05 * work
    assert plan.servers[-1] < plan.servers[4] <= 1.2 * MORNING.load.max()


def test_the_last_crew_is_just_enough_to_clear_the_queue():
    target = wc.ServiceLevel(0.5, 5)

    def clearing_time(servers):
        return tally_of(wc.evaluate(MORNING, servers, within=0)).clearing_time[-1]

    assert clearing_time(wc.staff(MORNING, target, smooth=False).servers) > 0.5
    servers = wc.staff(MORNING, target, smooth=False, clear_within=0.5).servers
    assert clearing_time(servers) <= 0.5 < clearing_time(servers - (np.arange(8) == 7))


def test_a_queue_that_cannot_be_cleared_is_a_miss():
    plan = wc.staff(MORNING, wc.ServiceLevel(0.9, 1440), clear_within=15, max_servers=5)
    assert plan.missed.tolist() == [7]
    assert "not-cleared" in codes(plan)


def test_other_rules_are_smoothed_only_on_request():
    queue = MORNING.replace(arrival_rate=np.array([30, 34, 31, 35, 60, 57, 61, 30]) / 30)
    target = wc.ServiceLevel(0.8, 1 / 3)
    plain, smooth = (wc.staff(queue, target, method="erlang-c", smooth=s) for s in (None, True))
    assert (plain.smooth, smooth.smooth, smooth.method) == (False, True, "erlang-c")
    assert (smooth.servers >= plain.servers).all()
    assert turning_points(smooth.servers) == 2
    with pytest.raises(wc.InputError) as error:
        wc.staff(queue, target, method="mol", smooth=True)
    assert error.value.note.code == "cannot-smooth"


@pytest.mark.parametrize("chance", [None, 0.9])
def test_a_smooth_plan_holds_under_forecast_error(chance):
    queue = wc.Queue(HOURS[:13], ARRIVALS[:12], 2, 5, forecast_error=0.15)
    target = wc.ServiceLevel(0.8, 1, chance=chance)
    plan = wc.staff(queue, target)
    assert (plan.smooth, plan.converged) == (True, True)
    assert met(queue, plan.servers, [target]).all()
    assert not met(queue, (plan.servers - 1).clip(0), [target]).all()


def large_day(intervals=24, **behaviour):
    """100 Erlangs of calls that last a quarter of an hour."""
    edges = np.linspace(0, 24, intervals + 1)
    return wc.Queue(edges, 400 - 200 * np.cos(2 * np.pi * edges[:-1] / 24), 0.25, **behaviour)


@pytest.mark.parametrize("start", ["empty", "steady", "periodic"])
@pytest.mark.parametrize("rule", RULES)
def test_a_large_smooth_plan_holds_after_a_few_evaluations(rule, start):
    queue, target = large_day(patience=1, shift_end=rule), wc.ServiceLevel(0.8, 0.1)
    plan = wc.staff(queue, target, start=start, smooth=True, min_servers=55)
    assert plan.iterations <= 4
    assert (turning_points(plan.servers), plan.servers.min()) == (2, 55)
    assert met(queue, plan.servers, [target], start).all()
    assert plan.cost <= 1.01 * wc.staff(queue, target, start=start, min_servers=55).cost


def test_a_large_smooth_plan_shows_where_its_limit_binds():
    plan = wc.staff(large_day(patience=1), wc.ServiceLevel(0.8, 0.01), smooth=True, max_servers=140)
    assert plan.missed.size
    assert set(plan.servers[plan.missed]) == {140}


def test_patient_callers_with_a_long_threshold_take_little_more_than_their_work():
    queue, target = large_day(), wc.ServiceLevel(0.8, 1)
    plan = wc.staff(queue, target, start="periodic")
    assert (plan.smooth, turning_points(plan.servers)) == (True, 2)
    assert met(queue, plan.servers, [target], "periodic").all()
    assert plan.cost + plan.overall.overtime <= 1.02 * queue.load.sum()


def test_a_large_plan_does_not_put_off_work_that_can_wait():
    queue = MORNING.replace(arrival_rate=CALLS)
    plan = wc.staff(queue, wc.ServiceLevel(0.9, 1440), clear_within=15)
    assert plan.feasible
    assert plan.servers[0] > 0.3 * queue.load[0]
    assert plan.cost <= 1.02 * queue.load @ queue.lengths


def test_a_large_plan_with_long_stays_does_not_lean_on_overtime():
    queue = wc.Queue(np.arange(121), np.tile(ARRIVALS, 5), 3)
    overall = wc.staff(queue, wc.ServiceLevel(0.9, 2), start="periodic").overall
    assert overall.overtime <= 0.04 * overall.server_time


def test_a_smooth_plan_follows_a_load_that_barely_moves_in_each_interval():
    edges = np.arange(1001)
    queue = wc.Queue(edges, np.linspace(25, 15, 1000), 2, 2)
    target = wc.ServiceLevel(0.8, 0.2)
    plan = wc.staff(queue, target)
    assert (plan.smooth, plan.feasible) == (True, True)
    assert plan.cost <= 1.01 * wc.staff(queue, target, every=20).cost


def test_a_period_shorter_than_a_service_is_smoothed_under_handoff():
    """Under "preempt", which stands in for "handoff" elsewhere, its trials would never settle."""
    queue = wc.Queue([0, 0.01, 0.02, 0.03], [1.3, 0, 1.3], 1.0, patience=1e9, shift_end="handoff")
    plan = wc.staff(queue, wc.ServiceLevel(0.8, within=0), start="periodic")
    assert wc.erlang_c(3, 1.3 * 2 / 3) < 0.2 < wc.erlang_c(2, 1.3 * 2 / 3)
    assert plan.servers.tolist() == [3, 3, 3]
