"""G-CASE and the fluid model solve the paper's equations, and near the exact answer at scale."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import waitcast as wc
from support.compare import COUNTS, MEASURES, assert_close

APPROXIMATE = ("g-case", "fluid")
SERVERS = np.array([10, 14, 9, 12])


def swinging(scale=1, patience=2.0):
    rates = scale * np.array([18.0, 12.0, 13.0, 5.0])
    return wc.Queue([0, 2, 3, 4.5, 6], rates, [1, 0.8, 1, 1], patience, "preempt")


def gaussian_levels(queue, servers, times, laps):
    """Equations 13 and 22 by a general solver: the mean and variance at each interval's times."""

    def slope(_, level, arrival, service, abandon, n):
        x, variance = level
        departures = service * min(x, n) + abandon * max(x - n, 0)
        damping = abandon if x > n else service
        return [arrival - departures, arrival + departures - 2 * damping * variance]

    level, found = [0.0, 0.0], []
    for k in list(range(queue.intervals)) * laps:
        rates = queue.arrival_rate[k], 1 / queue.service_time[k], 1 / queue.patience, servers[k]
        solution = integrate.solve_ivp(
            slope, queue.edges[k : k + 2], level, args=rates, dense_output=True, rtol=1e-9
        )
        found.append(solution.sol(times[k]))
        level = solution.y[:, -1]
    return found[-queue.intervals :]


@pytest.mark.parametrize(("start", "laps"), [("empty", 1), ("periodic", 6)])
def test_g_case_estimates_equation_19(start, laps):
    queue = swinging()
    grids = [
        first + length * (np.arange(points) + 0.5) / points
        for first, length, points in zip(queue.edges, queue.lengths, [40, 25, 30, 30], strict=False)
    ]
    result = wc.evaluate(
        queue, SERVERS, within=0.3, start=start, method="g-case", replications=20_000, seed=1
    )
    ahead = np.arange(50)[:, None]
    for k, (mean, variance) in enumerate(gaussian_levels(queue, SERVERS, grids, laps)):
        cuts = SERVERS[k] + np.arange(51)[:, None] - 0.5
        chances = np.diff(stats.norm.cdf(cuts, mean, np.sqrt(variance)), axis=0)
        wait = wc.wait(queue, SERVERS, at=grids[k], ahead=ahead, start=start)
        for name, values in [("tail_probability", wait.sf(0.3)), ("mean_wait", wait.actual.mean())]:
            expected = (chances * values).sum(axis=0).mean()
            assert abs(getattr(result, name)[k] - expected) < 4.5 * getattr(result.stderr, name)[k]


def test_g_case_on_the_papers_first_table():
    queue = wc.Queue.from_function(
        lambda t: 1000 * (1 + 0.2 * np.cos(t)), 8, 0.05, service_time=1.0, patience=2.0
    )
    paired, single = (
        wc.evaluate(queue, 1000, within=0.1, method="g-case", seed=1, antithetic=antithetic)
        for antithetic in (True, False)
    )
    error = paired.stderr.overall.mean_wait
    assert abs(paired.overall.mean_wait - 0.04435) < 4.5 * error + 2e-5  # computed independently
    assert error < single.stderr.overall.mean_wait / 4


@pytest.mark.parametrize("start", ["empty", "steady", "periodic", "observed"])
@pytest.mark.parametrize("patience", [None, 2.0])
@pytest.mark.parametrize(("method", "scale"), [("g-case", 20), ("fluid", 1000)])
def test_a_large_system_is_close_to_the_exact_answer(method, scale, start, patience):
    queue, servers = swinging(scale, patience), scale * SERVERS
    if patience is None and start in ("steady", "periodic"):
        servers[0] *= 2
    options = {"within": 0.2, "start": 12 * scale if start == "observed" else start}
    options |= {"function": lambda w: w > 0.1, "function_of": "actual"}
    exact = wc.evaluate(queue, servers, **options)
    sampling = {"seed": 1} if method == "g-case" else {}
    result = wc.evaluate(queue, servers, method=method, **options, **sampling)
    for name in (*MEASURES, "function_mean"):
        ours, expected = getattr(result.overall, name), getattr(exact.overall, name)
        unit = servers.min() if name in COUNTS else 1  # Counts converge on the scale of the system.
        assert_close(ours, expected, name, scale=unit, accuracy=0.02)


def test_fluid_in_steady_overload():
    # Whitt, "Fluid Models for Multiserver Queues with Abandonments": the excess abandons.
    queue = wc.Queue([0, 5], 15.0, 1.0, patience=2.0)
    wait = 2 * math.log(1.5)
    result = wc.evaluate(
        queue,
        10,
        within=1,
        start="steady",
        method="fluid",
        function=np.square,
        function_of="actual",
    ).overall
    assert_close([result.abandon_probability, result.service_level], [1 / 3, 2 / 3])
    assert_close([result.mean_potential_wait, result.asa, result.mean_queue], [wait, wait, 10])
    assert_close(result.function_mean, 8 - (8 + 4 * wait) * math.exp(-wait / 2))


def test_fluid_through_a_rise_in_staffing():
    # With no server until time 1, the arrival at t < 1/2 starts then; a later one at 2t.
    queue = wc.Queue([0, 1, 9], [8.0, 0.0], 1.0)
    result = wc.evaluate(queue, [0, 4], within=0.75, method="fluid", function=lambda w: w < 0.6)
    assert_close(result.mean_wait[0], 0.75)
    assert_close([result.tail_probability[0], result.function_mean[0]], [0.5, 0.2])
    assert_close(result.mean_queue, [4, 0.25])


def test_nobody_waits_in_a_fluid_that_only_just_fills_the_servers():
    queue = wc.Queue(np.arange(100), 10 / 0.3, 0.3, patience=2.0)
    result = wc.evaluate(queue, 10, within=0, method="fluid")
    assert not result.delay_probability.any()
    assert_close(result.occupancy[-1], 1)


def test_a_critically_loaded_variance_is_damped():
    queue = wc.Queue([0, 1000, 2000], 100.0, 1.0, patience=1.0)
    result = wc.evaluate(queue, 100, within=0, start=100, method="g-case", seed=1)
    expected = 10 / math.sqrt(2 * math.pi)
    assert abs(result.mean_queue[1] - expected) < 4.5 * result.stderr.mean_queue[1]


@pytest.mark.parametrize("method", APPROXIMATE)
def test_they_say_that_they_approximate(method):
    result = wc.evaluate(swinging(), SERVERS, within=0.2, method=method)
    assert result.approximate
    assert "approximate" in repr(result)
    assert ("sampling error only" in repr(result)) == (method == "g-case")


@pytest.mark.parametrize("method", APPROXIMATE)
@pytest.mark.parametrize(
    ("changes", "servers", "options", "message"),
    [
        ({"capacity": 30}, 10, {}, "capacity"),
        ({"shift_end": "finish"}, SERVERS, {}, "leave at time 3"),
        ({"shift_end": "handoff"}, SERVERS, {}, "leave at time 3"),
        ({"preempted_patience": 5.0}, SERVERS, {}, "leave at time 3"),
        ({"shift_end": "finish"}, [1, 2, 3, 4], {"start": "periodic"}, "leave at time 0"),
        ({"shift_end": "finish"}, 10, {"leaving": [0, 4, 0, 0]}, "leave at time 2"),
        ({"patience": None}, 10, {"start": "steady"}, "no steady state"),
        ({"patience": None}, 10, {"start": "periodic"}, "no periodic regime"),
    ],
)
def test_refusals(method, changes, servers, options, message):
    with pytest.raises(wc.InputError, match=message):
        wc.evaluate(swinging().replace(**changes), servers, within=0, method=method, **options)


@pytest.mark.parametrize("rule", ["finish", "handoff"])
def test_the_rule_does_not_matter_while_staffing_only_rises(rule):
    results = [
        wc.evaluate(queue, [9, 10, 12, 12], within=0.2, method="g-case", seed=1).to_pandas()
        for queue in (swinging(), swinging().replace(shift_end=rule))
    ]
    assert_close(*results)
