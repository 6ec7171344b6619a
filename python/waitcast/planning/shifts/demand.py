"""A queue or a forecast as the same thing: runs of rows on one clock."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...methods import Progress
from ...model import checks
from ...model.calendar import DAY, HOUR, MINUTE, weekday
from ...model.checks import Counts, Floats
from ...model.errors import InputError
from ...model.forecast import Forecast, Opening
from ...model.queue import Queue
from ...model.request import StaffingRequest, day_bounds
from ...model.scenario import Start
from ...model.targets import Target
from ..openings import run_openings, targets_of
from ..study import Study
from .wall_clock import WallClock


@dataclass(frozen=True)
class Run:
    """A queue that starts afresh. Its edges plus `offset` are elapsed time, common to all runs."""

    queue: Queue
    targets: tuple[Target, ...]
    start: Start
    offset: float = 0.0

    @property
    def edges(self) -> Floats:
        return self.queue.edges + self.offset


@dataclass(frozen=True)
class Demand:
    """Rows are the intervals of all runs, one after another."""

    runs: tuple[Run, ...]
    day: float | None
    """How often the shifts repeat. None: never."""
    weekday: Callable[[int], int] | None
    """Of each day's number. None where that is not known."""
    every: float | None
    """How often a shift without a start may start. None: at every edge."""
    hour: float
    """The time that costs 1, where shifts give no cost."""
    wall: WallClock = field(default_factory=WallClock)
    has_dates: bool = False
    """Whether the days are numbered from 1 January 1970."""

    @classmethod
    def of_queue(cls, request: StaffingRequest, day: float | None, every: float | None) -> "Demand":
        if day is not None:
            day = checks.one("day", checks.positive("day", day))
        run = Run(request.queue, request.targets, request.start)
        return cls((run,), day, None if day is None else lambda number: number % 7, every, 1.0)

    @classmethod
    def of_forecast(
        cls, study: Study, forecast: Forecast, start: Start, every: float | None
    ) -> "Demand":
        wall = WallClock.of(forecast)

        def run(opening: Opening, own: Start, _: Progress) -> Run:
            offset = (
                wall.elapsed(float(forecast.times[opening.rows.start])) - opening.queue.edges[0]
            )
            return Run(opening.queue, targets_of(study, forecast, opening), own, offset)

        if not forecast.openings:
            raise InputError(f"{forecast.source} is closed throughout, so it needs no shifts.")
        return cls(
            tuple(run_openings(forecast, start, run)),
            DAY,
            weekday if forecast.calendar.knows_weekdays else None,
            every or (30 * MINUTE if forecast.interval < 30 * MINUTE else None),
            HOUR,
            wall,
            forecast.calendar.has_dates,
        )

    def days_of(self, target: int) -> Counts:
        """For each row, the number of the day within which this target is counted."""
        sizes = [np.diff(day_bounds(run.queue, run.targets[target])) for run in self.runs]
        return np.repeat(np.arange(sum(map(len, sizes))), np.concatenate(sizes))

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
        return last - first if self.runs[0].start == "periodic" else None

    @cached_property
    def tolerance(self) -> float:
        """Times closer than this differ only by rounding."""
        return 1e-6 * min(float(run.queue.lengths.min()) for run in self.runs)

    @cached_property
    def arrivals(self) -> Floats:
        return np.concatenate([run.queue.arrivals for run in self.runs])
