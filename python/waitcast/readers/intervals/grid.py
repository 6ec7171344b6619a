"""The rows laid out by date and time of day, so that the missing ones show."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.calendar import DAY, FIRST_MONDAY, HOUR, MINUTE, Calendar
from ...model.checks import Counts, Flags, Floats
from ...model.notes import Listed, Note, assumption
from ...model.wording import describe_duration
from .. import limits
from ..clock_changes import Zone, never_comes
from ..stamps import Stamps
from .ordering import Order

_GAPS_THAT_SHOW_A_PACE = 3


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    """A slot for every interval of every date that has a row. Arrays are [date, slot]."""

    calendar: Calendar
    step: int
    days: Counts
    times: Counts
    has_row: Flags
    rows: Counts = field(default_factory=lambda: np.empty(0, np.int64))
    """The table's row for each slot that has one."""
    again: dict[int, int] = field(default_factory=dict)
    """The second row for each time that comes twice, as the clocks go back."""
    skipped_hours: Sequence[int] = ()
    """The start of each hour that the clocks leap over."""

    @cached_property
    def repeated_hours(self) -> list[int]:
        return sorted({time // HOUR * HOUR for time in self.again})

    @cached_property
    def exists(self) -> Flags:
        """All slots but those that the clocks leap over."""
        exists = np.ones(self.times.shape, dtype=bool)
        for hour in self.skipped_hours:
            exists.flat[slice(*np.searchsorted(self.times.ravel(), [hour, hour + HOUR]))] = False
        return exists

    @cached_property
    def weekdays(self) -> Counts:
        """Each date's weekday. Without a year these still group the dates rightly."""
        return (self.days - FIRST_MONDAY) % 7

    @cached_property
    def in_horizon(self) -> Flags:
        """The slots from the file's first row to its last."""
        given = self.times[self.has_row]
        inside: Flags = (self.times >= given[0]) & (self.times <= given[-1])
        return inside

    def spread(self, values: Floats) -> Floats:
        """A value for each row as a value for each slot, with NaN where there is no row."""
        slots = np.full(self.times.shape, np.nan)
        slots[self.has_row] = values[self.rows]
        return slots

    def on_days(self, days: Counts) -> "Grid":
        """The same rows on these dates, which include their own."""
        has_row = np.zeros((days.size, self.times.shape[1]), dtype=bool)
        has_row[np.searchsorted(days, self.days)] = self.has_row
        times = days[:, None] * DAY + self.times[0] % DAY
        return replace(self, days=days, times=times, has_row=has_row)


def lay_out(
    order: Order, interval: float | None, written: int | None, zone: Zone, notes: list[Note]
) -> Grid:
    """The grid for rows of one length: given, `written` as each row's end, or found."""
    stamps = order.stamps
    step = _step(stamps, interval, written)
    day_of_row, clock = np.divmod(stamps.times, DAY)
    days, date_of_row = np.unique(day_of_row, return_inverse=True)
    slots = days.size * (DAY // step)
    limits.check(stamps.column.source, slots, limits.MOST_SLOTS, "intervals on its dates")
    times = days[:, None] * DAY + np.arange(clock[0] % step, DAY, step)
    has_row = np.zeros(times.shape, dtype=bool)
    has_row[date_of_row, clock // step] = True
    skipped = _skipped_hours(stamps, step, zone)
    grid = Grid(stamps.calendar, step, days, times, has_row, order.rows, order.again, skipped)
    for hours, change in (
        (grid.repeated_hours, "back, so an hour comes twice"),
        (skipped, "forward, so an hour is left out"),
    ):
        if hours:
            when = Listed([grid.calendar.label(hour) for hour in hours], most=3)
            template = "The clocks go {change}: {when}."
            notes.append(assumption("clock-change", template, change=change, when=when))
    return grid


def _skipped_hours(stamps: Stamps, step: int, zone: Zone) -> list[int]:
    """The hours without rows, on a night when clocks go forward.

    Without a zone to go by, there must be rows up to the hour and from its end.
    """
    times = stamps.times
    gaps = np.diff(times) - step
    longest = 4 * HOUR if zone else HOUR
    hours = []
    for at in np.flatnonzero((gaps >= HOUR) & (gaps <= longest)).tolist() if step <= HOUR else []:
        first = (int(times[at]) // HOUR + 1) * HOUR
        whole = range(first, int(times[at + 1]) - HOUR + 1, HOUR)
        hours += [hour for hour in whole if never_comes(hour, stamps.calendar, zone)]
    return hours


def _step(stamps: Stamps, interval: float | None, written: int | None) -> int:
    column = stamps.column
    gaps = np.diff(stamps.times)
    if interval is not None:
        step = round(interval)
    elif written and not (gaps % written).any():
        step = written
    elif gaps.size:
        lengths, counts = np.unique(gaps, return_counts=True)
        step = int(lengths[counts.argmax()])
    else:
        problem = "is the only row, so its length is unknown. Give {@interval}."
        raise column.error(0, "interval-unknown", problem)

    if interval is None and step >= DAY:
        problem = "starts a row of a day or more. Give rows by time of day, or set {@time_column}."
        raise column.error(0, "daily-rows", problem)
    if step < MINUTE or DAY % step:
        raise column.error(
            0,
            "bad-interval",
            "starts a row of {length}. Rows must last a minute or more and divide the day "
            "evenly, as 15 min, 30 min and 1 h do.",
            length=describe_duration(step),
        )
    if (uneven := np.flatnonzero(gaps % step)).size:
        raise column.error(
            int(uneven[0]) + 1,
            "uneven-rows",
            "is {gap} after the row before it, but rows last {length}. Correct the time, or give "
            "all rows one length.",
            gap=describe_duration(gaps[uneven[0]]),
            length=describe_duration(step),
        )
    if interval is None and step != written:
        _check_pace(stamps, step)
    return step


def _check_pace(stamps: Stamps, step: int) -> None:
    """Refuse a part of the day that has longer rows: they would pass for rows with gaps between."""
    offset = stamps.times[0] % step
    clocks = np.flatnonzero(np.bincount(stamps.times % DAY // step)) * step + offset
    gaps = np.diff(clocks)
    for at in np.flatnonzero(gaps > step):
        following = gaps[at : at + _GAPS_THAT_SHOW_A_PACE]
        if following.size == _GAPS_THAT_SHOW_A_PACE and (following == gaps[at]).all():
            raise stamps.column.error(
                int(np.argmax(stamps.times % DAY == clocks[at])),
                "uneven-rows",
                "begins rows {gap} apart, but the others last {length}. Give all rows one length, "
                "or confirm with {@interval} that rows are missing.",
                gap=describe_duration(gaps[at]),
                length=describe_duration(step),
            )


class Timeline(NamedTuple):
    """The rows that are given or filled, in the order in which they happen."""

    slots: Counts
    """Each one's place in the flattened grid."""
    rows: Counts
    """Its place in the table, or -1."""
    times: Counts
    """Its start on the wall clock."""
    elapsed: Counts
    """Its start on a clock that never changes."""
    is_open: Flags

    def given(self, values: Floats) -> Floats:
        """A value for each of the table's rows as one for each of these, or NaN."""
        return np.where(self.rows >= 0, values[self.rows], np.nan)


def timeline(grid: Grid, is_open: Flags) -> Timeline:
    """The slots that have a row or are open. Those of an hour that comes twice stand twice."""
    slots = np.flatnonzero(grid.has_row | is_open)
    times, rows = grid.times.ravel()[slots], np.full(slots.size, -1)
    rows[grid.has_row.ravel()[slots]] = grid.rows
    repeated = np.array(grid.repeated_hours, dtype=np.int64)
    gained = np.searchsorted(repeated + HOUR, times, side="right")
    lost = np.searchsorted(grid.skipped_hours, times, side="right")
    elapsed = times + HOUR * (gained - lost)
    if repeated.size:
        twice = np.flatnonzero(np.isin(times // HOUR * HOUR, repeated))
        second_rows = np.array([grid.again.get(time, -1) for time in times[twice].tolist()])
        kept = (second_rows >= 0) | is_open.ravel()[slots[twice]]
        twice, second_rows = twice[kept], second_rows[kept]
        elapsed = np.append(elapsed, elapsed[twice] + HOUR)
        order = np.argsort(elapsed)
        slots, rows = np.append(slots, slots[twice])[order], np.append(rows, second_rows)[order]
        elapsed = elapsed[order]
    return Timeline(slots, rows, grid.times.ravel()[slots], elapsed, is_open.ravel()[slots])
