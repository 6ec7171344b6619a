"""A model or a forecast as the same thing: runs of rows on one clock."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...model.checks import Floats
from ...model.forecast import Forecast, elapsed_of, open_rows
from ...model.request import StaffingRequest
from ...model.threshold import Threshold


@dataclass(frozen=True)
class WallClock:
    """Between the time on the wall, by which people work, and the time that passes in the queue.

    The two agree until the clocks first change while the queue is open, or until a closing that
    work carries over, through which the queue's time stands still.
    """

    changes: tuple[tuple[float, float], ...] = ()
    """The reading at which the clocks change or the queue closes, and how far it goes back."""
    closings: frozenset[float] = frozenset()
    """The readings of those that are closings."""

    @classmethod
    def of(cls, forecast: Forecast) -> "WallClock":
        changes: list[tuple[float, float]] = []
        closings: set[float] = set()
        for opening in forecast.openings:
            times = forecast.times[open_rows(forecast, opening)].astype(float)
            ends, back = times[:-1] + forecast.interval, forecast.interval - np.diff(times)
            changes += zip(ends[back != 0].tolist(), back[back != 0].tolist(), strict=True)
            skips = np.diff(elapsed_of(forecast)[open_rows(forecast, opening)]) > forecast.interval
            closings.update(ends[skips].tolist())
        return cls(tuple(changes), frozenset(closings))

    def elapsed(self, reading: float) -> float:
        return reading + self.gained(reading)

    def gained(self, reading: float, skipped: Collection[float] = ()) -> float:
        """A reading that comes twice means the first, and a missing one the change itself."""
        past = (change for change in self.changes if change[0] <= reading)
        return sum(max(back, at - reading) for at, back in past if at not in skipped)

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
    wraps: bool = True
    """Whether shifts wrap round the end of a periodic run. They do not where it closes there."""

    @property
    def first(self) -> StaffingRequest:
        """For what all runs share: the groups, the kinds of target and the behaviour."""
        return self.runs[0].request

    @cached_property
    def rows(self) -> int:
        return sum(run.request.queue.intervals for run in self.runs)

    @cached_property
    def open_hours(self) -> Floats:
        """A row for each opening: when it opens and closes, on the wall clock."""
        ends = self.wall.readings(np.array([run.edges[[0, -1]] for run in self.runs]))
        nights = [(at, at - back) for at, back in self.wall.changes if at in self.wall.closings]
        return np.sort(np.append(ends, nights)).reshape(-1, 2)

    @property
    def is_periodic(self) -> bool:
        return self.first.start == "periodic"

    @property
    def span(self) -> tuple[float, float]:
        return float(self.open_hours[0, 0]), float(self.open_hours[-1, 1])

    @property
    def period(self) -> float | None:
        """The time on the wall clock after which the shifts wrap round, if they do."""
        first, last = self.span
        return last - first if self.is_periodic and self.wraps else None

    @cached_property
    def tolerance(self) -> float:
        """Times closer than this differ only by rounding."""
        return 1e-6 * min(float(run.request.queue.lengths.min()) for run in self.runs)
