"""One customer's wait, and forecast error by day, in the event-list simulator."""

import math

import numpy as np
import pytest

import waitcast as wc
from support import cases
from support.sampling import MOST_ERRORS

pytestmark = pytest.mark.filterwarnings("ignore::waitcast.OvertimeWarning")

SAMPLED = {"method": "simulation", "replications": 4000, "seed": 1}


def assert_mean(wait, truth):
    assert np.all(np.abs(wait.mean() - truth) <= MOST_ERRORS * wait.mean_stderr() + 1e-3)


@pytest.mark.parametrize("observed", [False, True], ids=["unobserved", "observed"])
@pytest.mark.parametrize("start", cases.STARTS)
@pytest.mark.parametrize("variant", cases.VARIANTS)
def test_a_system_of_one_queue_waits_as_that_queue(variant, start, observed):
    case = cases.random_case("brief", variant, start, seed=6)
    queue = case.queue.replace(capacity=None) if observed else case.queue
    given = {"at": queue.edges[[-1, 1, 0]] + [0, 0.01, 0], **case.options}
    if observed:
        given |= {"ahead": 3, "displaced": 0 if variant == "finish" else 2}
    if not isinstance(given["start"], str) and queue.capacity is not None:
        given["start"] = min(given["start"], queue.capacity - 1)
    exact = wc.wait(queue, case.servers, method="exact", **given)
    sampled = wc.wait(wc.System({"only": queue}), case.servers, **SAMPLED, **given)
    assert_mean(sampled, exact.mean())
    assert_mean(sampled.actual, exact.actual.mean())


def test_an_urgent_queue_overtakes_an_observed_customer():
    """The line in front falls at the rate 4 - 1.5, and must pass below 0."""
    system = wc.System({"urgent": wc.Queue([0, 500], 1.5, 1), "other": wc.Queue([0, 500], 1, 1)})
    ahead = np.array([0, 5])
    other = wc.wait(system, 4, at=20, of="other", ahead=ahead, **SAMPLED)
    assert_mean(other, (ahead + 1) / 2.5)
    assert_mean(wc.wait(system, 4, at=20, of="urgent", ahead=ahead, **SAMPLED), (ahead + 1) / 4)
    assert [note.code for note in other.notes] == ["those-ahead"]


def test_an_observed_chat_waits_for_full_servers():
    chat = wc.Queue([0, 100], 1, 2, concurrency=3, slowdown=[1, 1.2, 1.5])
    assert_mean(wc.wait(chat, 2, at=5, ahead=3, **SAMPLED), 4 / (6 / 3))


def test_an_unobserved_wait_with_redials_is_that_of_a_first_call():
    queue = wc.Queue(
        [0, 5, 5 + 1e-6, 9], 4, 1, 0.7, redials=wc.Redials(0.9, 0.5), forecast_error=0.3
    )
    level = wc.evaluate(queue, 3, within=0, **SAMPLED).first_call_service_level[1]
    wait = wc.wait(queue, 3, at=5, **SAMPLED | {"seed": 2})
    assert wait.sf(0) == pytest.approx(1 - level, abs=0.03)
    assert wait.sf(0) > wc.wait(queue.replace(redials=None), 3, at=5).sf(0) + 0.05


@pytest.mark.parametrize("as_system", [False, True], ids=["fast path", "event list"])
def test_each_day_has_its_own_forecast_error(as_system):
    """Against a mixture of exact days, over a Gauss-Hermite rule for each day's deviate."""
    errors = np.array([0.4, 0.2])
    queue = wc.Queue([0, 2, 3], 4, 1, 3, forecast_error=errors, forecast_days=[2])
    deviates, weights = np.polynomial.hermite_e.hermegauss(9)
    spreads = np.sqrt(np.log1p(errors**2))

    def second_day_wait(own_deviates, own_weights):
        waiting = customers = 0
        for first, first_weight in zip(deviates, weights, strict=True):
            for second, second_weight in zip(own_deviates, own_weights, strict=True):
                rates = 4 * np.exp(spreads * [first, second] - spreads**2 / 2)
                day = wc.evaluate(wc.Queue([0, 2, 3], rates, 1, 3), 4, within=0, method="exact")
                customers += first_weight * second_weight * rates[1]
                waiting += first_weight * second_weight * rates[1] * day.mean_wait[1]
        return waiting / customers

    model = wc.System({"only": queue}) if as_system else queue
    result = wc.evaluate(model, 4, within=0, **SAMPLED | {"replications": 30_000})
    ninetieth = 1.2815515655446004
    for sampled, truth in (
        (result, second_day_wait(deviates, weights)),
        (result.bad_day, second_day_wait([ninetieth], [1])),
    ):
        assert math.isclose(
            sampled.mean_wait[1], truth, abs_tol=MOST_ERRORS * sampled.stderr.mean_wait[1]
        )
    waits = wc.wait(model, 4, at=[1, 2.5], **SAMPLED | {"replications": 30_000})
    instants = queue.replace(
        edges=[0, 1, 1 + 1e-6, 2, 2.5, 2.5 + 1e-6, 3], arrival_rate=4, service_time=1
    )
    probed = wc.evaluate(instants, 4, within=0, **SAMPLED | {"replications": 30_000, "seed": 2})
    assert waits.mean() == pytest.approx(probed.mean_potential_wait[[1, 4]], rel=0.07)
