"""When a service is open: as the user states it, or as its calls show."""

import math
import re
from itertools import groupby

import numpy as np

from ...model.calendar import DAY, HOUR, MINUTE, WEEKDAYS, Calendar, describe_clock, weekday
from ...model.checks import Counts, Flags, Floats
from ...model.errors import InputError
from ...model.forecast import Forecast
from ...model.intervals import runs
from ...model.notes import Listed, Note, assumption, phrase
from ...model.wording import counted, listed, quoted
from .. import limits
from ..clock import TO, parse_span
from ..dates import parse_weekdays
from ..table import loss
from .grid import Grid

# With fewer dates of a weekday, chance alone can leave a quiet hour empty on nine in ten of them.
_DATES_IN_A_LONG_FILE = 10
_SHORTEST_CLOSURE_IN_A_SHORT_FILE = 2 * HOUR
# An open service's quiet hours may have only this share of its usual rate.
_QUIET_SHARE = 0.25
# Silence is no chance where it is this improbable, as a natural logarithm: under 1%.
_SURPRISE = 5.0
_RECENT_DATES = 4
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
        is_open, why = _stated_open(hours, grid), phrase("as {@open_hours} says")
    elif marked is not None:
        is_open, why = marked, phrase("as the file says")
    else:
        is_open, why = _evident_open(grid, calls), phrase("going by the calls{?open_hours}")
        is_open = _with_changed_hours(grid, calls, is_open) if by_date else is_open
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
    days, date = np.unique(forecast.times // DAY, return_inverse=True)
    step, clocks = forecast.interval, forecast.times % DAY
    times = days[:, None] * DAY + np.arange(clocks[0] % step, DAY, step)
    grid = Grid(forecast.calendar, step, days, times, np.isin(times, forecast.times))
    return forecast.replace(open=forecast.open & _stated_open(hours, grid)[date, clocks // step])


def with_quiet_dates(days: Counts, totals: Floats, step: int, notes: list[Note]) -> Counts:
    """The dates with these totals of calls, and those between that chance left without any."""
    span = int(days[-1] - days[0]) + 1
    if span == days.size or span * (DAY // step) > limits.MOST_SLOTS:
        return days
    calls = np.zeros(span)
    calls[days - days[0]] = totals
    places = np.arange(span) % 7
    dates = np.bincount(places)
    by_weekday = np.bincount(places, calls) / dates
    # A weekday that never has a call is silent on all its dates at once.
    expected = np.where(by_weekday > 0, by_weekday, totals.mean() * dates)[places]
    if totals.mean() < 2:  # Then that mean overstates the rate, as it leaves out the empty dates.
        expected = np.where(by_weekday > 0, by_weekday, calls.mean() * dates)[places]
    kept = calls > 0
    for gap in runs(~kept):
        kept[gap] = expected[gap].sum() < _SURPRISE + math.log(span)
    if added := int(kept.sum()) - days.size:
        template = "The service is quiet enough for {dates} to have had no calls."
        notes.append(assumption("quiet-dates", template, dates=counted(added, "date")))
    return np.flatnonzero(kept) + int(days[0])


def _stated_open(hours: str, grid: Grid) -> Flags:
    """The slots that lie, wholly or partly, in "24/7", "8-20" or "Mon-Fri 8-20, Sat 9-13"."""
    text = hours.strip().lower()
    if text in ("24/7", "24x7"):
        return np.ones(grid.times.shape, dtype=bool)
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
        if names_days and not grid.calendar.knows_weekdays:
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
    first = grid.weekdays[:, None] * _MINUTES_A_DAY + grid.times % DAY // MINUTE
    is_open: Flags = opened[first + grid.step // MINUTE] > opened[first]
    return is_open


def _unreadable(hours: str) -> InputError:
    return InputError.of(
        "bad-open-hours",
        "{@open_hours}: {hours} is not opening hours. Write 24/7, 08:00-20:00 or "
        '"Mon-Fri 08:00-20:00, Sat 09:00-13:00".',
        hours=quoted(hours),
    )


def _evident_open(grid: Grid, calls: Floats) -> Flags:
    """Every slot but those that are silent on nine in ten of their weekday's dates."""
    busy = calls > 0
    if busy[grid.in_horizon].all():
        return busy
    week = _Week(grid, calls)
    is_open: Flags = ~week.closed(10 * week.silent >= 9 * week.seen)[grid.weekdays]
    # Calls on a few dates may be strays in closed hours, or all that a quiet service has.
    strays = np.where(~is_open & busy & (calls < max(3, _QUIET_SHARE * week.rate)), calls, 0).sum()
    if strays and (week.rate < 1 or strays > 0.01 * week.calls.sum()):
        is_open = ~week.closed(week.silent == week.seen)[grid.weekdays]
    return is_open


class _Week:
    """The calls summed over each weekday's dates. Arrays are [weekday, slot]."""

    def __init__(self, grid: Grid, calls: Floats) -> None:
        def summed(values: Floats | Flags) -> Floats:
            return np.array([values[grid.weekdays == day].sum(axis=0) for day in range(7)], float)

        self.grid = grid
        self.seen = summed(grid.in_horizon)
        self.silent = summed(grid.in_horizon & ~(calls > 0))
        self.calls = summed(np.nan_to_num(calls))
        self.counted = summed(grid.in_horizon & ~np.isnan(calls))
        # Only counts have zeros by chance: a forecast in fractions means its zeros.
        self.are_counts = not (calls[calls > 0] % 1).any()
        # Where most slots have calls, the closed ones would understate the rate while open.
        usual = self.calls.sum() / max((self.seen - self.silent).sum(), 1)
        self.rate = usual if usual >= 2 else self.calls.sum() / self.seen.sum()

    def closed(self, quiet: Flags) -> Flags:
        """Those of the `quiet` slots that make a closure."""
        grid = self.grid
        quiet = quiet & (self.seen > 0)
        nightly = self._closed_daily((quiet | (self.seen == 0)).all(axis=0) & quiet.any(axis=0))
        # A Friday evening is part of the weekend's closure, though the weekend has no rows.
        dates = np.bincount(grid.weekdays, minlength=7)
        absent = np.zeros(7, dtype=bool)
        for day in range(grid.days[0], min(grid.days[-1], grid.days[0] + 7)):
            absent[weekday(day)] = dates[weekday(day)] == 0
        quiet[absent] = True

        # A weekday may have half of the calls that the others have at that time.
        usual = self.calls.sum(axis=0) / np.maximum(self.seen.sum(axis=0), 1) / 2
        closed = np.zeros_like(quiet)
        # Two weeks end to end, so that Sunday night joins Monday morning.
        for span in runs(np.tile(quiet.ravel(), 2)):
            days, slots = np.divmod(np.arange(span.start, span.stop) % quiet.size, quiet.shape[1])
            expected = (self.seen[days, slots] * usual[slots]).sum()
            is_certain = (
                not (self.are_counts and self.counted[days, slots].any())
                or absent[days].any()
                or (self.rate >= 1 and nightly[slots].any())
                or _is_surprising(self.calls[days, slots].sum(), expected)
            )
            is_long = days.size * grid.step >= _SHORTEST_CLOSURE_IN_A_SHORT_FILE
            closes = (is_long | (dates[days] >= _DATES_IN_A_LONG_FILE)) & (
                is_certain | nightly[slots]
            )
            closed[days[closes], slots[closes]] = True
        return closed

    def _closed_daily(self, quiet: Flags) -> Flags:
        """Of the times of day that are quiet on every weekday, those that chance cannot explain."""
        closed = np.zeros_like(quiet)
        is_long_file = self.grid.days.size >= 7 * _DATES_IN_A_LONG_FILE
        for span in runs(np.tile(quiet, 2)):
            slots = np.arange(span.start, span.stop)[: quiet.size] % quiet.size
            expected = self.seen[:, slots].sum() * self.rate * _QUIET_SHARE
            is_long = slots.size * self.grid.step >= _SHORTEST_CLOSURE_IN_A_SHORT_FILE
            if (is_long or is_long_file) and _is_surprising(self.calls[:, slots].sum(), expected):
                closed[slots] = True
        return closed if self.rate else quiet


def _is_surprising(calls: float, expected: float) -> bool:
    """Whether so few calls are improbable at a Poisson rate, by the Chernoff bound."""
    if calls >= expected:
        return False
    return expected - calls + (calls * math.log(calls / expected) if calls else 0) >= _SURPRISE


def _with_changed_hours(grid: Grid, calls: Floats, is_open: Flags) -> Flags:
    """The usual hours, but for dates that plainly open at other times, and hours lately shut."""
    busy = calls > 0
    is_open = is_open.copy()
    if (unusual := busy & ~is_open).any():
        rate = calls[busy].mean()
        for span in runs(unusual.ravel(), grid.times.ravel(), grid.step):
            part = calls.ravel()[span]
            is_open.ravel()[span] = part.sum() >= 10 and part.mean() >= _QUIET_SHARE * rate / 2
    for day in np.flatnonzero(np.bincount(grid.weekdays) >= 2 * _RECENT_DATES):
        dates = np.flatnonzero(grid.weekdays == day)
        # For each slot, the dates from which it has been silent to the end.
        silent = np.logical_and.accumulate(~busy[dates][::-1])[::-1] & grid.in_horizon[dates]
        earlier = np.nansum(calls[dates], axis=0) / np.maximum((~silent).sum(axis=0), 1)
        for span in runs(silent.sum(axis=0) >= _RECENT_DATES):
            if _is_surprising(0, earlier[span].sum() * _RECENT_DATES * _QUIET_SHARE / 2):
                is_open[dates, span] &= ~silent[:, span]
    return is_open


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
