import pickle

import numpy as np
import pytest

import waitcast as wc
from support.shared import forecast, needs_shared
from waitcast import networks as networks
from waitcast.model.results import MEASURES

RULES = ["finish", "handoff", "preempt"]
SERVERS = [9, 15, 10, 5]
RETRY = {"retry_probability": 0.7, "retry_time": 2.0}
TARGET = wc.ServiceLevel(0.8, within=0.5)


def small(**changes):
    return wc.Queue([0, 15, 30, 45, 60], [2, 4, 3, 1], 4.0, patience=3.0).replace(**changes)


def simulated(queue, servers, replications=4000, **arguments):
    return networks.evaluate_redials(
        queue, servers, method="simulation", replications=replications, seed=1, **arguments
    )


@pytest.mark.parametrize("start", ["empty", "steady", "periodic", 14])
@pytest.mark.parametrize("rule", RULES)
def test_without_redials_the_answer_is_the_exact_one(rule, start):
    queue = small(shift_end=rule, capacity=20)
    arguments = {"within": 0.5, "start": start, "definition": "exclude-short", "short": 0.1}
    exact = wc.evaluate(queue, SERVERS, **arguments)
    ours = networks.evaluate_redials(queue, SERVERS, retry_probability=0, retry_time=1, **arguments)
    for name in MEASURES:
        np.testing.assert_allclose(getattr(ours, name), getattr(exact, name), atol=1e-6)
    assert not ours.redials.any()


@pytest.mark.parametrize(
    ("rule", "leaving"), [*((rule, None) for rule in RULES), ("finish", [0, 4, 9, 7])]
)
def test_the_simulation_without_redials_agrees_with_the_exact_engine(rule, leaving):
    queue = small(shift_end=rule, capacity=18)
    arguments = {"within": 0.5, "start": 11, "leaving": leaving, "definition": "credit-short"}
    exact = wc.evaluate(queue, SERVERS, **arguments)
    ours = simulated(queue, SERVERS, retry_probability=0, retry_time=1, **arguments)
    for name in MEASURES:
        error = abs(getattr(ours, name) - getattr(exact, name))
        assert (error <= 4.5 * getattr(ours.stderr, name) + 1e-4).all(), name


@pytest.mark.parametrize(
    ("changes", "leaving"),
    [
        *(({"shift_end": rule}, None) for rule in RULES),
        ({}, [0, 4, 9, 7]),
        ({"capacity": 16, "patience": None}, None),
    ],
)
def test_the_estimate_agrees_with_the_simulation(changes, leaving):
    arguments = {"within": 0.5, "leaving": leaving, **RETRY}
    ours = networks.evaluate_redials(small(**changes), SERVERS, **arguments)
    truth = simulated(small(**changes), SERVERS, 10_000, **arguments)
    for name in ("service_level", "abandon_probability", "block_probability", "occupancy"):
        np.testing.assert_allclose(getattr(ours, name), getattr(truth, name), atol=0.02)
    np.testing.assert_allclose(
        ours.first_call_service_level, truth.first_call_service_level, atol=0.02
    )
    np.testing.assert_allclose(ours.redial_service_level, truth.redial_service_level, atol=0.04)
    assert ours.redials.sum() == pytest.approx(truth.redials.sum(), rel=0.05)
    assert ours.overall.asa == pytest.approx(truth.overall.asa, rel=0.05)


@pytest.mark.parametrize(
    ("queue", "servers", "share", "time", "replications", "excess"),
    [
        (wc.Queue([0, 5, 10], 500, 1, 1.6), 5, 0.8, 0.7, 10, 0),
        (wc.Queue([0, 3, 6], [95, 33], 1, 0.2, "handoff"), [125, 36], 0.9, 0.4, 1500, 0.087),
        (wc.Queue([0, 2.5, 5], [100, 80], 1, 0.4), [30, 110], 1, 1, 1000, 0),
    ],
    ids=["100 times the load", "idle servers hand nothing over", "a backlog of redials"],
)
def test_hard_cases_agree_with_the_simulation(queue, servers, share, time, replications, excess):
    """`excess` is the estimate's known error in the number of redials, by 30,000 replications."""
    arguments = {"within": 0.1, "retry_probability": share, "retry_time": time}
    ours = networks.evaluate_redials(queue, servers, **arguments)
    truth = simulated(queue, servers, replications, **arguments)
    np.testing.assert_allclose(ours.service_level, truth.service_level, atol=0.03)
    assert ours.redials.sum() / truth.redials.sum() == pytest.approx(1 + excess, abs=0.03)


def test_a_queue_past_the_limit_is_refused():
    with pytest.raises(wc.InputError, match="limit of 1,000,000"):
        networks.evaluate_redials(small(arrival_rate=1e9), 5, within=1, **RETRY)


def test_the_steady_state_agrees_with_the_chain_on_queue_and_orbit():
    rate, servers, abandon, share, retry, size = 4.0, 5, 1.5, 0.8, 2.0, 26
    present, orbit = (axis.ravel() for axis in np.indices((size, size)))
    waiting = np.maximum(present - servers, 0)
    generator = np.zeros((size**2, size**2))
    for up, out, rates in [
        (1, 0, np.full(size**2, rate)),
        (1, -1, retry * orbit),
        (-1, 0, present - waiting + (1 - share) * abandon * waiting),
        (-1, 1, share * abandon * waiting),
    ]:
        (allowed,) = np.nonzero((rates > 0) & (present + up < size) & (orbit + out < size))
        generator[allowed, allowed + up * size + out] += rates[allowed]
    generator -= np.diag(generator.sum(axis=1))
    generator[:, 0] = 1
    chances = np.linalg.solve(generator.T, np.eye(size**2)[0])
    calls = chances * (rate + retry * orbit)

    result = networks.evaluate_redials(
        wc.Queue([0, 1], rate, 1.0, 1 / abandon),
        servers,
        within=0,
        start="steady",
        retry_probability=share,
        retry_time=1 / retry,
    )
    assert result.arrivals[0] == pytest.approx(calls.sum(), rel=0.01)
    at_once = calls[present < servers].sum() / calls.sum()
    assert result.service_level[0] == pytest.approx(at_once, abs=0.01)


@needs_shared
def test_the_plan_for_a_real_day_holds_in_simulation():
    queue, retry = forecast(96, 300.0), {"retry_probability": 0.5, "retry_time": 300.0}
    plan = networks.staff_redials(queue, wc.ServiceLevel(0.8, within=30), **retry)
    truth = simulated(queue, plan.servers, 2500, within=30, **retry)
    assert plan.feasible
    assert truth.service_level.min() >= 0.78
    assert truth.overall.service_level <= 0.82


@pytest.mark.parametrize("start", ["empty", "periodic"])
@pytest.mark.parametrize("rule", RULES)
def test_a_plan_is_enough_and_has_no_spare_server(rule, start):
    queue = small(shift_end=rule)
    plan = networks.staff_redials(queue, TARGET, start=start, **RETRY)

    def worst(servers):
        result = networks.evaluate_redials(queue, servers, within=0.5, start=start, **RETRY)
        return result.service_level.min()

    assert plan.feasible
    assert worst(plan.servers) >= 0.8
    assert all(worst(plan.servers - one) < 0.8 for one in np.eye(4, dtype=int))


@pytest.mark.parametrize(
    "targets",
    [
        (wc.Asa(0.2), wc.Occupancy(0.7)),
        (wc.Abandonment(0.02), wc.TailProbability(0.1, within=1)),
        (wc.MeanWait(0.1, over="start"), TARGET),
    ],
)
def test_without_redials_every_target_gives_the_exact_plan(targets):
    plan = networks.staff_redials(small(), *targets, retry_probability=0, retry_time=1)
    assert plan.servers.tolist() == wc.staff(small(), *targets).servers.tolist()


def test_smoothing_can_be_declined():
    queue = wc.Queue(np.arange(9.0), [9, 9, 9, 0.1, 0.1, 9, 9, 9], service_time=4.0, patience=10.0)
    smooth = networks.staff_redials(queue, TARGET, **RETRY)
    minimal = networks.staff_redials(queue, TARGET, smooth=False, **RETRY)
    assert (smooth.smooth, minimal.smooth) == (True, False)
    assert minimal.feasible
    assert minimal.servers.sum() < smooth.servers.sum()


def test_blocks_and_bounds_are_kept():
    plan = networks.staff_redials(small(), TARGET, every=30, max_servers=15, **RETRY)
    assert plan.servers[:2].tolist() == [15, 15]
    assert plan.servers[2] == plan.servers[3]
    assert 1 in plan.missed


def test_callers_who_never_give_up_need_servers_above_the_load():
    queue, retry = wc.Queue([0, 30], 5, 4.0, 1.0), {"retry_probability": 1, "retry_time": 2}
    with pytest.raises(wc.NoRegimeError, match="cannot answer them all"):
        networks.evaluate_redials(queue, 19, within=1, start="periodic", **retry)
    plan = networks.staff_redials(queue, wc.ServiceLevel(0.5, 1), start="periodic", **retry)
    assert plan.feasible
    assert plan.servers[0] > 20


def test_a_target_that_blocking_puts_out_of_reach_stops_at_the_capacity():
    plan = networks.staff_redials(small(capacity=6), TARGET, **RETRY)
    assert not plan.feasible
    assert set(plan.servers[plan.missed]) == {6}


@pytest.mark.parametrize("start", ["steady", "periodic"])
def test_where_nobody_hangs_up_the_exact_engine_decides_the_regime(start):
    queue, options = small(patience=None), {"within": 1, "start": start}
    with pytest.raises(wc.NoRegimeError, match="nobody leaves"):
        networks.evaluate_redials(queue, 7, **options, **RETRY)
    ours = networks.evaluate_redials(queue, 12, **options, **RETRY)
    expected = wc.evaluate(queue, 12, **options)
    for name in MEASURES:
        np.testing.assert_allclose(getattr(ours, name), getattr(expected, name), atol=1e-7)


def test_hours_without_first_calls_need_nobody():
    plan = networks.staff_redials(small(arrival_rate=[2, 4, 0, 0]), TARGET, **RETRY)
    assert plan.feasible
    assert plan.servers[-1] == 0


def test_with_no_servers_each_caller_tries_a_geometric_number_of_times():
    queue = wc.Queue([0, 10, 400], [3, 0], 1.0, patience=1.0)
    result = networks.evaluate_redials(queue, 0, within=1, retry_probability=0.5, retry_time=1)
    assert result.redials.sum() == pytest.approx(30, rel=0.005)
    assert result.overall.abandon_probability == pytest.approx(1)
    assert result.overall.asa == np.inf


def test_the_result_tells_first_calls_from_redials():
    plan = pickle.loads(pickle.dumps(networks.staff_redials(small(), TARGET, **RETRY)))
    result = plan.performance
    assert result.approximate
    assert "approximate" in repr(plan)
    assert "150.0 first calls" in repr(plan)
    np.testing.assert_allclose(result.first_calls + result.redials, result.arrivals)
    assert (result.redial_service_level < result.first_call_service_level).all()
    assert plan.to_pandas()["redials"].tolist() == result.redials.tolist()


def test_forecast_error_is_averaged_as_the_exact_engine_does():
    queue = small(forecast_error=0.2)
    exact = wc.evaluate(queue, SERVERS, within=0.5)
    ours = wc.evaluate(queue.replace(redials=wc.Redials(0, 1)), SERVERS, within=0.5)
    assert (ours.method, ours.approximate) == ("redials", True)
    for name in MEASURES:
        np.testing.assert_allclose(getattr(ours, name), getattr(exact, name), atol=1e-3)
    np.testing.assert_allclose(ours.bad_day.asa, exact.bad_day.asa, atol=1e-6)
    assert ours.error_estimate is None


def test_days_that_are_taken_to_move_together_are_noted():
    queue = wc.Queue([0, 30, 60], 2, 1.0, 1.0, forecast_error=0.1, forecast_days=[0, 30])
    result = wc.evaluate(queue.replace(redials=wc.Redials(0.5, 1)), 3, within=0.5)
    assert result.method == "redials"
    assert "days-move-together" in [note.code for note in result.notes]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"retry_probability": 50}, "bad-value"),
        ({"retry_time": 0}, "bad-value"),
        ({"queue": small(service_time=wc.Fixed(4))}, "cannot-treat"),
        ({"seed": 1}, "no-such-option"),
    ],
)
def test_bad_input(changes, code):
    with pytest.raises(wc.InputError) as caught:
        networks.evaluate_redials(**{"queue": small(), "servers": 9, "within": 1} | RETRY | changes)
    assert caught.value.note.code == code
