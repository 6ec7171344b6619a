"""Closed hours as the rows show them, and how to tell the user."""

from itertools import groupby

import numpy as np

from ...model.calendar import DAY, HOUR, WEEKDAYS, Calendar, describe_clock, weekday
from ...model.checks import Counts, Flags, Floats
from ...model.runs import runs
from ...model.wording import counted, listed
from .grid import Grid

# With fewer dates of a weekday, chance alone can leave a quiet hour empty on nine in ten of them.
_DATES_IN_A_LONG_FILE = 10
_SHORTEST_CLOSURE_IN_A_SHORT_FILE = 2 * HOUR
_MOST_NAMED = 12


def evident_open(grid: Grid, calls: Floats) -> Flags:
    """Every slot but those without calls on at least 90% of their weekday's dates."""
    seen = np.zeros((7, calls.shape[1]), dtype=np.int64)
    silent = np.zeros_like(seen)
    np.add.at(seen, grid.weekdays, grid.in_horizon)
    np.add.at(silent, grid.weekdays, grid.in_horizon & ~(calls > 0))
    quiet = (seen > 0) & (10 * silent >= 9 * seen)

    # A Friday evening is part of the weekend's closure, though the weekend has no rows.
    dates = np.bincount(grid.weekdays, minlength=7)
    for day in range(grid.days[0], min(grid.days[-1], grid.days[0] + 7)):
        quiet[weekday(day)] |= dates[weekday(day)] == 0

    closed = quiet & (dates >= _DATES_IN_A_LONG_FILE)[:, None]
    # Two weeks end to end, so that Sunday night joins Monday morning.
    for span in runs(np.tile(quiet.ravel(), 2)):
        if (span.stop - span.start) * grid.step >= _SHORTEST_CLOSURE_IN_A_SHORT_FILE:
            closed.flat[np.arange(span.start, span.stop) % closed.size] = True
    is_open: Flags = ~closed[grid.weekdays]
    return is_open


def describe_hours(grid: Grid, is_open: Flags) -> str:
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


def describe_absent_dates(grid: Grid) -> str | None:
    """The dates between the first and last that have no row at all."""
    absent = np.ones(grid.days[-1] - grid.days[0] + 1, dtype=bool)
    absent[grid.days - grid.days[0]] = False
    if not (count := absent.sum()):
        return None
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
    return f"Skipped {counted(count, 'date')} with no rows: {listed(names, most=_MOST_NAMED)}."


def _span(times: Counts, step: int) -> str:
    start, end = int(times[0]) % DAY, (int(times[-1]) + step) % DAY or DAY
    return f"{describe_clock(start)}-{describe_clock(end)}"


def _by_first_date(grid: Grid, hours: dict[int, str]) -> str:
    """The hours where weekdays have no names: the usual ones, then the exceptions."""
    texts = list(hours.values())
    usual = max(texts, key=texts.count)
    exceptions = [
        f"{text} on {grid.calendar.day_label(int(grid.days[grid.weekdays == day][0]))}"
        + " and every seventh day after" * int((grid.weekdays == day).sum() > 1)
        for day, text in hours.items()
        if text != usual
    ]
    return f"{usual}, but {'; '.join(exceptions)}" if exceptions else usual
