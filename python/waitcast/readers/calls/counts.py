"""A log's calls counted by date and interval, with the hours in which the service was open."""

from typing import NamedTuple

import numpy as np

from ...model.calendar import DAY
from ...model.checks import Counts, Flags, Floats
from ...model.errors import InputError
from ...model.notes import Note, Place
from .. import limits
from ..intervals.grid import Grid
from ..intervals.hours import open_slots, with_quiet_dates
from .reader import CallLog


class CallCounts(NamedTuple):
    days: Counts
    """The dates with calls, and those that chance left without any."""
    clocks: Counts
    """Each slot's start, in seconds since midnight."""
    calls: Floats
    """As [date, slot], like `open`. Closed slots keep their calls."""
    open: Flags
    slot: Counts
    """Each call's place in those arrays, once they are flattened."""
    kept: Flags
    """Which calls came in open hours."""


def count_calls(log: CallLog, step: int, open_hours: str | None, notes: list[Note]) -> CallCounts:
    """The calls in intervals of `step` seconds. `open_hours` is the user's setting."""
    day_of_call, clock = np.divmod(log.arrival, DAY)
    days, totals = np.unique(day_of_call.astype(np.int64), return_counts=True)
    clocks = np.arange(0, DAY, step)
    if days.size * clocks.size > limits.MOST_SLOTS:
        raise InputError.of(
            "past-limit",
            "{dates:,} dates in intervals of {step:time} are past the limit of {limit:,} "
            "intervals. Give a longer {@interval}, or {@since}.",
            Place(log.source),
            dates=days.size,
            step=step,
            limit=limits.MOST_SLOTS,
        )
    days = with_quiet_dates(days, totals.astype(float), step, notes)
    slot = np.searchsorted(days, day_of_call) * clocks.size + (clock // step).astype(np.int64)
    calls = np.bincount(slot, None, days.size * clocks.size).reshape(days.size, -1).astype(float)
    grid = Grid(log.calendar, step, days, days[:, None] * DAY + clocks, calls > 0)
    is_open = open_slots(grid, calls, open_hours, notes)
    kept = is_open.ravel()[slot]
    if not kept.any():
        problem = "no call came in the open hours. Check {@open_hours}."
        raise InputError.of("never-open", problem, Place(log.source))
    return CallCounts(days, clocks, calls, is_open, slot, kept)
