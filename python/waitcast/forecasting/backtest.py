"""How well `forecast` would have done on a history's latest dates, beside a simple rule."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..methods.progress import Progress, check_progress
from ..model.calendar import weekday
from ..model.checks import Floats
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Note, Noted, Place, assumption, finding, warning
from ..model.reportable import Reportable
from ..readers.date_choice import Date
from ..readers.history import Past, read_past
from ..readers.sources import Source
from .forecast_error import count_range
from .forecaster import DailyCalls, Expected, Forecaster
from .history import History
from .learner import Learner

_DATES = 56
_DAYS_TO_LEARN = 14
_DAYS_A_FIT = 28  # The scales change slowly, and fitting them is most of the work.
_SUMS = 8  # How many `_sums` gives for each date.
_LEADS = (1, 7, 14, 28, 56, 91, 182, 366, 731)


class Accuracy(NamedTuple):
    """That of the forecasts made from `first_lead` to `last_lead` days ahead.

    A WAPE is the sum of absolute errors over the sum of calls. The baseline is the mean of the same
    weekday and time in the last four weeks.
    """

    first_lead: int
    last_lead: int
    wape: float
    baseline_wape: float
    daily_wape: float
    """Of each date's total."""
    baseline_daily_wape: float
    bias: float
    """The calls forecast over those that came, less 1."""
    coverage: float
    """The share of rows whose count fell in the 80% range."""


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Noted, Reportable):
    """Each of a history's latest dates, forecast from the dates before it.

    Attributes:
        accuracy: For each span of leads, the first being a day ahead.
        actual: The calls of each date that was judged, in the rows that it has.
        day_ahead: Their forecasts from the day before, with the 80% range.
        baseline: The mean of the last four weeks for each.
    """

    source: str
    interval: int
    accuracy: tuple[Accuracy, ...]
    actual: DailyCalls
    day_ahead: DailyCalls
    baseline: Floats
    notes: tuple[Note, ...]


def backtest(
    history: Source | Forecast,
    *,
    days: int = 28,
    dates: int = _DATES,
    holidays: Any = None,
    adjust: Any = None,
    interval: float | None = None,
    since: Date | None = None,
    until: Date | None = None,
    skip: Date | Iterable[Date] = (),
    progress: Progress = None,
    **reading: Any,
) -> Backtest:
    """Judge `forecast` on a history's latest dates, each forecast from the dates before it.

    Args:
        days: The longest lead to judge.
        dates: How many of the latest dates to judge. The first two weeks never are.
        progress: A function of the share done.

    The other arguments are as in `forecast`.
    """
    check_progress(progress)
    reading.update(interval=interval, since=since, until=until, skip=skip)
    return backtest_of(read_past(history, reading), days, dates, holidays, adjust, progress)


def backtest_of(
    past: Past, days: int, dates: int | None, holidays: Any, adjust: Any, progress: Progress
) -> Backtest:
    if dates is not None and not (isinstance(dates, int | np.integer) and dates > 0):
        raise InputError.of("bad-dates", "{@dates} is {dates}. Give 1 or more.", dates=repr(dates))
    learner = Learner(past, holidays, adjust, None, days)
    history, days = learner.everything.history, learner.horizon.size
    earliest = int(history.days[0]) + _DAYS_TO_LEARN
    usable = (history.days >= earliest) & (history.days < learner.first_open)
    judged = history.on(usable & (np.nansum(history.calls, axis=1) > 0))
    if not judged.days.size:
        template = "a backtest needs more than two weeks of history."
        raise InputError.of("too-short-to-backtest", template, Place(past.source))
    judged = judged.on(judged.days >= judged.days[-(dates or _DATES) :][0])

    sums = np.zeros((days, judged.days.size, _SUMS))  # As [lead, date, sum].
    totals, variances, baselines = np.zeros((3, judged.days.size))  # Of each date, a day ahead.
    origins = range(max(int(judged.days[0]) - days + 1, earliest), int(judged.days[-1]) + 1)
    models = _models(learner, origins, bool(past.daily.calls), progress)
    for origin, model in zip(origins, models, strict=True):
        ahead = np.flatnonzero((judged.days >= origin) & (judged.days < origin + days))
        if not ahead.size:
            continue
        horizon, real = judged.days[ahead], judged.calls[ahead]
        expected, closed = model.expect(horizon), model.closed_on(horizon, [])
        factors = learner.adjustments.applied(horizon, history, expected.calls, closed, [])[0]
        expected = expected.scaled(factors)
        baseline = _last_four_weeks(history, origin)[weekday(horizon)]
        sums[horizon - origin, ahead] = _sums(real, expected, baseline)
        if horizon[0] == origin:
            date, seen = ahead[0], ~np.isnan(real[0])
            totals[date], baselines[date] = expected.calls[0, seen].sum(), baseline[0, seen].sum()
            share = totals[date] / max(expected.calls[0].sum(), 1e-9)
            variances[date] = share**2 * expected.day_variance[0]

    spans = zip((0, *_LEADS), _LEADS, strict=False)
    accuracy = tuple(
        _accuracy(first + 1, min(last, days), sums[first:last].sum(axis=(0, 1)))
        for first, last in spans
        if sums[first:last].any()
    )
    return Backtest(
        past.source,
        history.step,
        accuracy,
        DailyCalls(judged.days, np.nansum(judged.calls, axis=1)),
        DailyCalls(judged.days, totals, *count_range(totals, variances)),
        baselines,
        (*learner.everything.notes, *learner.notes, *_conclusions(judged, accuracy[0])),
    )


def _models(
    learner: Learner, origins: range, has_totals: bool, progress: Progress
) -> Iterator[Forecaster]:
    """That of each origin's eve. After a day that brought no data, the last one still stands."""
    model, scales, fitted_on = None, None, origins[0]
    for done, origin in enumerate(origins, 1):
        if model is None or has_totals or origin - 1 in learner.everything.history.days:
            if scales is None or origin - fitted_on >= _DAYS_A_FIT:
                scales, fitted_on = None, origin
            model = learner.before(origin, scales)[0]
            scales = model.scales
        yield model
        if progress is not None:
            progress(done / len(origins))


def _last_four_weeks(history: History, origin: int) -> Floats:
    """The mean of each weekday's last four dates before a day, as [weekday, slot]."""
    latest = np.zeros(history.days.size, bool)
    for day in range(7):
        latest[np.flatnonzero((history.weekdays == day) & (history.days < origin))[-4:]] = True
    recent = history.on(latest)
    return np.nan_to_num(recent.mean(recent.calls))


def _sums(real: Floats, expected: Expected, baseline: Floats) -> Floats:
    """As [date, sum], over the rows that were observed.

    The sums are the calls, the five errors of `Accuracy` in calls, the rows covered and all rows.
    """
    calls, variance, _ = expected
    low, high = count_range(calls, variance)
    miss, baseline_miss = calls - real, baseline - real
    counted = (calls > 0) | (real > 0)
    by_row = (real, np.abs(miss), np.abs(baseline_miss), miss, baseline_miss)
    *sums, total_miss, baseline_total_miss = (np.nansum(each, axis=1) for each in by_row)
    covered = (counted & (real >= low) & (real <= high)).sum(axis=1)
    rows = (counted & ~np.isnan(real)).sum(axis=1)
    return np.column_stack(
        [*sums, np.abs(total_miss), np.abs(baseline_total_miss), total_miss, covered, rows]
    )


def _accuracy(first_lead: int, last_lead: int, sums: Floats) -> Accuracy:
    calls, *errors, covered, rows = sums.tolist()
    return Accuracy._make([first_lead, last_lead, *(e / calls for e in errors), covered / rows])


def _conclusions(judged: History, day_ahead: Accuracy) -> list[Note]:
    label = judged.calendar.day_label
    notes = [
        assumption(
            "backtest",
            "The {dates} dates from {first} to {last} were each forecast from earlier ones alone.",
            dates=judged.days.size,
            first=label(judged.days[0]),
            last=label(judged.days[-1]),
        ),
        finding(
            "backtest-accuracy",
            "A day ahead, rows of {step:seconds} were off by {wape:.1%} of the {#calls}. The mean "
            "of the last four weeks was off by {baseline:.1%}, and chance alone gives about "
            "{chance:.1%}.",
            step=judged.step,
            wape=day_ahead.wape,
            baseline=day_ahead.baseline_wape,
            chance=_chance_wape(judged),
        ),
    ]
    if day_ahead.wape > day_ahead.baseline_wape:
        template = (
            "The mean of the last four weeks did better here. Look for holidays or events in these "
            "dates, and give them in {@holidays} or {@adjust}."
        )
        notes.append(warning("baseline-better", template))
    return notes


def _chance_wape(history: History) -> float:
    """That of a perfect forecast: a Poisson count of mean m is off by about sqrt(2m/π)."""
    means = history.mean(history.calls)[history.weekdays][history.observed]
    return float(np.minimum(np.sqrt(2 * means / np.pi), 2 * means).sum() / means.sum())
