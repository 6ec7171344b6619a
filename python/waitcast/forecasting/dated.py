"""`forecast`: the intervals of dates to come, with their ranges."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.calendar import DAY, FIRST_MONDAY, HOUR, WEEKDAYS
from ..model.checks import Counts, Flags, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast, Stated
from ..model.notes import Listed, Note, Place, assumption, finding, warning
from ..model.reportable import Reportable
from ..readers.history import DailyTotals
from ..readers.sources import Source
from .call_log import Patience, fitted_patience
from .forecast_error import count_range
from .forecaster import DailyCalls, Expected, Forecaster, rate_errors
from .handle_times import recent_handle_times
from .history import History
from .level import Scales
from .past import Date, Evidence, Noted, Record, checked_day, only_record
from .shape import typical_calls, weekly_rows
from .special_days import Adjustments, holidays_of
from .update import Misses, updated

MOST_DAYS = 731
_MOST_DAYS_AWAY = 3653
# A last date is unfinished if more calls than these, and this share of its own, are still to come.
_CALLS_TO_COME, _SHARE_TO_COME = 8, 0.002


class DatedForecast(Noted, Reportable, Forecast):
    """A `Forecast` that was made from history. Its `calls_low` and `calls_high` are the 80% range.

    Attributes:
        daily: The totals of its dates.
        past: Those of the dates that it learnt from.
        holidays: The name of each holiday among either, by day number.
    """

    daily: DailyCalls
    past: DailyCalls
    holidays: dict[int, str]
    _misses: Misses | None


def misses_of(forecast: DatedForecast) -> Misses | None:
    """The latest dates beside their own forecasts, from which `intraday` learns."""
    return forecast._misses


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
    record = only_record(history, interval=interval, since=since, until=until, skip=skip, **reading)
    return dated_forecast(record, start, days, holidays, adjust)


class Learner:
    """One queue's record and special days, from which to learn up to any date."""

    def __init__(
        self, record: Record, holidays: Any, adjust: Any, start: Date | None, days: int
    ) -> None:
        record.require_dates()
        if isinstance(days, bool) or days not in range(1, MOST_DAYS + 1):
            template = "{@days} is {days}. Give a whole number from 1 to {limit}."
            raise InputError.of("bad-days", template, days=repr(days), limit=MOST_DAYS)
        self.record, self.notes = record, list[Note]()
        self.everything, self.first_open = _to_its_end(record.evidence())
        first = self.first_open if start is None else checked_day("start", start)
        known = self.everything.history.days
        if not known[0] < first <= known[-1] + _MOST_DAYS_AWAY:
            raise InputError.of(
                "start-outside",
                "the forecast would start on {start}. It must start after the history's first "
                "date, and within ten years of its last. That runs from {first} to {last}.",
                Place(record.source),
                start=record.calendar.day_label(first),
                first=record.calendar.day_label(known[0]),
                last=record.calendar.day_label(known[-1]),
            )
        open_weekdays = known[self.everything.history.observed.any(axis=1)] % 7
        # After a Friday, the next day of a service that closes at weekends is Monday.
        while start is None and not np.isin((first + np.arange(days)) % 7, open_weekdays).any():
            first += 1
        self.days = np.arange(first, first + int(days))
        daily = record.past.daily
        oldest = int(known[0] if daily is None else min(known[0], daily.days[0]))
        span = range(oldest, max(first, int(known[-1])) + int(days) + 7)
        self.holidays = holidays_of(holidays, record, span, self.notes)
        self.adjustments = Adjustments.of(adjust, record, self.notes)

    def before(self, day: int, scales: Scales | None = None) -> tuple[Forecaster, Evidence]:
        """What could have been known on the eve of a day."""
        is_all = day > self.everything.history.days[-1]
        history, log, notes = self.everything if is_all else self.record.evidence(day)
        notes = list(notes)
        history = self.adjustments.undone(self.record.merged(history, notes))
        if not np.nansum(history.calls) > 0:
            template = "{@adjust} covers every date of the history, and leaves none to learn from."
            raise InputError.of("no-calls", template)
        model = Forecaster(history, self.holidays, self._daily(day, history), scales)
        return model, Evidence(history, log, notes)

    def _daily(self, day: int, history: History) -> DailyCalls | None:
        daily: DailyTotals | None = self.record.past.daily
        if daily is None or daily.calls is None:
            return None
        kept = self.record.dates.holds(daily.days) & (daily.days < day)
        days, usual = daily.days[kept], typical_calls(history)
        calls = usual[(days - FIRST_MONDAY) % 7]
        factors = self.adjustments.past_factors(days, history)[0]
        factor = (calls * factors).sum(axis=1) / np.maximum(calls.sum(axis=1), 1e-9)
        return DailyCalls(days, daily.calls[kept] / np.where(factor > 0, factor, np.nan))


def _to_its_end(evidence: Evidence) -> tuple[Evidence, int]:
    """Without the rest of an unfinished last date, and the first day that it does not hold whole.

    A report that is run during the day may list the rows to come as zeros.
    """
    history = evidence.history
    last = np.flatnonzero(np.nansum(history.calls, axis=1) > 0)[-1]
    history = history.on(np.arange(history.days.size) <= last)
    end = int(np.flatnonzero(history.calls[-1] > 0)[-1]) + 1
    usual = np.zeros(history.clocks.size)
    if last:
        week = typical_calls(history.on(history.days < history.days[-1]))
        of_weekday = week[history.weekdays[-1]]
        usual = of_weekday if of_weekday.any() else week.max(axis=0)
    if usual[end:].sum() <= max(_CALLS_TO_COME, _SHARE_TO_COME * usual.sum()):
        return evidence._replace(history=history), int(history.days[-1]) + 1
    calls = history.calls.copy()
    # A log stops somewhere inside its last slot.
    calls[-1, end - (evidence.log is not None) :] = np.nan
    return evidence._replace(history=replace(history, calls=calls)), int(history.days[-1])


def dated_forecast(
    record: Record, start: Date | None, days: int, holidays: Any, adjust: Any
) -> DatedForecast:
    learner = Learner(record, holidays, adjust, start, days)
    horizon, end = learner.days, learner.first_open
    model, (history, log, notes) = learner.before(int(horizon[0]))
    expected = model.expect(horizon)
    if horizon[0] < end <= horizon[-1]:
        model, (history, log, notes) = learner.before(end)
        expected = _joined(expected, model.expect(horizon[horizon >= end]))
    elif end > horizon[0]:
        template = "Nothing from {start} on was learnt from."
        notes.append(
            assumption("later-dates-unused", template, start=record.calendar.day_label(horizon[0]))
        )
    notes += [*learner.notes, *model.describe()]
    closed = model.closed_on(horizon, notes)
    today = record.merged(learner.everything.history, [])
    is_under_way = today.days[-1] == end and end in horizon
    if is_under_way:
        closed[horizon == end] = False
        if end < horizon[-1] and model.level is not None:
            later = learner.before(end + 1, model.scales)[0]
            expected = _joined(expected, later.expect(horizon[horizon > end]))
    factors, stretch = learner.adjustments.applied(horizon, history, expected.calls, closed, notes)
    expected = expected.times(factors)
    if is_under_way:
        _update(expected, int(end - horizon[0]), today, model.misses, notes)

    notes += _about_the_horizon(history, horizon)
    patience = Patience() if log is None else fitted_patience(log, notes)
    aht = None if record.options.aht is None else np.full(factors.shape, record.options.aht)
    if aht is None and history.timed.any():
        aht = recent_handle_times(history)[(horizon - FIRST_MONDAY) % 7]
    if aht is None:
        template = "There are no handle times: give {@aht}, here or when you staff."
        notes.append(finding("no-handle-time", template))
    result = _result(
        record, history, horizon, expected, None if aht is None else aht * stretch, patience, notes
    )
    totals = model.totals
    is_whole = totals.seen > 0.5
    past = DailyCalls(totals.days[is_whole], (totals.calls / totals.seen)[is_whole])
    vars(result).update(past=past, holidays=dict(learner.holidays.names), _misses=model.misses)
    return result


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
    if np.ptp(history.days) < 6:
        unseen = sorted(
            set(((horizon - FIRST_MONDAY) % 7).tolist()) - set(history.weekdays.tolist())
        )
        if unseen:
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
    record: Record,
    history: History,
    horizon: Counts,
    expected: Expected,
    aht: Floats | None,
    patience: Patience,
    notes: list[Note],
) -> DatedForecast:
    """With the rows of every open date. A date that closes early has rows without calls."""
    listed = weekly_rows(history)[(horizon - FIRST_MONDAY) % 7]
    is_open = (expected.calls * listed).sum(axis=1) > 0
    listed &= is_open[:, None]
    if not listed.any():
        template = (
            "every date of the forecast is closed. Give more {@days}, or start on another date."
        )
        raise InputError.of("all-closed", template, Place(record.source))
    times = _wall_times(history, horizon, listed)
    cells = times // DAY - horizon[0], times % DAY // history.step
    errors = rate_errors(expected.calls, expected.variance).round(4)[cells[0]]
    low, high = count_range(expected.calls[cells], expected.variance[cells])
    result = DatedForecast(
        times,
        expected.calls[cells].round(4),
        None if aht is None else np.maximum(aht[cells].round(1), 0.1),
        interval=history.step,
        calendar=history.calendar,
        name=record.name,
        source=record.source,
        calls_low=low,
        calls_high=high,
        forecast_error=errors,
        patience=patience.curve or patience.mean,
        stated=Stated(patience=patience.mean, patience_curve=patience.curve, forecast_error=errors),
        notes=notes,
    )
    totals = np.bincount(cells[0], result.calls, horizon.size).astype(float)[is_open]
    ranges = count_range(totals, expected.day_variance[is_open])
    vars(result)["daily"] = DailyCalls(horizon[is_open], totals, *ranges)
    return result


def _wall_times(history: History, horizon: Counts, listed: Flags) -> Counts:
    """The listed slots' starts, without any that the clocks skip, and twice any they repeat."""
    times: Counts = (horizon[:, None] * DAY + history.clocks)[listed]
    if history.calendar.zone is None or HOUR % history.step:
        return times
    # From the noon before, which no change of the clocks touches.
    first = int(horizon[0] * DAY + history.clocks[0]) - DAY // 2
    rows = np.zeros((horizon.size + 1) * DAY // history.step)
    every = Forecast([first], rows, None, interval=history.step, calendar=history.calendar).times
    return every[np.isin(every, times)]
