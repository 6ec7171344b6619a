"""Averages over an uncertain volume, against adaptive quadrature of known volumes."""

import numpy as np
import pytest
from scipy import integrate, stats

import waitcast as wc
from support.cases import RULES
from support.guarantees import assert_guarantees


def small(rule="finish", error=0.15, patience=2.0):
    return wc.Queue([0, 3, 5, 9], [6, 12, 4], 1.0, patience, rule, forecast_error=error)


SERVERS = [7, 11, 5]


def volume(queue):
    sigma = np.sqrt(np.log1p(queue.forecast_error**2))
    return stats.lognorm(sigma, scale=np.exp(-(sigma**2) / 2))


def known(queue, factor):
    return queue.replace(arrival_rate=factor * queue.arrival_rate, forecast_error=0)


def mean(queue, function):
    law = volume(queue)
    assert (law.mean(), law.std()) == pytest.approx((1, queue.forecast_error))
    return integrate.quad_vec(
        lambda factor: law.pdf(factor) * function(factor, known(queue, factor)),
        *law.ppf([1e-10, 1 - 1e-10]),
        epsabs=1e-8,
    )[0]


@pytest.mark.parametrize(
    ("queue", "servers"),
    [
        *((small(rule), SERVERS) for rule in RULES),
        (small(error=0.5), SERVERS),
        (wc.Queue([0, 10, 20], [300, 350], 1.0, forecast_error=0.07), [320, 365]),
    ],
)
def test_customers_count_by_arrivals_and_time_by_days(queue, servers):
    def totals(factor, day):
        r = wc.evaluate(day, servers, within=0.2)
        answered = 1 - r.abandon_probability
        shares = [r.service_level, r.mean_wait, answered, answered * r.asa]
        return np.array([*(factor * np.array(shares)), r.occupancy, r.overtime])

    in_time, wait, answered, answered_wait, occupancy, overtime = mean(queue, totals)
    result = wc.evaluate(queue, servers, within=0.2)
    np.testing.assert_allclose(
        [result.service_level, result.mean_wait, result.asa, result.occupancy, result.overtime],
        [in_time, wait, answered_wait / answered, occupancy, overtime],
        atol=1e-6,
    )


def test_the_bad_day_has_the_ninetieth_percentile_of_volume():
    queue = small()
    bad_day = wc.evaluate(known(queue, volume(queue).ppf(0.9)), SERVERS, within=0.2)
    result = wc.evaluate(queue, SERVERS, within=0.2)
    np.testing.assert_allclose(result.bad_day.service_level, bad_day.service_level, atol=1e-9)
    assert bad_day.bad_day is None


def test_the_queue_that_a_customer_meets_leans_to_busy_days():
    queue = small()
    empty, late = mean(
        queue,
        lambda factor, day: np.array(
            [wc.distribution(day, SERVERS, 4)[:8].sum(), factor * wc.wait(day, SERVERS, at=4).sf(1)]
        ),
    )
    assert wc.distribution(queue, SERVERS, 4)[:8].sum() == pytest.approx(empty, abs=1e-6)
    assert wc.wait(queue, SERVERS, at=4).sf(1) == pytest.approx(late, abs=1e-6)


def test_an_observed_wait_does_not_depend_on_the_volume():
    waits = [wc.wait(small(error=error), SERVERS, at=4, ahead=6).mean() for error in (0, 0.3)]
    assert waits[0] == waits[1]


@pytest.mark.parametrize("start", ["empty", "steady", "periodic"])
@pytest.mark.parametrize(
    "targets",
    [
        [wc.ServiceLevel(0.8, 0.2)],
        [wc.ServiceLevel(0.8, 0.2, chance=0.9)],
        [wc.Asa(0.1), wc.Abandonment(0.1, chance=0.99)],
        [wc.ServiceLevel(0.8, 0.2, over="horizon", chance=0.8), wc.ServiceLevel(0.6, 0.2)],
    ],
)
def test_both_guarantees(targets, start):
    queue = small()
    assert_guarantees(wc.staff(queue, *targets, start=start), queue, targets, start=start)


def test_a_patient_queue_has_no_regime_at_every_volume():
    with pytest.raises(wc.NoRegimeError, match='start="empty"'):
        wc.evaluate(small(patience=None), 30, within=0.2, start="periodic")


def test_erlang_plans_ignore_the_error_and_their_judge_does_not():
    queue, target = small(), wc.ServiceLevel(0.8, 0.2)
    plan = wc.staff(queue, target, method="erlang-c")
    certain = wc.staff(known(queue, 1), target, method="erlang-c")
    assert (plan.servers == certain.servers).all()
    assert plan.performance.overall.service_level < certain.performance.overall.service_level
    with pytest.raises(wc.InputError, match="forecast error"):
        wc.evaluate(queue, SERVERS, within=0.2, method="erlang-c")


def test_a_function_of_the_wait_is_averaged_like_the_wait():
    result = wc.evaluate(small(), SERVERS, within=0.2, function=lambda w: w, function_of="actual")
    np.testing.assert_allclose(result.function_mean, result.mean_wait, atol=1e-6)
    np.testing.assert_allclose(result.bad_day.function_mean, result.bad_day.mean_wait, atol=1e-7)
