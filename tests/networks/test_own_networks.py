import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

import waitcast as wc
from waitcast.networks import LingeringWarning, Network, Transition, many_server

CLOSURES = ["fluid", "gaussian"]
TIMES = np.array([2.0, 0.0, 0.5, 4.0, 0.5])


def tandem():
    """Two stages with no waiting: the counts are independent and Poisson."""
    return Network(
        [
            Transition(6, [1, 0]),
            Transition(lambda t, q: 2 * q[0], [-1, 1]),
            Transition(lambda t, q: q[1], [0, -1]),
        ],
        [0, 0],
        nodes=["first", "second"],
    )


def tandem_mean(t):
    return np.stack([3 * (1 - np.exp(-2 * t)), 6 * (1 - np.exp(-t)) ** 2], axis=-1)


def tandem_autocovariance(s, t):
    if s > t:
        return tandem_autocovariance(t, s).T
    return np.diag(tandem_mean(s)) @ expm(np.array([[-2, 2], [0, -1]]) * (t - s))


@pytest.mark.parametrize("closure", CLOSURES)
def test_a_linear_network_is_exact(closure):
    result, mean = tandem().approximate(TIMES, closure), tandem_mean(TIMES)
    np.testing.assert_allclose(result.mean, mean, atol=1e-4)
    np.testing.assert_allclose(result.fluid, mean, atol=1e-5)
    np.testing.assert_allclose(result.covariance, mean[:, None] * np.eye(2), atol=1e-4)
    expected = [[tandem_autocovariance(s, t) for t in TIMES] for s in TIMES]
    np.testing.assert_allclose(result.autocovariance, expected, atol=1e-4)


def test_quantiles_and_densities_are_normal():
    result, mean = tandem().approximate([1, 3]), tandem_mean(np.array([1, 3]))
    normal = stats.norm(mean, np.sqrt(mean))
    np.testing.assert_allclose(result.quantile([0.1, 0.9])[1], normal.ppf(0.9), rtol=1e-5)
    np.testing.assert_allclose(result.density(2.5), normal.pdf(2.5), rtol=1e-5)


def test_the_simulation_has_the_same_fields_and_honest_errors():
    result, mean = tandem().simulate(TIMES, replications=4000, seed=1), tandem_mean(TIMES)
    expected = {
        "mean": mean,
        "variance": mean,
        "covariance": mean[:, None] * np.eye(2),
        "autocovariance": [[tandem_autocovariance(s, t) for t in TIMES] for s in TIMES],
    }
    for name, values in expected.items():
        assert (abs(getattr(result, name) - values) <= 4.5 * getattr(result.stderr, name)).all()
    np.testing.assert_allclose(result.stderr.mean, np.sqrt(mean / 4000), rtol=0.06)
    np.testing.assert_allclose(
        result.stderr.variance, np.sqrt((mean + 2 * mean**2) / 4000), rtol=0.15
    )
    np.testing.assert_allclose(result.density(3), stats.poisson(mean).pmf(3), atol=0.03)
    assert result.quantile(0.5)[3].tolist() == [3, 6]
    assert not result.approximate
    assert not result.caveats


def test_a_smooth_rate_is_followed():
    arrive = Transition(lambda t, q: 20 + 20 * math.sin(3 * t), [1])
    network = Network([arrive, Transition(lambda t, q: q[0], [-1])], [0])
    t = np.array([1.0, 2.0, 3.0])
    mean = 20 * (1 - np.exp(-t)) + 2 * (np.sin(3 * t) - 3 * np.cos(3 * t) + 3 * np.exp(-t))
    np.testing.assert_allclose(network.approximate(t).mean[:, 0], mean, rtol=1e-6)
    sampled = network.simulate(t, replications=3000, seed=1)
    assert (abs(sampled.mean[:, 0] - mean) < 4.5 * sampled.stderr.mean[:, 0]).all()
    assert "held" in repr(sampled)


def test_a_short_burst_at_listed_breaks_is_not_missed():
    burst = Transition(lambda t, q: 1e6 if 700 < t <= 700.001 else 0, [1])
    network = Network([burst], [0], breaks=[700, 700.001])
    assert network.approximate(1000).mean[0, 0] == pytest.approx(1000)
    assert network.simulate(1000, replications=50, seed=1).mean[0, 0] == pytest.approx(1000, abs=20)


def test_a_correction_moves_the_diffusions_mean_and_not_the_fluid():
    network = Network(
        [Transition(100, [1], correction=10), Transition(lambda t, q: q[0], [-1])], [100]
    )
    result, expected = network.approximate(1), 110 - 10 / math.e
    assert result.fluid[0, 0] == pytest.approx(100)
    assert result.mean[0, 0] == pytest.approx(expected)
    assert network.approximate(1, "gaussian").mean[0, 0] == pytest.approx(expected, rel=1e-5)
    assert network.simulate(1, seed=1).mean[0, 0] == pytest.approx(expected, abs=1.2)


@pytest.mark.parametrize(
    "serve",
    [
        lambda t, q: min(q[0], 4),
        lambda t, q: np.minimum(q.sum(), 4),
        lambda t, q: q[0] * np.minimum(1, 4 / (q.sum() + 1e-12)),
        lambda t, q: np.minimum(q, 4),
    ],
)
def test_a_rate_need_not_be_written_for_arrays(serve):
    ours = Network([Transition(5, [1]), Transition(serve, [-1])], [3]).approximate(1, "gaussian")
    ready = many_server(wc.Queue([0, 1], 5, 1), 4, start=3).approximate(1, "gaussian")
    np.testing.assert_allclose(ours.mean, ready.mean, atol=0.01)
    np.testing.assert_allclose(ours.variance, ready.variance, atol=0.02)


def test_no_rate_sees_a_negative_count():
    network = Network([Transition(1, [1]), Transition(lambda t, q: np.sqrt(q[0]), [-1])], [0])
    assert 0.3 < network.approximate(1, "gaussian").mean[0, 0] < 1


def test_a_rate_may_be_negative_where_the_network_never_goes():
    machines = [Transition(lambda t, q: 5 - q[0], [1]), Transition(lambda t, q: q[0] / 4, [-1])]
    result = Network(machines, [0]).approximate(30, "gaussian")
    assert (result.mean[0, 0], result.variance[0, 0]) == pytest.approx((4, 0.8), rel=1e-4)


def test_the_fluid_closure_warns_at_a_kink_of_the_users_own():
    def network(rate):
        serve = Transition(lambda t, q: np.minimum(q[0], 100), [-1])
        return Network([Transition(rate, [1]), serve], [0])

    with pytest.warns(LingeringWarning, match='closure="gaussian"'):
        assert "lingers" in repr(network(98).approximate(10))
    assert not network(70).approximate(10).caveats
    assert not network(160).approximate(10).caveats


def test_stiff_networks_can_be_solved_on_many_threads():
    def mean(rate):
        leave = Transition(lambda t, q: 1e6 * q[0], [-1])
        return Network([Transition(rate, [1]), leave], [0]).approximate(5).mean[0, 0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(mean, 1e6 * np.arange(1, 5))) == pytest.approx([1, 2, 3, 4])


def test_results_show_and_convert():
    result = tandem().simulate([1, 2], replications=10, seed=1)
    assert "±" in result._repr_html_()
    assert result.to_pandas()["second_mean"].tolist() == result.mean[:, 1].tolist()
    assert "fluid, approximate" in repr(tandem().approximate(np.arange(50)))


@pytest.mark.parametrize(
    ("transition", "message"),
    [
        (Transition(-1, [1]), r"rate of transitions\[0\] is -1"),
        (
            Transition(1, [1, 0], "come"),
            r"transitions\[0\] \(come\) has 2 entries, but start has 1",
        ),
        (Transition(1, [0.5]), "whole numbers"),
        (Transition(lambda q: 1, [1]), "must take the time and the state"),
        (Transition(lambda t, q: 1 - t, [1]), "cannot be negative"),
        (Transition(lambda t, q: math.nan, [1]), "must be finite"),
        (Transition(lambda t, q: None, [1]), "must give one number"),
        (Transition(lambda t, q: [1, 2], [1]), "must give one number"),
        (Transition(10, [-1]), "below zero"),
        ((1, [1]), r"Transition\(rate, jump\)"),
    ],
)
@pytest.mark.parametrize("way", [*CLOSURES, "simulation"])
def test_a_bad_transition_is_named(transition, message, way):
    def run():
        network = Network([transition], [2])
        return network.simulate(3, seed=1) if way == "simulation" else network.approximate(3, way)

    with pytest.raises(wc.InputError, match=message):
        run()


def test_equations_that_cannot_be_followed_end_in_an_error():
    with pytest.raises(wc.InputError, match="cannot be followed past time 1"):
        Network([Transition(lambda t, q: q[0] ** 2, [1])], [1]).approximate(2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tandem().approximate([1, -1]), r"times\[1\] is -1"),
        (lambda: tandem().approximate([]), "flat list"),
        (lambda: tandem().approximate(1, "normal"), "closure"),
        (lambda: tandem().approximate(1).quantile(90), "0.9 for 90%"),
        (lambda: tandem().simulate(range(1000), replications=10**6), "800 MB"),
        (lambda: Network([], [0]), "at least one"),
        (lambda: Network([Transition(1, [1])], [0], nodes=["a", "b"]), "1 different names"),
        (lambda: Network([Transition(1, [1])], [0.5]).simulate(1), "whole numbers"),
        (lambda: Network([Transition(1e12, [1])], [0]).simulate(1), "too many events"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(wc.InputError, match=message):
        call()


def test_results_pickle_though_the_rates_are_lambdas():
    transitions = [Transition(3.0, [1]), Transition(lambda t, x: x[0], [-1])]
    network = Network(transitions, [0])
    for result in (network.approximate([1, 2]), network.simulate([1, 2], replications=9, seed=1)):
        back = pickle.loads(pickle.dumps(result))
        for name in ("mean", "fluid", "autocovariance"):
            np.testing.assert_array_equal(getattr(back, name), getattr(result, name))
    large = pickle.loads(pickle.dumps(network.approximate(np.linspace(0, 1, 1001))))
    with pytest.raises(wc.InputError, match="before pickling"):
        _ = large.autocovariance
