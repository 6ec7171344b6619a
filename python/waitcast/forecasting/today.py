"""One day of a forecast beside its actuals so far, and what they say of the rest of it."""

import datetime
from typing import NamedTuple

import numpy as np

from ..model.calendar import (
    DAY,
    HOUR,
    MINUTE,
    WEEKDAYS,
    Calendar,
    day_number,
    second_time_round,
    weekday,
)
from ..model.checks import Counts, Flags, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast, calendar_of
from ..model.notes import Note, Place, assumption, finding, warning
from ..model.wording import quoted
from ..readers.calls import CallLog
from ..readers.history import Past
from .forecast_error import count_range
from .learner import Learner
from .update import Misses, updated

_ASSUMED_ERROR = 0.1
# A day's handle time strays by about 5%, which so many calls can tell from chance.
_STEADYING_CALLS = 500
_WILD_TIMES = 6
_DATES_TO_LEARN = 20
_UNFINISHED_SCORE, _UNFINISHED_SHARE = 4, 0.7


class Today(NamedTuple):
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


class _Actuals(NamedTuple):
    """Sums for each of the day's rows. NaN where the actuals do not hold the row whole."""

    calls: Floats
    timed: Floats
    """The calls whose handle time is known, and the sum of those times."""
    work: Floats
    in_time: Floats
    """The calls that were answered in time."""


def today_of(
    forecast: Forecast, past: Past | None, now: str | None, misses: Misses | None, notes: list[Note]
) -> Today:
    """The day that the actuals in `past` end on, or that `now` names.

    Args:
        now: A time of day, or a date and time. None: the end of the actuals.
        misses: Those of the forecast's own earlier days, if it knows them.
    """
    if past is None and now is None:
        raise InputError.of("no-actuals", "Give {@actuals}, the day's calls so far, or {@now}.")
    day, clock = (None, None) if now is None else _moment(now)
    if day is None and past is not None and past.calendar.has_dates:
        day = int(past.days.max())
    rows = _rows_of(forecast, day)
    times, step, label = forecast.times[rows], forecast.interval, calendar_of(forecast).label
    starts, expected = times % DAY, np.nan_to_num(forecast.calls[rows]) * forecast.open[rows]

    calls, timed, work, in_time = np.full((4, rows.size), np.nan)
    if past is not None:
        # The forecast says which hours are open, so the reader's guesses at them do not matter.
        notes += (n for n in past.notes if n.kind == "warning" and n.code != "calls-while-closed")
        calls, timed, work, in_time = _by_row(past, day, starts, step, clock is None)
    if clock is None:
        done = _finished(calls, expected, forecast, rows, notes)
    else:
        done = int(np.count_nonzero(starts + step <= clock))
    if not (expected[done:] > 0).any():
        template = "no calls are forecast after {time}, so the day is over. Check {@now}."
        time = label(times[done - 1] + step if done else times[0])
        raise InputError.of("day-is-over", template, Place(forecast.source), time=time)
    calls[done:] = np.nan

    error = _forecast_error(forecast.forecast_error[rows], expected, notes)
    if misses is None and past is not None and day is not None:
        misses = _earlier_misses(past, day, step, notes)
    mean, rate_variance = updated(starts, expected, calls, error, misses and misses.at(starts))
    low, high = count_range(mean, mean + mean**2 * rate_variance)
    low[:done] = high[:done] = np.nan
    known = ~np.isnan(calls)
    aht, aht_factor = _handle_times(forecast.aht[rows], calls, timed * known, work)
    if known.any():
        notes.append(
            finding(
                "updated",
                "Until {time}, {real:,.0f} {#calls} came where {expected:,.0f} were forecast. The "
                "rest of the day is updated by {change:+.1%}, its {#handle time} by {aht:+.1%}.",
                time=label(times[done]),
                real=calls[known].sum(),
                expected=expected[known].sum(),
                change=mean[done:].sum() / expected[done:].sum() - 1,
                aht=aht_factor - 1,
            )
        )
    elif past is not None:
        template = "no whole row of the forecast has actuals, so its calls are not updated."
        notes.append(warning("nothing-to-update", template, Place(past.source)))
    level = in_time / np.where(calls > 0, calls, np.nan)
    rest_error = float(np.average(rate_variance[done:], weights=mean[done:])) ** 0.5
    return Today(rows, done, calls, level, np.where(known, calls, mean), aht, low, high, rest_error)


def _forecast_error(errors: Floats, expected: Floats, notes: list[Note]) -> float:
    """The mean over the day's calls."""
    if error := float(np.average(np.nan_to_num(errors), weights=expected)):
        return error
    template = "With no forecast error, the update assumes {error:.0%}{?forecast_error}."
    notes.append(assumption("error-assumed", template, error=_ASSUMED_ERROR))
    return _ASSUMED_ERROR


def _earlier_misses(past: Past, day: int, step: int, notes: list[Note]) -> Misses | None:
    """Those of our own forecasts, where the actuals go back some weeks."""
    earlier = np.unique(past.days[past.days < day])
    if not past.calendar.has_dates or earlier.size < _DATES_TO_LEARN:
        return None
    misses = Learner(past._replace(step=step)).before(day)[0].misses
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
    days, calendar = forecast.times // DAY, calendar_of(forecast)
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


def _by_row(past: Past, day: int | None, clocks: Counts, step: int, ends_early: bool) -> _Actuals:
    """For rows that start at these times of a day or, if the actuals have no dates, of their last.

    With `ends_early`, a log ends at its last call.
    """
    record = past.record
    if day is None or not past.calendar.has_dates:
        day = int(past.days.max())
    starts = day * DAY + clocks
    if isinstance(record, CallLog):
        times, calls, aht = record.arrival, np.ones(record.arrival.size), record.handle
        is_whole = (starts + step <= times.max()) | (not ends_early)
    else:
        if step % record.interval or (record.times[0] - starts[0]) % record.interval:
            raise InputError.of(
                "actuals-out-of-step",
                "its rows of {theirs:seconds} do not fit into the forecast's, of {ours:seconds}.",
                Place(record.source),
                theirs=record.interval,
                ours=step,
            )
        times, calls = record.times.astype(float), np.where(record.filled, np.nan, record.calls)
        aht = np.where(record.aht_filled, np.nan, record.aht)
    order = np.argsort(starts, kind="stable")
    row = order[np.searchsorted(starts[order], times, side="right") - 1]
    inside = (times >= starts[row]) & (times < starts[row] + step) & ~np.isnan(calls)

    def summed(values: Floats) -> Floats:
        return np.bincount(row[inside], values[inside], starts.size).astype(float)

    if isinstance(record, Forecast):
        is_whole = summed(np.ones(times.size)) >= step // record.interval
    # Where the clocks go back, the actuals' times do not say in which of two rows they fall.
    is_whole &= ~np.isin(starts, starts[second_time_round(starts)])
    levels = np.nan if past.observed.service_level is None else past.observed.service_level
    timed = calls * (aht > 0)
    columns = calls, timed, timed * np.nan_to_num(aht), np.where(calls > 0, calls * levels, 0)
    return _Actuals(*(np.where(is_whole, summed(each), np.nan) for each in columns))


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
        time = calendar_of(forecast).label(forecast.times[rows[done - 1]])
        notes.append(warning("row-unfinished", template, time=time, calls=calls[done - 1]))
        return done - 1
    return done


def _handle_times(
    planned: Floats, calls: Floats, timed: Floats, work: Floats
) -> tuple[Floats, float]:
    """The real ones where known, and else the planned ones times a factor that those give."""
    usual = planned[planned > 0].mean() if (planned > 0).any() else np.nan
    # A row for which no calls were forecast may have no handle time.
    planned = np.where((calls > 0) & ~(planned > 0), usual, planned)
    known = (timed > 0) & (work < _WILD_TIMES * planned * (timed + 4))
    steadying = _STEADYING_CALLS * usual if known.any() else 1
    factor = float((work[known].sum() + steadying) / ((planned * timed)[known].sum() + steadying))
    return np.where(known, work / np.where(known, timed, 1), planned * factor), factor
