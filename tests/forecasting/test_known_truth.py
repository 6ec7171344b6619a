"""The estimators, on data whose parameters are known."""

import datetime
import math

import numpy as np
import pytest

import waitcast as wc
from waitcast.forecasting.forecast_error import forecast_errors
from waitcast.forecasting.handle_times import typical_handle_times
from waitcast.forecasting.history import History
from waitcast.forecasting.shape import recent_level, typical_calls
from waitcast.model.calendar import Calendar

ALL_DAY = [(0, math.inf)]


def warned(fit):
    return {note.code for note in fit.notes if note.kind == "warning"}


def history(calls, work=None):
    days, slots = calls.shape
    work = calls * 200.0 if work is None else work
    is_open = np.ones(calls.shape, bool)
    clocks = np.arange(slots) * 1800
    return History(Calendar.DATES, 1800, np.arange(days), clocks, is_open, calls * 1.0, calls, work)


def test_a_log_gives_back_its_parameters(simulated_log):
    fit = wc.fit(simulated_log([ALL_DAY] * 5))
    assert fit.weekday == tuple(np.repeat(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"], 8))
    assert fit.time[:2] == ("08:00", "08:30")
    assert fit.calls.mean() == pytest.approx(36, rel=0.03)
    assert fit.mean_aht == pytest.approx(240, rel=0.03)
    assert fit.aht_cv == pytest.approx(1, abs=0.04)
    assert fit.patience == pytest.approx(300, rel=0.07)
    # Nobody is seen before their first call, so only the day's first row may fall short.
    assert (fit.agents.reshape(7, 8)[:, 1:] == 5).all()
    assert warned(fit) <= {"error-within-days"}


def test_idle_agents_count_where_nobody_waits(simulated_log):
    fit = wc.fit(simulated_log([ALL_DAY] * 10, days=14))
    assert (fit.agents.reshape(7, 8)[:, 1:-1] == 10).all()


def test_agents_who_take_turns_count_once(simulated_log):
    turns = [[(t, t + 900) for t in range(first, 20_000, 1800)] for first in (0, 900)]
    fit = wc.fit(simulated_log([ALL_DAY] * 3 + turns, days=21))
    assert np.median(fit.agents) == 4
    assert np.median(fit.agents_named) == 5


@pytest.mark.parametrize(
    ("mean", "weeks", "day_cv", "own_cv"),
    [(200, 8, 0.07, 0), (200, 8, 0.06, 0.08), (3, 2, 0, 0), (20, 3, 0.1, 0), (500, 30, 0, 0)],
)
def test_forecast_error_is_that_of_a_new_date(mean, weeks, day_cv, own_cv):
    random = np.random.default_rng(3)
    estimated, real = [], []
    for _ in range(150):
        shape = (7 * weeks + 7, 24)
        rates = mean * (
            1 + random.normal(0, day_cv, (shape[0], 1)) + random.normal(0, own_cv, shape)
        )
        past = history(random.poisson(rates[:-7]))
        typical = typical_calls(past)
        estimated.append(forecast_errors(past, typical).interval)
        forecast = typical[past.weekdays[:7]] * recent_level(past, past.calls)
        real.append(np.mean((rates[-7:] - forecast) ** 2) / mean**2)
    assert np.mean(estimated) == pytest.approx(np.mean(real), rel=0.1)


def test_a_wandering_volume_is_followed_and_its_error_is_known():
    random = np.random.default_rng(9)
    estimated, real, unscaled = [], [], []
    for _ in range(300):
        rates = 300 * np.exp(random.normal(0, 0.01, 217).cumsum() + random.normal(0, 0.04, 217))
        past = history(random.poisson(rates[:-7, None], (210, 12)))
        typical = typical_calls(past)
        estimated.append(forecast_errors(past, typical).interval)
        means = typical[past.weekdays[:7]]
        for misses, level in ((real, recent_level(past, past.calls)), (unscaled, 1)):
            misses.append(np.mean((rates[-7:, None] / (level * means) - 1) ** 2))
    assert np.mean(real) < 0.5 * np.mean(unscaled)
    assert np.mean(estimated) == pytest.approx(np.mean(real), rel=0.15)


@pytest.mark.parametrize("tails", ["lognormal", "heavy", "holidays"])
def test_a_large_queue_delivers_what_the_fitted_error_promises(tails):
    """The standard deviation of the last two would promise 2 to 6 points too little."""
    random, days = np.random.default_rng(10), 4000
    factors = {
        "lognormal": random.lognormal(0, 0.07, days),
        "heavy": np.exp(0.045 * random.standard_t(3, days)).clip(0.4, 2),
        "holidays": random.lognormal(0, 0.05, days) * np.where(random.random(days) < 0.03, 0.5, 1),
    }[tails]
    past = history(random.poisson(1200 * factors[:, None], (days, 4)))
    error = forecast_errors(past, typical_calls(past)).interval ** 0.5

    def queue(factor, error=0):
        return wc.Queue([0, 1800], factor * 1200 / 1800, 240, 300, forecast_error=error)

    plan = wc.staff(queue(factors.mean(), error), wc.ServiceLevel(0.8, 20), start="steady")
    grid = np.linspace(0.7, 1.6, 46)
    curve = [wc.evaluate(queue(f), plan.servers, within=20, start="steady") for f in grid]
    levels = np.interp(factors, grid, [each.overall.service_level for each in curve])
    promised = plan.performance.overall.service_level
    assert np.average(levels, weights=factors) == pytest.approx(promised, abs=0.015)


def test_a_long_log_is_checked_against_its_last_weeks(simulated_log):
    assert "last four weeks have" in wc.fit(simulated_log([ALL_DAY] * 5, days=29)).findings[-1]


def test_noise_within_the_day_is_no_error_of_its_total():
    random = np.random.default_rng(4)
    past = history(random.poisson(200 * random.gamma(100, 0.01, (700, 48))))
    errors = forecast_errors(past, typical_calls(past))
    assert errors.interval**0.5 == pytest.approx(0.1, rel=0.05)
    assert errors.day**0.5 == pytest.approx(0.1 / 48**0.5, rel=0.2)


@pytest.mark.parametrize("mean", [2, 30, 2000])
def test_pooled_handle_times_beat_both_raw_means_and_one_mean(mean):
    random = np.random.default_rng(5)
    errors = []
    for _ in range(30):
        truth = 240 + 30 * np.sin(np.arange(48) / 5) + random.normal(0, 10, (7, 48))
        calls = random.poisson(mean, (28, 48))
        past = history(calls, random.gamma(calls, truth[history(calls).weekdays]))
        raw = past.total(past.work) / np.maximum(past.total(past.timed), 1)
        guesses = typical_handle_times(past), raw, past.work.sum() / calls.sum()
        errors.append([np.mean((guess - truth) ** 2) for guess in guesses])
    pooled, raw, flat = np.mean(errors, axis=0)
    assert pooled < min(raw, flat)


def test_other_handle_times_are_reported(simulated_log):
    fit = wc.fit(simulated_log([ALL_DAY] * 5, days=14, aht_cv=1.6))
    assert fit.aht_cv == pytest.approx(1.6, abs=0.1)
    assert warned(fit) >= {"handle-times-not-exponential", "very-short-calls"}


def test_bursts_priorities_and_uneven_patience_are_reported(saved, makers):
    random = np.random.default_rng(6)
    rows = []
    for second in np.repeat(random.integers(0, 86400, 600), 3).tolist():
        wait, limit = random.uniform(0, 200), random.choice([10, 150])
        outcome = "answered" if wait < limit else "abandoned"
        rows.append((makers.MONDAY + datetime.timedelta(seconds=second), min(wait, limit), outcome))
    fit = wc.fit(saved(("arrival", "wait", "outcome"), rows))
    assert warned(fit) >= {"bursts", "overtaking", "patience-not-exponential"}


def test_work_that_the_log_omits_is_reported(saved, makers):
    """Every caller waits a minute, though the one agent is nearly always free."""
    starts = (makers.MONDAY + datetime.timedelta(seconds=601 * n) for n in range(1000))
    rows = [(start, 60, 20, "answered", "A") for start in starts]
    assert "model-misses-waits" in warned(wc.fit(saved(makers.LOG_HEADER, rows)))


@pytest.mark.parametrize(
    ("volume", "code"),
    [
        (lambda day, random: random.poisson(100, 24), None),
        (lambda day, random: random.poisson(100 + day / 2, 24), "volume-drifted"),
        (
            lambda day, random: random.poisson(40 if day == 30 else 100, 24),
            "unusual-dates",
        ),
        (lambda day, random: [100] * 24, "counts-too-even"),
        (lambda day, random: random.poisson(random.gamma(25, 4, 24)), "error-within-days"),
        (lambda day, random: random.poisson(random.gamma(1, 100, 24)), "error-past-limit"),
    ],
)
def test_what_a_history_contradicts(saved, makers, volume, code):
    random = np.random.default_rng(8)
    rows = [
        (makers.MONDAY + datetime.timedelta(days=day, hours=hour), calls)
        for day in range(84)
        for hour, calls in enumerate(volume(day, random))
    ]
    warnings = warned(wc.fit(saved(("time", "calls"), rows)))
    assert code in warnings if code else not warnings
