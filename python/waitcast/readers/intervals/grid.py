"""The rows laid out by date and time of day, so that the missing ones show."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...model.calendar import DAY, FIRST_MONDAY, HOUR, MINUTE, Calendar
from ...model.checks import Counts, Flags, Floats
from ...model.wording import describe_duration, listed
from .. import limits
from ..stamps import Stamps
from .clock_changes import Zone, never_comes
from .options import Options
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


def lay_out(order: Order, options: Options, notes: list[str]) -> Grid:
    """The grid for rows of one length, given or found."""
    stamps = order.stamps
    step = _step(stamps, options.interval)
    day_of_row, clock = np.divmod(stamps.times, DAY)
    days, date_of_row = np.unique(day_of_row, return_inverse=True)
    slots = days.size * (DAY // step)
    limits.check(stamps.column.source, slots, limits.MOST_SLOTS, "intervals on its dates")
    times = days[:, None] * DAY + np.arange(clock[0] % step, DAY, step)
    has_row = np.zeros(times.shape, dtype=bool)
    has_row[date_of_row, clock // step] = True
    skipped = _skipped_hours(stamps, step, options.zone)
    grid = Grid(stamps.calendar, step, days, times, has_row, order.rows, order.again, skipped)
    for hours, change in (
        (grid.repeated_hours, "back, so an hour comes twice"),
        (skipped, "forward, so an hour is left out"),
    ):
        if hours:
            when = listed([grid.calendar.label(hour) for hour in hours], most=3)
            notes.append(f"The clocks go {change}: {when}.")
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


def _step(stamps: Stamps, interval: float | None) -> int:
    column = stamps.column
    gaps = np.diff(stamps.times)
    if interval is not None:
        step = round(interval)
    elif gaps.size:
        lengths, counts = np.unique(gaps, return_counts=True)
        step = int(lengths[counts.argmax()])
    else:
        raise column.error(0, "is the only row, so its length is unknown. Give --interval.")

    length = describe_duration(step)
    if interval is None and step >= DAY:
        raise column.error(
            0, "starts a row of a day or more. Give rows by time of day, or set --time-column."
        )
    if step < MINUTE or DAY % step:
        raise column.error(
            0,
            f"starts a row of {length}. Rows must last a minute or more and divide the day "
            "evenly, as 15 min, 30 min and 1 h do.",
        )
    if (uneven := np.flatnonzero(gaps % step)).size:
        at = int(uneven[0])
        raise column.error(
            at + 1,
            f"is {describe_duration(gaps[at])} after the row before it, but rows last {length}. "
            "Correct the time, or give all rows one length.",
        )
    if interval is None:
        _check_pace(stamps, step)
    return step


def _check_pace(stamps: Stamps, step: int) -> None:
    """Refuse a part of the day that has longer rows: they would pass for rows with gaps between."""
    clocks = np.flatnonzero(np.bincount(stamps.times % DAY))
    gaps = np.diff(clocks)
    for at in np.flatnonzero(gaps > step):
        following = gaps[at : at + _GAPS_THAT_SHOW_A_PACE]
        if following.size == _GAPS_THAT_SHOW_A_PACE and (following == gaps[at]).all():
            raise stamps.column.error(
                int(np.argmax(stamps.times % DAY == clocks[at])),
                f"begins rows {describe_duration(gaps[at])} apart, but the others last "
                f"{describe_duration(step)}. Give all rows one length, or confirm with "
                "--interval that rows are missing.",
            )
