"""One day of a forecast beside its actuals so far, and what they say of the rest of it."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from ..model.calendar import DAY, HOUR, MINUTE, WEEKDAYS, Calendar, day_number, weekday
from ..model.checks import Counts, Flags, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Note, Place, assumption, finding, warning
from ..model.wording import quoted
from ..readers.calls import CallLog
from ..readers.history import Past
from .dated import Learner
from .forecast_error import count_range
from .past import Record
from .update import Misses, updated

_ASSUMED_ERROR = 0.1
# A day's handle time strays by about 5%, which so many calls can tell from chance.
_STEADYING_CALLS = 500
_WILD_TIMES = 6
_DATES_TO_LEARN = 20
_UNFINISHED_SCORE, _UNFINISHED_SHARE = 4, 0.7


@dataclass(frozen=True, eq=False)
class Today:
    """Arrays have a value for each of the day's rows, with NaN where there is none."""

    rows: Counts
    """Their places in the forecast."""
    now: int
    """How many of them are over."""
    actual: Floats
    actual_service_level: Floats
    calls: Floats
    """Until now those that came, where known, and then the updated forecast."""
    aht: Floats
    low: Floats
    """The 80% range of the counts to come."""
    high: Floats
    forecast_error: float
    """Of the rows to come."""


def today_of(
    forecast: Forecast,
    source: Record | None,
    now: str | None,
    misses: Misses | None,
    notes: list[Note],
) -> Today:
    """`now` is a time of day, or a date and time. None: the end of the actuals."""
    actuals = None if source is None else source.past
    if actuals is not None:
        # The forecast says which hours are open, so the reader's guesses at them do not matter.
        notes += (
            n for n in actuals.notes if n.kind == "warning" and n.code != "calls-while-closed"
        )
    day, clock = (None, None) if now is None else _moment(now)
    if actuals is None and clock is None:
        raise InputError.of("no-actuals", "Give {@actuals}, the day's calls so far, or {@now}.")
    record = None if actuals is None else actuals.record
    times = (
        np.zeros(0)
        if record is None
        else record.arrival
        if isinstance(record, CallLog)
        else record.times
    )
    last_day = int(times.max() // DAY) if times.size else 0
    if day is None and record is not None and record.calendar.has_dates:
        day = last_day
    rows = _rows_of(forecast, day)
    starts, step = forecast.times[rows] % DAY, forecast.interval
    expected = np.nan_to_num(forecast.calls[rows]) * forecast.open[rows]
    calls, timed, work, in_time = np.full((4, rows.size), np.nan)
    if actuals is not None:
        is_dated = day is not None and actuals.record.calendar.has_dates
        midnight = DAY * (day if day is not None and is_dated else last_day)
        calls, timed, work, in_time = _by_row(actuals, midnight + starts, step, clock is None)
    done = (
        int(np.count_nonzero(starts + step <= clock))
        if clock is not None
        else _finished(calls, expected, forecast, rows, notes)
    )
    if not (expected[done:] > 0).any():
        template = "no calls are forecast after {time}, so the day is over. Check {@now}."
        time = forecast.calendar.label(forecast.times[rows[done - 1]] + step)
        raise InputError.of("day-is-over", template, Place(forecast.source), time=time)
    calls[done:] = np.nan

    errors = np.nan_to_num(forecast.forecast_error[rows])
    error = float(np.average(errors, weights=expected))
    if not error:
        error = _ASSUMED_ERROR
        template = "With no forecast error, the update assumes {error:.0%}{?forecast_error}."
        notes.append(assumption("error-assumed", template, error=error))
    if source is not None and day is not None and misses is None:
        misses = _earlier_misses(source, day, step, notes)
    is_comparable = misses is not None and np.isin(starts, misses.clocks).all()
    past = misses.at(starts) if misses is not None and is_comparable else None
    mean, rate_variance = updated(starts, expected, calls, error, past)
    is_to_come = np.arange(rows.size) >= done
    low, high = (
        np.where(is_to_come, end, np.nan)
        for end in count_range(mean, mean + mean**2 * rate_variance)
    )
    known = ~np.isnan(calls)
    aht, aht_factor = _handle_times(forecast.aht[rows], timed * known, work)
    if known.any():
        notes.append(
            finding(
                "updated",
                "Until {time}, {real:,.0f} {#calls} came where {expected:,.0f} were forecast. The "
                "rest of the day is updated by {change:+.1%}, its {#handle time} by {aht:+.1%}.",
                time=forecast.calendar.label(forecast.times[rows[done]]),
                real=calls[known].sum(),
                expected=expected[known].sum(),
                change=mean[done:].sum() / expected[done:].sum() - 1,
                aht=aht_factor - 1,
            )
        )
    elif actuals is not None:
        template = "no whole row of the forecast has actuals, so its calls are not updated."
        notes.append(warning("nothing-to-update", template, Place(actuals.record.source)))
    level = np.where(calls > 0, in_time / np.where(calls > 0, calls, 1), np.nan)
    rest_error = float(np.average(rate_variance[done:], weights=mean[done:])) ** 0.5
    return Today(rows, done, calls, level, np.where(known, calls, mean), aht, low, high, rest_error)


def _earlier_misses(record: Record, day: int, step: int, notes: list[Note]) -> Misses | None:
    """Those of our own forecasts, where the actuals go back some weeks."""
    if (
        not record.calendar.has_dates
        or np.unique(record.days[record.days < day]).size < _DATES_TO_LEARN
    ):
        return None
    misses = Learner(replace(record, step=step), None, None, None, 1).before(day)[0].misses
    template = "The actuals' earlier dates show how long a miss lasts."
    notes.append(assumption("update-learnt", template))
    return misses


def _moment(now: str) -> tuple[int | None, int]:
    date, _, time = str(now).replace("T", " ").rpartition(" ")
    try:
        clock = datetime.time.fromisoformat(time.zfill(5))
        day = day_number(datetime.date.fromisoformat(date)) if date else None
    except ValueError:
        template = "{@now} is {now}. Write 11:30, or 2026-01-31 11:30."
        raise InputError.of("bad-now", template, now=quoted(str(now))) from None
    return day, clock.hour * HOUR + clock.minute * MINUTE + clock.second


def _rows_of(forecast: Forecast, day: int | None) -> Counts:
    """The forecast's rows for a date: its own, those of its weekday, or else the only day's."""
    days, calendar = forecast.times // DAY, forecast.calendar
    if day is not None and calendar.knows_weekdays:
        chosen: Flags = days == day if calendar.has_dates else (days - day) % 7 == 0
        if not chosen.any():
            raise InputError.of(
                "day-not-forecast",
                "there are no rows for {date}, a {weekday}. They run from {first} to {last}.",
                Place(forecast.source),
                date=Calendar.DATES.day_label(day),
                weekday=WEEKDAYS[weekday(day)],
                first=calendar.day_label(days[0]),
                last=calendar.day_label(days[-1]),
            )
        return np.flatnonzero(days == days[chosen][0])
    if days[0] != days[-1]:
        template = "there are several days. Give the actuals full dates, or give one in {@now}."
        if not calendar.knows_weekdays:
            template = "there are several days, and no full dates. Give {@year}, or only one day."
        raise InputError.of("which-day", template, Place(forecast.source))
    return np.arange(days.size)


def _by_row(actuals: Past, starts: Counts, step: int, ends_early: bool) -> Floats:
    """The calls, those timed, their work and those answered in time, for the rows that are whole.

    With `ends_early`, a log ends at its last call.
    """
    record = actuals.record
    if isinstance(record, CallLog):
        times, calls, aht = record.arrival, np.ones(record.arrival.size), record.handle
        levels = np.full(times.size, np.nan)
    else:
        if step % record.interval or (record.times[0] - starts[0]) % record.interval:
            raise InputError.of(
                "actuals-out-of-step",
                "its rows of {theirs:time} do not fit into the forecast's, of {ours:time}.",
                Place(record.source),
                theirs=record.interval,
                ours=step,
            )
        given = ~record.filled & ~np.isnan(record.calls)
        times, calls = record.times[given].astype(float), record.calls[given]
        aht = np.where(record.aht_filled | (not actuals.has_aht), np.nan, record.aht)[given]
        observed = None if actuals.observed is None else actuals.observed.service_level
        levels = np.full(times.size, np.nan) if observed is None else observed[given]
    order = np.argsort(starts, kind="stable")
    row = order[np.searchsorted(starts[order], times, side="right") - 1]
    inside = (times >= starts[row]) & (times < starts[row] + step)
    timed = calls * (aht > 0)
    columns = (
        np.ones(times.size),
        calls,
        timed,
        timed * np.nan_to_num(aht),
        np.where(calls > 0, calls * levels, 0),
    )
    parts, *sums = (np.bincount(row[inside], each[inside], starts.size) for each in columns)
    if isinstance(record, CallLog):
        is_whole = (starts + step <= times.max()) | (not ends_early)
    else:
        is_whole = parts >= step // record.interval
    return np.where(is_whole, sums, np.nan)


def _finished(
    calls: Floats, expected: Floats, forecast: Forecast, rows: Counts, notes: list[Note]
) -> int:
    """How many rows are over. A report may list those to come as zeros, and the current in part."""
    given = np.flatnonzero(~np.isnan(calls))
    done = int(np.flatnonzero(calls > 0).max(initial=-1)) + 1
    if given.size and expected[done : given[-1] + 1].sum() < _UNFINISHED_SCORE:
        done = int(given[-1]) + 1
    earlier = given[given < done - 1]
    if not expected[earlier].any():
        return done
    usual = expected[done - 1] * min(calls[earlier].sum() / expected[earlier].sum(), 1)
    if calls[done - 1] < min(_UNFINISHED_SHARE * usual, usual - _UNFINISHED_SCORE * usual**0.5):
        template = (
            "The row of {time} has only {calls:,.0f} {#calls}, so it is taken as unfinished and "
            "left out. If it is over, give {@now}."
        )
        time = forecast.calendar.label(forecast.times[rows[done - 1]])
        notes.append(warning("row-unfinished", template, time=time, calls=calls[done - 1]))
        return done - 1
    return done


def _handle_times(planned: Floats, timed: Floats, work: Floats) -> tuple[Floats, float]:
    """The real ones where known, and else the planned ones times a factor that those give."""
    known = (timed > 0) & (work < _WILD_TIMES * planned * (timed + 4))
    steadying = _STEADYING_CALLS * np.nanmean(planned) if known.any() else 1
    factor = float((work[known].sum() + steadying) / ((planned * timed)[known].sum() + steadying))
    return np.where(known, work / np.where(known, timed, 1), planned * factor), factor
