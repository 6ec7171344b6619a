"""Forecast error that each day draws afresh, against product rules over known volumes."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

import waitcast as wc
from support.cases import RULES
from support.compare import MEASURES, assert_close
from support.guarantees import assert_guarantees

ACCURACY = 1e-6
SERVERS = [6, 8, 4, 7]
DEVIATES, WEIGHTS = np.polynomial.hermite_e.hermegauss(12)
WEIGHTS = WEIGHTS / WEIGHTS.sum()


def two_days(rule="finish", patience=2.0):
    """The second day is short, so that it depends much on the first."""
    options = {"forecast_error": [0.15, 0.08], "forecast_days": [4]}
    return wc.Queue([0, 2, 4, 4.5, 6], [5, 7, 4, 5], 1.0, patience, rule, **options)


def known(queue, deviates):
    sigma = np.sqrt(np.log1p(np.array([0.15, 0.08]) ** 2))
    factors = np.repeat(np.exp(sigma * deviates - sigma**2 / 2), 2)
    rates = queue.arrival_rate * factors
    return factors, queue.replace(arrival_rate=rates, forecast_error=0, forecast_days=())


def mean(queue, function, second_day=None):
    usual = list(zip(DEVIATES, WEIGHTS, strict=True))
    pairs = product(usual, usual if second_day is None else [(second_day, 1)])
    return sum(u * v * function(*known(queue, np.array([x, y]))) for (x, u), (y, v) in pairs)


def figures(result, factors=1.0):
    customers = factors * np.array([result.service_level, result.mean_wait])
    after = np.full(4, result.work_left)
    times = result.occupancy, result.mean_queue, result.overtime, result.interrupted_abandonments
    return np.array([*customers, *times, after])


@pytest.mark.parametrize("patience", [2.0, 1.0, None])
@pytest.mark.parametrize("rule", RULES)
def test_the_average_and_the_bad_day(rule, patience):
    queue = two_days(rule, patience)
    result = wc.evaluate(queue, SERVERS, within=0.3)
    usual = mean(queue, lambda f, day: figures(wc.evaluate(day, SERVERS, within=0.3), f))
    assert_close(figures(result), usual, accuracy=ACCURACY)

    busy = stats.norm.ppf(0.9)
    bad = mean(queue, lambda _, day: figures(wc.evaluate(day, SERVERS, within=0.3)), busy)
    assert_close(figures(result.bad_day)[:, 2:], bad[:, 2:], accuracy=ACCURACY)


def test_a_wait_the_distribution_and_a_function():
    queue = two_days()
    empty, late = mean(
        queue,
        lambda factors, day: np.array(
            [
                wc.distribution(day, SERVERS, 4.4)[:5].sum(),
                factors[2] * wc.wait(day, SERVERS, at=4.4).sf(0.5),
            ]
        ),
    )
    assert wc.distribution(queue, SERVERS, 4.4)[:5].sum() == pytest.approx(empty, abs=ACCURACY)
    assert wc.wait(queue, SERVERS, at=4.4).sf(0.5) == pytest.approx(late, abs=ACCURACY)
    result = wc.evaluate(queue, SERVERS, within=0, function=lambda w: w, function_of="actual")
    assert_close(result.function_mean, result.mean_wait, accuracy=ACCURACY)


@pytest.mark.parametrize("patience", [0.4, None])
def test_a_periodic_day_is_where_a_long_run_of_days_ends(patience):
    def days(count):
        edges, rates = 8.0 * np.arange(2 * count + 1), [4, 2] * count
        return wc.Queue(edges, rates, 1.0, patience, forecast_error=0.1, forecast_days=edges[::2])

    periodic = wc.evaluate(days(1), [5, 4], within=0.3, start="periodic")
    long_run = wc.evaluate(days(25), [5, 4] * 25, within=0.3)
    for name in MEASURES:
        assert_close(getattr(periodic, name), getattr(long_run, name)[-4:-2], accuracy=ACCURACY)


def test_the_mean_load_decides_whether_a_patient_queue_has_a_regime():
    queue = wc.Queue([0, 5, 10], 4.0, 1.0, forecast_error=0.1, forecast_days=[5])
    with pytest.raises(wc.NoRegimeError) as refusal:
        wc.evaluate(queue, 4, within=0, start="periodic")
    assert refusal.value.note.code == "no-periodic-start"


@pytest.mark.parametrize(
    ("servers", "within", "start"),
    [
        ([66, 70, 44, 20, 64, 72, 50, 30], 0.1, 0),
        ([62, 64, 40, 20, 64, 400, 50, 30], 3.0, 700),
    ],
)
def test_a_deep_backlog_loses_nothing_on_the_lattice(servers, within, start):
    """A capacity that is never reached keeps every state apart."""
    rates = [60, 65, 40, 15] * 2
    queue = wc.Queue(6.0 * np.arange(9), rates, 1.0, forecast_error=0.1, forecast_days=[24])
    ours, expected = (
        wc.evaluate(each, servers, within=within, start=start)
        for each in (queue, queue.replace(capacity=10**6))
    )
    for name in (*MEASURES, "work_left"):
        assert_close(getattr(ours, name), getattr(expected, name), name, accuracy=ACCURACY)


@pytest.mark.parametrize("start", ["empty", "periodic"])
@pytest.mark.parametrize("patience", [2.0, None])
@pytest.mark.parametrize(
    "targets",
    [
        [wc.ServiceLevel(0.8, 0.2)],
        [wc.ServiceLevel(0.8, 0.2, chance=0.9), wc.Asa(0.1)],
        [wc.ServiceLevel(0.9, 0.2, over="horizon", days=[4]), wc.ServiceLevel(0.6, 0.2)],
    ],
)
def test_both_guarantees(targets, patience, start):
    queue = two_days(patience=patience)
    plan = wc.staff(queue, *targets, start=start, smooth=False)
    assert_guarantees(plan, queue, targets, start=start)
