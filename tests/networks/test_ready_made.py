import pickle

import numpy as np
import pytest

import waitcast as wc
from support.shared import needs_shared, reference
from waitcast import networks as networks
from waitcast.networks import Network, Transition

TIMES = [1.0, 2.5, 4.0]


def slides():
    queue = wc.Queue(np.arange(0, 21, 2), [20, 100] * 5, 1.0, patience=0.5)
    return networks.retrials(queue, 50, retry_probability=0.5, retry_time=5.0)


def exact_moments(queue, servers, times):
    chances = wc.distribution(queue.replace(shift_end="preempt"), servers, times)
    counts = np.arange(chances.shape[1])
    return chances @ counts, chances @ counts**2 - (chances @ counts) ** 2


def assert_same_model(ready, written):
    """A ready-made network against the same one written out as plain functions."""
    ours, theirs = (each.approximate(TIMES, "gaussian") for each in (ready, written))
    np.testing.assert_allclose(ours.mean, theirs.mean, atol=0.1)
    np.testing.assert_allclose(ours.covariance, theirs.covariance, atol=0.7)
    first, second = (each.simulate(TIMES, replications=600, seed=1) for each in (ready, written))
    for name in ("mean", "covariance"):
        error = np.hypot(getattr(first.stderr, name), getattr(second.stderr, name))
        assert (abs(getattr(first, name) - getattr(second, name)) <= 4.5 * error).all()
    np.testing.assert_allclose(ours.mean, first.mean, atol=1.5)


@needs_shared
def test_retrials_against_the_exact_chain():
    exact = reference("retrials.json")
    result = slides().approximate(exact["times"], "gaussian")
    np.testing.assert_allclose(result.mean, exact["mean"], atol=0.1, rtol=0)
    np.testing.assert_allclose(result.covariance, exact["covariance"], atol=1, rtol=0)
    assert abs(slides().approximate(exact["times"]).mean - exact["mean"]).max() == pytest.approx(
        1.6, abs=0.05
    )
    sampled = slides().simulate(exact["times"], replications=5000, seed=1)
    for name in ("mean", "covariance"):
        error = abs(getattr(sampled, name) - exact[name])
        assert (error <= 4.5 * getattr(sampled.stderr, name) + 1e-5).all()


@pytest.mark.filterwarnings("ignore::waitcast.networks.LingeringWarning")
@pytest.mark.parametrize("closure", ["fluid", "gaussian"])
def test_the_plain_queue_approaches_the_exact_one_with_scale(closure):
    errors, times = [], np.arange(0.5, 6.1, 0.5)
    for scale in (10, 100, 1000):
        queue = wc.Queue([0, 2, 4, 6], scale * np.array([1.6, 0.6, 1.4]), 1.0, patience=2.0)
        servers = scale * np.array([10, 12, 9]) // 10
        result = networks.many_server(queue, servers).approximate(times, closure)
        mean, variance = exact_moments(queue, servers, times)
        ratios = [result.mean[:, 0] / mean, result.variance[:, 0] / variance]
        errors.append(abs(np.array(ratios) - 1).max(axis=1))
    assert (np.diff(errors, axis=0) < 0).all()
    assert (errors[-1] < [0.002, 0.05]).all()


def test_the_gaussian_closure_stays_accurate_where_the_fluid_lingers():
    queue = wc.Queue([0, 20], 400, 1.0, patience=0.25)
    network, (mean, _) = networks.many_server(queue, 400), exact_moments(queue, 400, [20])
    with pytest.warns(networks.LingeringWarning):
        assert abs(network.approximate(20).mean[0, 0] - mean[0]) > 7
    assert network.approximate(20, "gaussian").mean[0, 0] == pytest.approx(mean[0], abs=0.7)


def test_the_simulation_of_the_plain_queue_is_exact_through_a_closing():
    queue, servers = wc.Queue([5, 6, 7, 9], [12, 0, 8], [1, 2, 0.5], patience=2.0), [8, 0, 5]
    times = [9, 5, 6, 6.5, 8]
    network = networks.many_server(queue, servers)
    result = network.simulate(times, replications=20_000, seed=2, threads=3)
    mean, variance = exact_moments(queue, servers, times)
    assert (abs(result.mean[:, 0] - mean) <= 4.5 * result.stderr.mean[:, 0]).all()
    assert (abs(result.variance[:, 0] - variance) <= 4.5 * result.stderr.variance[:, 0]).all()
    alone = network.simulate(times, replications=20_000, seed=2, threads=1)
    assert np.array_equal(result.samples, alone.samples)


def test_priorities():
    high, low = wc.Queue([0, 2, 4], [30, 55], 1.0, 4.0), wc.Queue([0, 2, 4], 25, 2.0, 3.0)

    def served(q):
        return np.minimum(q[1], np.maximum(50 - q[0], 0))

    written = [
        Transition(lambda t, q: 30 if t < 2 else 55, [1, 0]),
        Transition(25, [0, 1]),
        Transition(lambda t, q: np.minimum(q[0], 50) + np.maximum(q[0] - 50, 0) / 4, [-1, 0]),
        Transition(lambda t, q: served(q) / 2 + (q[1] - served(q)) / 3, [0, -1]),
        Transition(lambda t, q: (q[1] - served(q)) / 5, [1, -1]),
    ]
    assert_same_model(
        networks.priorities(high, low, 50, promotion_time=5, start=[10, 20]),
        Network(written, [10, 20], breaks=[2]),
    )


def test_stations():
    doctor, tests = wc.Queue([0, 4], 30, 0.5, 1.0), wc.Queue([0, 4], 4, 1.5)
    written = [
        Transition(30, [1, 0]),
        Transition(4, [0, 1]),
        Transition(
            lambda t, q: 1.2 * np.minimum(q[0], 20) + 0.2 * np.maximum(q[0] - 20, 0), [-1, 1]
        ),
        Transition(
            lambda t, q: 0.6 * np.minimum(q[0], 20) + 0.8 * np.maximum(q[0] - 20, 0), [-1, 0]
        ),
        Transition(lambda t, q: q[1] / 1.5, [1, -1]),
    ]
    ready = networks.stations(
        [doctor, tests],
        [20, None],
        after_service=[[0.1, 0.6], [1, 0]],
        after_impatience=[[0, 0.2], [0, 0]],
    )
    assert_same_model(ready, Network(written, [0, 0]))


def test_a_ready_made_network_can_be_extended():
    network = slides()
    forget = Transition(lambda t, q: 0 * q[1], [0, -1])
    extended = Network([*network.transitions, forget], network.start).approximate([3, 5])
    np.testing.assert_allclose(extended.covariance, network.approximate([3, 5]).covariance, 1e-4)


def test_a_finite_buffer_is_close_to_the_real_one():
    queue = wc.Queue([0, 5, 10], [150, 60], 1.0, capacity=120)
    network, times = networks.finite_buffer(queue, 100), [0.5, 3, 5, 10]
    mean, variance = exact_moments(queue, 100, times)
    np.testing.assert_allclose(network.approximate(times, "gaussian").mean[:, 0], mean, atol=0.2)
    sampled = network.simulate(times, seed=1)
    np.testing.assert_allclose(sampled.mean[:, 0], mean, atol=1)
    np.testing.assert_allclose(sampled.variance[:, 0], variance, rtol=0.3)
    assert "approximated by impatience" in repr(sampled)


@pytest.mark.parametrize("closure", ["fluid", "gaussian"])
@pytest.mark.parametrize(
    ("rate", "service", "patience", "servers", "mean"),
    [
        (0, 1, 1, 5, 0),
        (1e-9, 1, 1, 5, 1e-9),
        (1e9, 1e-9, None, 20_000, 1),
        (1e9, 1, 1, 20_000, 1e9),
        (5, 1, 2, 0, 10),
        (5, 1, None, 0, 500),
        (1e5, 1, 1e-6, 1000, 1000),
    ],
)
@pytest.mark.filterwarnings("ignore::waitcast.networks.LingeringWarning")
def test_extremes(closure, rate, service, patience, servers, mean):
    network = networks.many_server(wc.Queue([0, 100], rate, service, patience), servers)
    assert network.approximate(100, closure).mean[0, 0] == pytest.approx(mean, rel=2e-3, abs=1e-8)


def test_results_say_that_servers_pre_empt_and_can_be_pickled():
    result = pickle.loads(pickle.dumps(slides().approximate([1, 3], "gaussian")))
    assert "pre-empt" in repr(result)
    assert result.nodes == ("queue", "orbit")
    assert result.autocovariance.shape == (2, 2, 2, 2)


def test_plots():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    result = slides().approximate([3, 1, 2])
    assert result.plot().lines[0].get_ydata().tolist() == result.mean[[1, 2, 0], 0].tolist()
    assert slides().delay([1, 3]).plot(unit="min").get_ylabel() == "Delay (min)"
    pyplot.close("all")


ONE = wc.Queue([0, 1], 1, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: networks.stations([ONE] * 2, [1, 1], after_service=[[0, 0], [0.7, 0.6]]),
            r"after_service\[1\] is 1.3",
        ),
        (lambda: networks.stations([ONE], [1], after_impatience=[[-0.1]]), "0 or more"),
        (lambda: networks.stations([ONE] * 2, [1, 1], after_service=[0, 1]), "a row and a column"),
        (lambda: networks.stations([ONE] * 2, [1]), "1 entries for 2 queues"),
        (lambda: networks.stations(ONE, 1), "must be a list"),
        (lambda: networks.priorities(ONE, wc.Queue([0, 2], 1, 1), 1), "different edges"),
        (lambda: networks.priorities(ONE, ONE.replace(capacity=3), 1), "capacity"),
        (lambda: networks.priorities(ONE, ONE, 1, start=3), "each of: high, low"),
        (lambda: networks.finite_buffer(ONE, 1), "no capacity"),
        (lambda: networks.many_server(ONE.replace(forecast_error=0.1), 1), "forecast_error"),
        (lambda: networks.many_server(ONE.replace(patience=wc.Fixed(1)), 1), "exponential"),
        (lambda: networks.many_server(ONE, 1, start="steady"), 'Give "empty"'),
        (lambda: networks.many_server(ONE, 1).approximate(2), "within the edges, 0 to 1"),
        (
            lambda: networks.many_server(wc.Queue([0, 9], 1e9, 1), 1).simulate(9),
            "customers to simulate",
        ),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(wc.InputError, match=message):
        call()
