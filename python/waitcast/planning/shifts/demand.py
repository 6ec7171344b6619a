"""A model or a forecast as the same thing: runs of rows on one clock."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...model.checks import Floats
from ...model.forecast import Forecast
from ...model.request import StaffingRequest
from ...model.threshold import Threshold


@dataclass(frozen=True)
class WallClock:
    """Between the time on the wall, by which people work, and the time that passes in the queue.

    The two agree until the clocks first change while the queue is open.
    """

    changes: tuple[tuple[float, float], ...] = ()
    """The reading at which the clocks change, and by how much they go back."""

    @classmethod
    def of(cls, forecast: Forecast) -> "WallClock":
        changes = []
        for opening in forecast.openings:
            times = forecast.times[opening.rows]
            back = forecast.interval - np.diff(times)
            changes += [
                (float(times[row] + forecast.interval), float(back[row]))
                for row in np.flatnonzero(back)
            ]
        return cls(tuple(changes))

    def elapsed(self, reading: float) -> float:
        return reading + self.gained(reading)

    def gained(self, reading: float) -> float:
        """A reading that comes twice means the first, and one that is skipped the change itself."""
        return sum(max(back, at - reading) for at, back in self.changes if reading >= at)

    def readings(self, elapsed: Floats) -> Floats:
        readings, gained = elapsed, 0.0
        for at, back in self.changes:
            readings = readings - back * (elapsed >= at + gained)
            gained += back
        return readings


class DemandRun(NamedTuple):
    """A model that starts afresh. Its edges plus `offset` are elapsed time, common to all runs."""

    request: StaffingRequest
    """Its limits on servers are by interval."""
    method_options: Mapping[str, Any]
    offset: float = 0.0

    @property
    def edges(self) -> Floats:
        return self.request.queue.edges + self.offset


@dataclass(frozen=True)
class Demand:
    """Rows are the intervals of all runs, one after another."""

    runs: tuple[DemandRun, ...]
    threshold: Threshold
    method: str
    day: float | None
    """How often the shifts repeat. None: never."""
    weekday: Callable[[int], int] | None
    """Of each day's number. None where that is not known."""
    every: float | None
    """How often a shift without a start may start. None: at every edge."""
    hour: float = 1.0
    """The time that costs 1, where shifts give no cost."""
    wall: WallClock = field(default_factory=WallClock)
    has_dates: bool = False
    """Whether the days are numbered from 1 January 1970."""
    closes: bool = True
    """Whether the work that is left at the end of a run is overtime for its last crew."""

    @property
    def first(self) -> StaffingRequest:
        """For what all runs share: the groups, the kinds of target and the behaviour."""
        return self.runs[0].request

    @cached_property
    def rows(self) -> int:
        return sum(run.request.queue.intervals for run in self.runs)

    @cached_property
    def open_hours(self) -> Floats:
        """A row for each run: when it opens and closes, on the wall clock."""
        return self.wall.readings(np.array([run.edges[[0, -1]] for run in self.runs]))

    @property
    def span(self) -> tuple[float, float]:
        return float(self.open_hours[0, 0]), float(self.open_hours[-1, 1])

    @property
    def period(self) -> float | None:
        """The time on the wall clock after which everything repeats, if it does."""
        first, last = self.span
        return last - first if self.first.start == "periodic" else None

    @cached_property
    def tolerance(self) -> float:
        """Times closer than this differ only by rounding."""
        return 1e-6 * min(float(run.request.queue.lengths.min()) for run in self.runs)
