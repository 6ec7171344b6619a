"""When a service is open: as the user states it, or as its calls show."""

import re
from itertools import groupby

import numpy as np

from ...model.calendar import DAY, FIRST_MONDAY, MINUTE, WEEKDAYS, Calendar, describe_clock
from ...model.checks import Counts, Flags, Floats
from ...model.errors import InputError
from ...model.forecast import Forecast, calendar_of
from ...model.intervals import runs
from ...model.notes import Listed, Note, assumption, phrase
from ...model.wording import counted, listed, quoted
from ..clock import TO, parse_span
from ..dates import parse_weekdays
from ..table import loss
from .closures import silent_nights, usually_open, with_changed_hours
from .grid import Grid

_MOST_NAMED = 12
_MINUTES_A_DAY = DAY // MINUTE


def open_slots(
    grid: Grid,
    calls: Floats,
    hours: str | None,
    notes: list[Note],
    marked: Flags | None = None,
    by_date: bool = False,
) -> Flags:
    """The open slots, with notes on the hours and on what they leave out.

    Args:
        grid: The slots.
        calls: For each slot, with NaN where the file is silent.
        hours: The user's setting.
        notes: Where to add the notes.
        marked: The slots that a file of our own says are open.
        by_date: Whether a date may have other hours than its weekday. A plan needs that; in a
            history it would make a habit of one late evening.
    """
    if hours is not None:
        is_open = _stated_open(hours, grid.times, grid.step, grid.calendar)
        why = phrase("as {@open_hours} says")
    elif marked is not None:
        is_open, why = marked, phrase("as the file says")
    else:
        is_open, why = usually_open(grid, calls), phrase("going by the calls{?open_hours}")
        is_open = with_changed_hours(grid, calls, is_open) if by_date else is_open
        notes += silent_nights(grid, calls, is_open & grid.in_horizon)
    is_open = is_open & grid.in_horizon
    if hours is not None and not is_open.any():
        problem = "{@open_hours}: {hours} leaves out every row of the file."
        raise InputError.of("never-open", problem, hours=quoted(hours))

    described = _describe_hours(grid, is_open)
    notes.append(assumption("open-hours", "{hours}, {why}.", hours=described, why=why))
    notes += _describe_absent_dates(grid)
    if (unserved := calls[~is_open & (calls > 0)]).size:
        notes.append(
            loss(
                unserved.sum() / np.nansum(calls),
                "calls-while-closed",
                "Left out {calls} in {rows}{?open_hours}.",
                calls=counted(unserved.sum(), "call"),
                rows=counted(unserved.size, "closed row"),
            )
        )
    return is_open


def within_hours(forecast: Forecast, hours: str) -> Forecast:
    """The forecast with only those of its rows open that lie in the stated hours."""
    is_open = _stated_open(hours, forecast.times, forecast.interval, calendar_of(forecast))
    return forecast.replace(open=forecast.open & is_open)


def _stated_open(hours: str, starts: Counts, step: int, calendar: Calendar) -> Flags:
    """The rows that lie, wholly or partly, in "24/7", "8-20" or "Mon-Fri 8-20, Sat 9-13"."""
    text = hours.strip().lower()
    if text in ("24/7", "24x7"):
        return np.ones(starts.shape, dtype=bool)
    clock = r"(?:\d[\d:.h]*(?:\s*[ap]\.?m\b\.?)?|noon|midnight)"
    # The parts are by turns weekdays, which may be empty, and a range of times.
    *parts, rest = re.split(rf"({clock}{TO}{clock})", text[:1000])
    week = np.zeros(7 * _MINUTES_A_DAY, dtype=bool)
    weekdays: list[int] | None = list(range(7))
    for days, times in zip(parts[::2], parts[1::2], strict=True):
        # Days hold for the ranges after them, as in "Mon-Fri 8-12, 13-17".
        if names_days := bool(days.strip(",; ")):
            weekdays = parse_weekdays(days.rstrip("- "))
        if weekdays is None or (span := parse_span(times)) is None or sum(span) > 2 * DAY:
            raise _unreadable(hours)
        if names_days and not calendar.knows_weekdays:
            raise InputError.of(
                "weekdays-unknown",
                "{@open_hours} names weekdays, but the file's are unknown. Give {@year}, add "
                "dates to the file, or give the hours alone.",
            )
        minutes = np.arange(span[0] // MINUTE, sum(span) // MINUTE)
        for day in weekdays:
            week[(day * _MINUTES_A_DAY + minutes) % week.size] = True
    if not parts or rest.strip(",; ") or len(text) > 1000:
        raise _unreadable(hours)

    opened = np.append(0, np.cumsum(np.tile(week, 2)))
    first = (starts - FIRST_MONDAY * DAY) // MINUTE % week.size
    is_open: Flags = opened[first + step // MINUTE] > opened[first]
    return is_open


def _unreadable(hours: str) -> InputError:
    return InputError.of(
        "bad-open-hours",
        "{@open_hours}: {hours} is not opening hours. Write 24/7, 08:00-20:00 or "
        '"Mon-Fri 08:00-20:00, Sat 09:00-13:00".',
        hours=quoted(hours),
    )


def _describe_hours(grid: Grid, is_open: Flags) -> str:
    """For example "Open Mon-Fri 08:00-20:00; Sat 09:00-13:00"."""
    if grid.calendar == Calendar.TIMES_ONLY or len(grid.days) == 1:
        times = grid.times.ravel()
        spans = [_span(times[run], grid.step) for run in runs(is_open.ravel())]
        day = grid.calendar.day_label(int(grid.days[0]))
        return f"Open {listed(spans)}{f' on {day}' if day else ''}" if spans else "Never open"
    if is_open[grid.in_horizon].all():
        return "Open round the clock"

    hours = {}
    for day in sorted(set(grid.weekdays.tolist())):
        ever_open = is_open[grid.weekdays == day].any(axis=0)
        spans = [_span(grid.times[0, run], grid.step) for run in runs(ever_open)]
        hours[day] = listed(spans) or "closed"
    if set(hours.values()) == {"closed"}:
        return "Never open"
    if not grid.calendar.knows_weekdays:
        return "Open " + _by_first_date(grid, hours)
    parts = []
    for text, group in groupby(range(7), key=hours.get):
        names = [WEEKDAYS[day][:3] for day in group]
        if text not in (None, "closed"):
            parts.append(f"{'-'.join(dict.fromkeys([names[0], names[-1]]))} {text}")
    return "Open " + "; ".join(parts)


def _describe_absent_dates(grid: Grid) -> list[Note]:
    """The dates between the first and last that have no row at all."""
    absent = np.ones(grid.days[-1] - grid.days[0] + 1, dtype=bool)
    absent[grid.days - grid.days[0]] = False
    if not (count := absent.sum()):
        return []
    never = sorted(set(range(7)) - set(grid.weekdays.tolist()))
    names = []
    if grid.calendar.has_dates and grid.days[-1] - grid.days[0] >= 14:
        names = [f"every {WEEKDAYS[day]}" for day in never]
        for day in never:
            absent[(day - grid.weekdays[0]) % 7 :: 7] = False
    # Each span is named by its ends, but only the first few are shown.
    spans = runs(absent)
    for span in spans[:_MOST_NAMED]:
        ends = dict.fromkeys(int(grid.days[0]) + at for at in (span.start, span.stop - 1))
        names.append(" to ".join(map(grid.calendar.day_label, ends)))
    names += [""] * len(spans[_MOST_NAMED:])
    template, dates = "Skipped {count} with no rows: {dates}.", Listed(names, most=_MOST_NAMED)
    return [assumption("dates-skipped", template, count=counted(count, "date"), dates=dates)]


def _span(times: Counts, step: int) -> str:
    start, end = int(times[0]) % DAY, (int(times[-1]) + step) % DAY or DAY
    return f"{describe_clock(start)}-{describe_clock(end)}"


def _by_first_date(grid: Grid, hours: dict[int, str]) -> str:
    """The hours where weekdays have no names: the usual ones, then the exceptions."""
    texts = list(hours.values())
    usual = max(texts, key=texts.count)
    exceptions = [
        f"{text} on {grid.calendar.day_label(int(grid.days[grid.weekdays == day][0]))}"
        + (" and every seventh day after" if (grid.weekdays == day).sum() > 1 else "")
        for day, text in hours.items()
        if text != usual
    ]
    return f"{usual}, but {'; '.join(exceptions)}" if exceptions else usual
