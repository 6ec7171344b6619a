"""The rows in time order, however the file sorts them."""

from typing import NamedTuple

import numpy as np

from ...model.calendar import DAY, FIRST_MONDAY, HOUR, Calendar
from ...model.checks import Counts
from ...model.errors import InputError
from ...model.notes import Note, assumption, phrase
from ..clock_changes import Zone, comes_twice
from ..stamps import Stamps

_WEEK = 7 * DAY


class Order(NamedTuple):
    stamps: Stamps
    """Each time once, rising."""
    rows: Counts
    """The table's row for each."""
    again: dict[int, int]
    """The second row for each time that came twice, because the clocks went back."""


def in_order(stamps: Stamps, zone: Zone, notes: list[Note]) -> Order:
    times = stamps.times
    rows = np.arange(times.size)
    if stamps.calendar == Calendar.WEEKDAYS:
        times = _one_week(times)
    if (np.diff(times) > 0).all():
        return Order(stamps._replace(times=times), rows, {})
    _check_not_twelve_hours(stamps)
    _check_no_stray_date(stamps)
    times = _past_midnight(times, notes)

    # Of two rows with one time, the earlier stands lower in a file that has the newest first.
    if 2 * np.count_nonzero(np.diff(times) < 0) > times.size:
        rows = rows[::-1]
    rows = rows[np.argsort(times[rows], kind="stable")]
    again: dict[int, int] = {}
    repeats = np.flatnonzero(np.diff(times[rows]) == 0) + 1
    for at in repeats:
        time = int(times[rows[at]])
        if time in again or not comes_twice(time // HOUR * HOUR, stamps.calendar, zone):
            first, second = sorted(rows[at - 1 : at + 1].tolist())
            raise _repeated(stamps, first, second, repeats.size)
        again[time] = int(rows[at])
    rows = np.delete(rows, repeats)
    if (np.diff(rows) < 0).any():
        _check_one_stretch(stamps, times[rows])
        notes.append(assumption("rows-sorted", "The rows were sorted by time."))
    return Order(Stamps(times[rows], stamps.calendar, stamps.column.select(rows)), rows, again)


def _one_week(times: Counts) -> Counts:
    """Weekdays out of their order seem to span several weeks, though no time comes twice."""
    folded: Counts = FIRST_MONDAY * DAY + (times - FIRST_MONDAY * DAY) % _WEEK
    if times.max() - times.min() < _WEEK or not np.diff(np.sort(folded)).all():
        return times
    return folded


def _past_midnight(times: Counts, notes: list[Note]) -> Counts:
    """A night's rows often stand under the date of the evening, from 22:00 on to 00:00."""
    gaps, new_day = np.diff(times), np.diff(times // DAY) != 0
    back = np.flatnonzero((gaps < 0) & ~new_day)
    wraps = back[gaps[back] + DAY <= HOUR]
    if not wraps.size or back.size - wraps.size > times.size / 1000:
        return times
    ends = np.append(np.flatnonzero(new_day) + 1, times.size)
    later = times.copy()
    for wrap in wraps:
        date = np.searchsorted(ends, wrap, side="right")
        if times[ends[date] - 1] >= times[ends[date - 1] if date else 0]:
            return times
        later[wrap + 1 : ends[date]] += DAY
    template = "Rows that go on past midnight under one date belong to the next day."
    notes.append(assumption("past-midnight", template))
    return later


def _check_not_twelve_hours(stamps: Stamps) -> None:
    """Sorting would put the afternoon before the morning."""
    clocks = stamps.times % DAY
    gaps = np.diff(stamps.times) + 12 * HOUR
    back = np.flatnonzero((gaps > 0) & (gaps <= 2 * HOUR))
    if back.size and clocks.min() >= HOUR and clocks.max() < 13 * HOUR:
        raise stamps.column.error(
            int(back[0]) + 1,
            "twelve-hour-clock",
            "comes before {above} in the row above. Add AM and PM, or use the 24-hour clock.",
            above=stamps.calendar.label(stamps.times[back[0]]),
        )


def _check_no_stray_date(stamps: Stamps) -> None:
    """Sorting would hide a mistyped date: one that no other row has, amid the rows of another."""
    days = stamps.times // DAY
    _, date_of_row, rows = np.unique(days, return_inverse=True, return_counts=True)
    amid = (days[:-2] == days[2:]) & (rows[date_of_row[1:-1]] == 1)
    if amid.any():
        at = int(amid.argmax())
        day = stamps.calendar.day_label(int(days[at]))
        raise stamps.column.error(
            at + 1,
            "stray-date",
            "has another date than {day}, above and below it. Check it.",
            day=day,
        )


def _check_one_stretch(stamps: Stamps, ordered: Counts) -> None:
    """Without dates, rows that are out of order and leave gaps may be parts of several days."""
    gaps = np.diff(ordered)
    if stamps.calendar == Calendar.TIMES_ONLY and gaps.min() != gaps.max():
        at = int(np.argmax(np.diff(stamps.times) < 0))
        raise stamps.column.error(
            at + 1,
            "rows-out-of-order",
            "comes before {above} in the row above. "
            "Sort the rows by time, earliest first, or add their dates.",
            above=stamps.calendar.label(stamps.times[at]),
        )


def _repeated(stamps: Stamps, first: int, second: int, repeats: int) -> InputError:
    clock = stamps.times[second] % DAY
    if stamps.calendar == Calendar.TIMES_ONLY:
        fix = "For several days or queues, name a column with {@date_column} or {@queue_column}."
    elif (clock < 4 * HOUR or clock >= 23 * HOUR) and repeats < stamps.times.size / 10:
        fix = "If the clocks went back, give {@timezone}."
    else:
        fix = "If the file holds several queues, name their column with {@queue_column}."
    return stamps.column.error(
        second,
        "repeated-time",
        "repeats the time of row {row}. Give each interval one row. {fix}",
        row=stamps.column.row_numbers[first],
        fix=phrase(fix),
    )
