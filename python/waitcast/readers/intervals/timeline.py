"""A forecast's rows in the order in which they happen, through any change of the clocks."""

from typing import NamedTuple

import numpy as np

from ...model.calendar import HOUR
from ...model.checks import Counts, Flags, Floats
from .grid import Grid


class Timeline(NamedTuple):
    """For each row that is given or filled:"""

    slots: Counts
    """Its place in the flattened grid."""
    rows: Counts
    """Its place in the table, or -1."""
    elapsed: Counts
    """Its start on a clock that never changes."""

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
    if not repeated.size:
        return Timeline(slots, rows, elapsed)

    twice = np.flatnonzero(np.isin(times // HOUR * HOUR, repeated))
    second_rows = np.array([grid.again.get(time, -1) for time in times[twice].tolist()])
    kept = (second_rows >= 0) | is_open.ravel()[slots[twice]]
    twice, second_rows = twice[kept], second_rows[kept]
    elapsed = np.append(elapsed, elapsed[twice] + HOUR)
    order = np.argsort(elapsed)
    return Timeline(
        np.append(slots, slots[twice])[order], np.append(rows, second_rows)[order], elapsed[order]
    )
