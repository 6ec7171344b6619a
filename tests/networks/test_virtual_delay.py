import math
import pickle

import numpy as np
import pytest
from scipy import stats

import waitcast as wc
from waitcast import networks as networks

pytestmark = pytest.mark.filterwarnings("ignore::waitcast.networks.LingeringWarning")
CLOSURES = ["fluid", "gaussian"]


def model(scale, patience=2.0):
    rates = scale * np.array([1.8, 1.5, 0.6])
    queue = wc.Queue([0, 2, 3, 6], rates, [1, 0.8, 1], patience, shift_end="preempt")
    return queue, scale * np.array([10, 8, 11]) // 10


def test_the_slides_formula_across_a_change_of_speed():
    queue = wc.Queue([0, 1, 9], 0, [1.0, 0.5], shift_end="preempt")
    wait = wc.wait(queue, 100, at=0.5, ahead=250, method="diffusion")
    normal = stats.norm(0.5 + 200 / 200, math.sqrt(250) / 200)
    assert wait.approximate
    assert (wait.mean(), wait.var()) == pytest.approx((normal.mean(), normal.var()), rel=1e-5)
    assert wait.ppf(0.9) == pytest.approx(normal.ppf(0.9))
    assert wait.sf(1.6) == pytest.approx(normal.sf(1.6))


@pytest.mark.parametrize("patience", [None, 2.0])
@pytest.mark.parametrize("closure", CLOSURES)
def test_the_wait_approaches_the_exact_one_with_scale(closure, patience):
    errors = []
    for scale in (10, 100, 1000):
        given = {"at": [1.75, 2.9]}  # Each wait crosses a change, and ends well after it.
        exact = wc.wait(*model(scale, patience), **given)
        ours = wc.wait(*model(scale, patience), **given, method="diffusion", closure=closure)
        pairs = [
            (ours.mean(), exact.mean()),
            (ours.std(), exact.std()),
            (ours.actual.ppf(0.7), exact.actual.ppf(0.7)),
            (1 - ours.abandon_probability, 1 - exact.abandon_probability),
        ]
        errors.append(max(abs(a / b - 1).max() for a, b in pairs))
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 0.03


@pytest.mark.parametrize("start", ["empty", "steady", "periodic", 130])
def test_the_gaussian_closure_gives_the_chance_of_waiting_near_the_staffing_level(start):
    queue = wc.Queue([0, 3, 6], [100, 95], 1.0, patience=1.5, shift_end="preempt")
    given = {"servers": [102, 99], "at": [0.3, 2.97, 5.99], "start": start}
    exact = wc.wait(queue, **given)
    ours = wc.wait(queue, **given, method="diffusion", closure="gaussian")
    np.testing.assert_allclose(ours.sf([[0], [0.1]]), exact.sf([[0], [0.1]]), atol=0.03)


@pytest.mark.parametrize("closure", CLOSURES)
def test_a_wait_through_a_closing_ends_when_the_staff_return(closure):
    queue = wc.Queue([0, 2, 5], 10, 1.0)
    wait = wc.wait(queue, [0, 200], at=0.5, method="diffusion", closure=closure)
    assert (wait.mean(), wait.std(), wait.median()) == pytest.approx((1.5, 0, 1.5), abs=1e-6)
    assert "pre-empt" in repr(pickle.loads(pickle.dumps(wait)))


@pytest.mark.parametrize("closure", CLOSURES)
def test_with_no_servers_only_patience_ends_the_wait(closure):
    wait = wc.wait(wc.Queue([0, 2], 10, 1.0, 3.0), 0, at=1, method="diffusion", closure=closure)
    assert wait.mean() == wait.ppf(0.5) == math.inf
    assert (wait.actual.mean(), wait.actual.median()) == pytest.approx((3, 3 * math.log(2)))


def test_the_simulated_delay_is_exact():
    queue, servers = model(10)
    times = [0, 1.5, 1.95, 2.9, 6]
    exact = wc.wait(queue, servers, at=times)
    ours = networks.many_server(queue, servers).simulate_delay(times, replications=20_000, seed=1)
    assert (abs(ours.mean - exact.mean()) <= 4.5 * ours.stderr.mean).all()
    assert (abs(ours.variance - exact.var()) <= 4.5 * ours.stderr.variance).all()
    np.testing.assert_allclose(ours.sf(0.3), exact.sf(0.3), atol=0.015)


def test_the_delay_with_retrials_agrees_with_its_simulation():
    queue = wc.Queue([0, 2, 4, 6, 8], [200, 1000] * 2, 1.0, patience=0.5)
    network = networks.retrials(queue, 500, retry_probability=0.5, retry_time=5.0)
    truth = network.simulate_delay([4, 7, 8], replications=2000, seed=1)
    for ours in (network.delay([4, 7, 8], closure) for closure in CLOSURES):
        np.testing.assert_allclose(ours.mean, truth.mean, rtol=0.01)
        np.testing.assert_allclose(ours.fluid, truth.mean, rtol=0.01)
        np.testing.assert_allclose(ours.variance, truth.variance, rtol=0.12)
        np.testing.assert_allclose(ours.quantile([0.1, 0.9]), truth.quantile([0.1, 0.9]), rtol=0.02)
        np.testing.assert_allclose(ours.density(0.36), truth.density(0.36), atol=1.5)


@pytest.mark.parametrize(
    "changes", [{"capacity": 50}, {"preempted_patience": 9}, {"redials": wc.Redials(0.5, 1)}]
)
def test_what_it_cannot_treat_is_refused(changes):
    with pytest.raises(wc.InputError) as caught:
        wc.wait(model(10)[0].replace(**changes), 5, at=1, method="diffusion")
    assert caught.value.note.code == "cannot-treat"
