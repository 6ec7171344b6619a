"""Times within the intervals, for methods that think in continuous time."""

from dataclasses import dataclass

import numpy as np

from ...model import checks
from ...model.checks import Counts, Floats
from ...model.errors import InputError
from ...model.pieces import Pieces
from ...model.queue import Queue
from ...model.request import StaffingRequest

_MOST_POINTS = 2_000_000
_POINTS = 10  # by default: in a service time, and at most in an interval


@dataclass(frozen=True, eq=False)
class TimeCells:
    """Each interval cut into equal cells."""

    begins: Floats
    lengths: Floats
    intervals: Counts

    @classmethod
    def checked(cls, queue: Queue, step: float | None) -> "TimeCells":
        """With cells no longer than `step`. None: a tenth of the service time or the interval."""
        lengths = queue.lengths
        longest = np.maximum(queue.service_time, lengths) / _POINTS
        if step is not None:
            longest[:] = checks.one("step", checks.positive("step", step))
        cells = np.ceil(lengths / longest * (1 - 1e-9))
        if cells.sum() > _MOST_POINTS:
            raise InputError.of(
                "too-many-points",
                "This method would look at {count:,.0f} times, past the limit of {most:,}. Give "
                "a longer step.",
                count=cells.sum(),
                most=_MOST_POINTS,
            )
        pieces = Pieces.even(queue.edges, cells.astype(np.int64))
        return cls(pieces.origin + pieces.edges[:-1], np.diff(pieces.edges), pieces.interval)


def shifted(request: StaffingRequest, times: Floats, by: float) -> Floats:
    """Times moved, and then wrapped round a periodic horizon or held within any other."""
    first, last = request.queue.edges[[0, -1]]
    moved = times + by
    if request.start == "periodic":
        moved = first + (moved - first) % (last - first)
    held: Floats = moved.clip(first, last)
    return held


def intervals_at(queue: Queue, times: Floats) -> Counts:
    """A time that only rounding puts before an edge counts as after it."""
    edges = queue.edges
    rounding = 1e-14 * (abs(edges[0]) + edges[-1] - edges[0])
    return np.asarray(np.searchsorted(edges[1:-1], times + rounding, side="right"), np.int64)


def plan_for(request: StaffingRequest, needed: Counts, intervals: Counts) -> Counts:
    """For each interval, the most that its block needs at any time, within the block's bounds."""
    most = np.zeros(request.queue.intervals, np.int64)
    np.maximum.at(most, intervals, needed)
    levels = np.maximum.reduceat(most, request.blocks).clip(request.fewest, request.most)
    return np.repeat(levels, np.diff(request.blocks, append=request.queue.intervals))
