"""The rows laid out by date and time of day, so that the missing ones show."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.checks import Counts, Flags, Floats
from ..calendar import FIRST_MONDAY, Calendar
from ..clock import DAY, HOUR, MINUTE
from ..durations import describe_duration
from ..stamps import Stamps

_GAPS_THAT_SHOW_A_PACE = 3


@dataclass(frozen=True)
class Grid:
    """A slot for every interval of every date that has a row. Arrays are [date, slot]."""

    calendar: Calendar
    step: int
    days: Counts
    times: Counts
    has_row: Flags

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
        slots[self.has_row] = values
        return slots


def lay_out(stamps: Stamps, interval: float | None) -> Grid:
    """The grid for rows that are in order and of one length, given or found."""
    _check_order(stamps)
    step = _step(stamps, interval)
    day_of_row, clock = np.divmod(stamps.times, DAY)
    days, date_of_row = np.unique(day_of_row, return_inverse=True)
    times = days[:, None] * DAY + np.arange(clock[0] % step, DAY, step)
    has_row = np.zeros(times.shape, dtype=bool)
    has_row[date_of_row, clock // step] = True
    return Grid(stamps.calendar, step, days, times, has_row)


def _check_order(stamps: Stamps) -> None:
    times, column = stamps.times, stamps.column
    wrong = np.flatnonzero(np.diff(times) <= 0)
    if not wrong.size:
        return
    at = int(wrong[0]) + 1
    twins = np.flatnonzero(times[:at] == times[at])
    if not twins.size:
        raise column.error(
            at,
            f"comes before {stamps.calendar.label(times[at - 1])} in the row above. "
            "Sort the rows by time, earliest first.",
        )
    if stamps.calendar is Calendar.TIMES_ONLY:
        fix = "For several days, add a date column or name it with --date-column."
    elif HOUR <= times[at] % DAY < 4 * HOUR and wrong.size < times.size / 100:
        fix = "If the clocks went back, merge the repeated hour."
    else:
        fix = "If the file holds several queues, keep one."
    raise column.error(
        at,
        f"repeats the time of row {column.row_numbers[twins[0]]}. "
        f"Give each interval one row. {fix}",
    )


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
            f"is {describe_duration(gaps[at])} after the row above, but rows last {length}. "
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
