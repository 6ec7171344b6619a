"""Each day is forecast from earlier days, staffed, and replayed with the calls that really came."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import waitcast as wc
from waitcast.model.calendar import DAY, WEEKDAYS, weekday
from waitcast.model.checks import Counts, Floats

from .tables import markdown

FILE = "bank-calls-5min.csv"
AHT, PATIENCE, HALF_HOUR = 240, 300, 1800
TARGET = wc.ServiceLevel(0.8, within=20)
REPLAYS = 5
BLOCKS = 8
PLANS = ("With forecast error", "Without", "Erlang C", "With it, on five-minute rows")


class Day(NamedTuple):
    """One plan on one day. Shares are service levels."""

    forecast_calls: float
    real_calls: float
    promised: float
    promised_bad_day: float
    delivered: float
    replay_variance: float
    hours: float
    forecast_error: float


def run(path: Path) -> Iterator[str]:
    history = wc.read_forecast(path, aht=AHT)
    days = [found for each in history.openings if (found := judge_day(history, each.rows))]
    plans = {name: Day(*np.array([day[name] for day in days]).T) for name in PLANS}
    first = plans[PLANS[0]]
    yield (
        f"{len(days)} of {len(history.openings)} days, with {first.real_calls.sum():,.0f} calls. "
        f"The fitted forecast error ran from {first.forecast_error.min():.1%} to "
        f"{first.forecast_error.max():.1%}."
    )
    yield markdown(
        ["Plan", "Promised", "Delivered", "Gap, in points", "Agent-hours a day", "Days under 70%"],
        (_row(name, plan) for name, plan in plans.items()),
    )
    noise = max(
        np.sqrt((p.replay_variance * p.real_calls**2).sum()) / p.real_calls.sum()
        for p in plans.values()
    )
    yield (
        f"The replays leave a standard error of at most {100 * noise:.2f} points. With forecast "
        f"error, {np.mean(first.delivered < first.promised_bad_day):.1%} of days fell below the "
        "promised bad day."
    )
    quarters = {name: _split(plan, 4) for name, plan in plans.items()}
    gaps = ([name, *(f"{100 * _gap(q):+.1f}" for q in parts)] for name, parts in quarters.items())
    # Merged rows run past closing time, so only the file's own rows total the forecast.
    volumes = (f"{_volume_miss(part):+.1%}" for part in quarters[PLANS[-1]])
    yield markdown(
        ["Gap, by quarter of the days", "First", "Second", "Third", "Fourth"],
        [*gaps, ["Real calls against the forecast", *volumes]],
    )
    volume = _volume_miss(plans[PLANS[-1]])
    # Neighbouring days miss alike, so the chance in the gap is judged from blocks of them.
    blocks = [_gap(block) for block in _split(first, BLOCKS)]
    yield (
        f"Over all days, real calls were {volume:+.1%} against the forecast. From "
        f"{BLOCKS} blocks of days, the gap with forecast error has a standard error of "
        f"{100 * np.std(blocks, ddof=1) / BLOCKS**0.5:.1f} points."
    )


def judge_day(history: wc.Forecast, rows: slice) -> dict[str, Day] | None:
    """None until the earlier days give both a forecast for this weekday and its error."""
    day = int(history.times[rows.start]) // DAY
    if day == history.times[0] // DAY:
        return None
    eve = str(np.datetime64(day - 1, "D"))
    queue = _forecast(wc.fit(history, until=eve), day)
    unmerged = _forecast(wc.fit(history, until=eve, interval=history.interval), day)
    if queue is None or unmerged is None:
        return None

    certain = queue.replace(forecast_error=0)
    erlang = wc.staff(certain, TARGET, method="erlang-c")
    promises = (
        wc.staff(queue, TARGET).performance,
        wc.staff(certain, TARGET).performance,
        wc.evaluate(certain, erlang.servers, within=TARGET.within, method="erlang-c"),
        wc.staff(unmerged, TARGET, every=HALF_HOUR).performance,
    )
    real = history.calls[rows].astype(np.int64)
    judged = {}
    for name, promise in zip(PLANS, promises, strict=True):
        levels = replay(promise, real, history.interval, seed=day)
        judged[name] = Day(
            forecast_calls=promise.overall.arrivals,
            real_calls=real.sum(),
            promised=promise.overall.service_level,
            promised_bad_day=(promise.bad_day or promise).overall.service_level,
            delivered=levels.mean(),
            replay_variance=levels.var(ddof=1) / levels.size,
            hours=promise.overall.server_time / 3600,
            forecast_error=promise.queue.forecast_error,
        )
    return judged


def _forecast(fit: wc.Fit, day: int) -> wc.Queue | None:
    calls = fit.calls[np.array(fit.weekday) == WEEKDAYS[weekday(day)][:3]]
    if not calls.size or fit.forecast_error is None:
        return None
    edges = fit.interval * np.arange(calls.size + 1)
    return wc.Queue(edges, calls / fit.interval, AHT, PATIENCE, forecast_error=fit.forecast_error)


def replay(plan: wc.Performance, counts: Counts, length: int, seed: int) -> Floats:
    """The day's service level in each replay. Calls fall at random within their own rows."""
    random = np.random.default_rng(seed)
    queue, row = plan.queue.replace(forecast_error=0), np.repeat(np.arange(counts.size), counts)
    results = (
        wc.evaluate(
            queue,
            plan.servers,
            within=TARGET.within,
            method="simulation",
            arrival_times=length * (row + random.random(row.size)),
            replications=2,
            seed=int(random.integers(2**31)),
            threads=1,
        )
        for _ in range(REPLAYS)
    )
    return np.array([result.overall.service_level for result in results])


def _split(plan: Day, parts: int) -> list[Day]:
    return [Day(*days) for days in np.array_split(np.array(plan), parts, axis=1)]


def _volume_miss(plan: Day) -> float:
    return float(np.sum(plan.real_calls) / np.sum(plan.forecast_calls) - 1)


def _promised(plan: Day) -> float:
    return float(np.average(plan.promised, weights=plan.forecast_calls))


def _delivered(plan: Day) -> float:
    return float(np.average(plan.delivered, weights=plan.real_calls))


def _gap(plan: Day) -> float:
    return _delivered(plan) - _promised(plan)


def _row(name: str, plan: Day) -> list[str]:
    return [
        name,
        f"{_promised(plan):.1%}",
        f"{_delivered(plan):.1%}",
        f"{100 * _gap(plan):+.1f}",
        f"{np.mean(plan.hours):,.0f}",
        f"{np.mean(plan.delivered < 0.7):.0%}",
    ]
