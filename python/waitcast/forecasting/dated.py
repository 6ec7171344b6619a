"""`forecast`: the intervals of dates to come, with their ranges."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..model.calendar import DAY, HOUR, WEEKDAYS, weekday
from ..model.checks import Counts, Flags, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast, Stated
from ..model.notes import Listed, Note, Place, assumption, finding, warning
from ..model.reportable import Reportable
from ..readers.date_choice import Date
from ..readers.history import Past, read_past
from ..readers.sources import Source
from .call_log import Patience, fitted_patience
from .forecast_error import count_range
from .forecaster import DailyCalls, Expected, rate_errors
from .handle_times import NO_HANDLE_TIMES, recent_handle_times
from .history import History
from .learner import Learner
from .shape import weekly_rows
from .update import Misses, updated


class Basis(NamedTuple):
    """What a forecast was made from, for its totals, its chart and `intraday`."""

    past: DailyCalls
    """The totals of the dates that it learnt from."""
    holidays: Mapping[int, str]
    """The name of each holiday, past or to come, by day number."""
    misses: Misses | None
    """The latest dates beside their own forecasts."""
    days: Counts
    rate_variance: Floats
    """For each of those days to come: of its total's rate, as a share of that rate squared."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class DatedForecast(Reportable, Forecast):
    """A `Forecast` made from history. Its `calls_low` and `calls_high` are the 80% range."""

    _basis: Basis

    def __init__(self, *arguments: Any, _basis: Basis, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        vars(self)["_basis"] = _basis

    @cached_property
    def daily(self) -> DailyCalls:
        """The totals of its dates, with their own range."""
        days, date = np.unique(self.times // DAY, return_inverse=True)
        totals = np.bincount(date, np.nan_to_num(self.calls)).astype(float)
        rate_variance = np.interp(days, self._basis.days, self._basis.rate_variance)
        variance = np.maximum(totals + totals**2 * rate_variance, 0)
        return DailyCalls(days, totals, *count_range(totals, variance))


def basis_of(forecast: DatedForecast) -> Basis:
    return forecast._basis


def forecast(
    history: Source | Forecast,
    *,
    start: Date | None = None,
    days: int = 28,
    holidays: Any = None,
    adjust: Any = None,
    interval: float | None = None,
    since: Date | None = None,
    until: Date | None = None,
    skip: Date | Iterable[Date] = (),
    **reading: Any,
) -> DatedForecast:
    """Forecast dated intervals, with ranges, from a history of intervals or a call log.

    A date's volume follows the recent level, the weekday, the trend, the day of the month, the
    holidays and, given 13 months, the season. A workbook's sheet of daily totals counts too.

    Args:
        history: A path, "-" for standard input, a data frame, or a `Forecast`.
        start: The first date, as a `date` or as "2026-07-01". None: the first that the history does
            not hold whole. Nothing later is learnt from, except that where the history ends inside
            the horizon, the rows after its end are updated from all before them.
        days: How many dates to forecast.
        holidays: A country such as "US" or "DE-BY", a file of dates, a date, a dictionary of dates
            and names, or a list of any of these.
        adjust: A file of changes that you expect, or a dictionary such as {"2026-07-06": 0.2}.
        interval: The length of a row in seconds. None: as in `fit`.
        since: The first date to learn from.
        until: The last one.
        skip: Dates to leave out.
        reading: The keywords of `fit` that say how to read a file, such as `queue` and `aht`.
    """
    reading.update(interval=interval, since=since, until=until, skip=skip)
    return dated_forecast(read_past(history, reading), start, days, holidays, adjust)


def dated_forecast(
    past: Past, start: Date | None, days: int, holidays: Any, adjust: Any
) -> DatedForecast:
    learner = Learner(past, holidays, adjust, start, days)
    horizon, end = learner.horizon, learner.first_open
    model, (history, log, notes) = learner.before(int(horizon[0]))
    expected = model.expect(horizon)
    if horizon[0] < end <= horizon[-1]:  # The dates after the history's end learn from all of it.
        model, (history, log, notes) = learner.before(end)
        expected = _joined(expected, model.expect(horizon[horizon >= end]))
    elif end > horizon[0]:
        template = "Nothing from {start} on was learnt from."
        notes.append(
            assumption("later-dates-unused", template, start=past.calendar.day_label(horizon[0]))
        )
    notes += [*learner.notes, *model.describe()]
    closed = model.closed_on(horizon, notes)
    today = learner.everything.history
    is_under_way = today.days[-1] == end and end in horizon
    if is_under_way:
        closed[horizon == end] = False
        # The dates after today learn from its calls so far.
        if end < horizon[-1] and model.level is not None:
            later = learner.before(end + 1, model.scales)[0]
            expected = _joined(expected, later.expect(horizon[horizon > end]))
    factors, stretch = learner.adjustments.applied(horizon, history, expected.calls, closed, notes)
    expected = expected.scaled(factors)
    if is_under_way:
        _update(expected, int(end - horizon[0]), today, model.misses, notes)

    notes += _about_the_horizon(history, horizon)
    patience = Patience() if log is None else fitted_patience(log, notes)
    aht = None
    if past.options.aht is not None:
        aht = past.options.aht * stretch
    elif history.timed.any():
        aht = recent_handle_times(history)[weekday(horizon)] * stretch
    else:
        notes.append(NO_HANDLE_TIMES)
    totals = model.totals.where(model.totals.seen > 0.5)
    learnt = DailyCalls(totals.days, totals.calls / totals.seen)
    calls = expected.calls.sum(axis=1)
    rate_variance = (expected.day_variance - calls) / np.maximum(calls, 1e-9) ** 2
    basis = Basis(learnt, learner.holidays.names, model.misses, horizon, rate_variance)
    return _result(past, history, basis, expected, aht, patience, notes)


def _joined(first: Expected, later: Expected) -> Expected:
    """The first, with its last dates replaced."""
    return Expected._make(
        np.concatenate([a[: -len(b)], b]) for a, b in zip(first, later, strict=True)
    )


def _update(
    expected: Expected, date: int, today: History, misses: Misses | None, notes: list[Note]
) -> None:
    """Updates the rest of one date in place, from the last date of `today`."""
    real, before = today.calls[-1], expected.calls[date].copy()
    if np.isnan(real).all():
        return
    error = float(rate_errors(before, expected.variance[date]))
    calls, rate_variance = updated(today.clocks, before, real, error, misses)
    first = int(np.flatnonzero(~np.isnan(real))[-1]) + 1
    expected.calls[date, first:] = calls[first:]
    expected.variance[date, first:] = (calls + calls**2 * rate_variance)[first:]
    notes.append(
        finding(
            "updated",
            "Until {time}, {real:,.0f} calls came where {expected:,.0f} were forecast. The rest of "
            "that day is updated by {change:+.1%}; its earlier rows keep their forecast.",
            time=today.calendar.label(today.starts[-1, first - 1] + today.step),
            real=np.nansum(real),
            expected=before[~np.isnan(real)].sum(),
            change=calls[first:].sum() / max(before[first:].sum(), 1e-9) - 1,
        )
    )


def _about_the_horizon(history: History, horizon: Counts) -> list[Note]:
    notes = []
    unseen = np.setdiff1d(weekday(horizon), history.weekdays)
    if unseen.size and np.ptp(history.days) < 6:
        template = "The history has no {days}, so the forecast has none."
        names = Listed([WEEKDAYS[day] for day in unseen], "or", 7)
        notes.append(warning("weekdays-unseen", template, days=names))
    if np.any(history.open_share < 1):
        template = (
            "A row that is only partly open has just the calls of that part, which come faster "
            "than it suggests. To staff for them, give a shorter {@interval}."
        )
        notes.append(assumption("partly-open", template))
    return notes


def _result(
    past: Past,
    history: History,
    basis: Basis,
    expected: Expected,
    aht: Floats | None,
    patience: Patience,
    notes: list[Note],
) -> DatedForecast:
    """With the rows of every open date. A date that closes early has rows without calls."""
    horizon = basis.days
    listed = weekly_rows(history)[weekday(horizon)]
    is_open = (expected.calls * listed).sum(axis=1) > 0
    listed &= is_open[:, None]
    if not listed.any():
        template = (
            "every date of the forecast is closed. Give more {@days}, or start on another date."
        )
        raise InputError.of("all-closed", template, Place(past.source))
    times = _wall_times(history, horizon, listed)
    cells = times // DAY - horizon[0], times % DAY // history.step
    errors = rate_errors(expected.calls, expected.variance).round(4)[cells[0]]
    low, high = count_range(expected.calls[cells], expected.variance[cells])
    return DatedForecast(
        times,
        expected.calls[cells].round(4),
        None if aht is None else np.maximum(aht[cells].round(1), 0.1),
        interval=history.step,
        _calendar=history.calendar,
        name=past.name,
        source=past.source,
        calls_low=low,
        calls_high=high,
        forecast_error=errors,
        patience=patience.curve or patience.mean,
        _stated=Stated(
            patience=patience.mean, patience_curve=patience.curve, forecast_error=errors
        ),
        notes=notes,
        _basis=basis,
    )


def _wall_times(history: History, horizon: Counts, listed: Flags) -> Counts:
    """The listed slots' starts, without any that the clocks skip, and twice any they repeat."""
    times: Counts = (horizon[:, None] * DAY + history.clocks)[listed]
    if history.calendar.zone is None or HOUR % history.step:
        return times
    # From the noon before, which no change of the clocks touches.
    first = int(horizon[0] * DAY + history.clocks[0]) - DAY // 2
    rows = np.zeros((horizon.size + 1) * DAY // history.step)
    every = Forecast([first], rows, None, interval=history.step, _calendar=history.calendar).times
    return every[np.isin(every, times)]
