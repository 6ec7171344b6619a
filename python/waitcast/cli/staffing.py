"""Staffing every opening of a file, and the other plans that put the answer in context."""

from dataclasses import dataclass

import numpy as np

from .. import _core, api
from ..io import Forecast, Opening
from ..io.clock import HOUR, MINUTE
from ..io.durations import describe_duration
from ..methods import Progress, core
from ..methods.erlang import steady_servers
from ..model.checks import MAX_COUNT, Counts, Floats
from ..model.errors import InputError
from ..model.queue import Queue
from ..model.request import StaffingRequest
from ..model.results import Plan
from ..model.scenario import Start
from ..model.targets import Abandonment, Asa, Occupancy, ServiceLevel, Target
from .openings import run_openings
from .progress import ProgressBar
from .service import Service, by_row
from .settings import Settings


@dataclass(frozen=True)
class Limits:
    """The flags of `staff` that bound a plan, beside its service level."""

    max_occupancy: float | None
    max_asa: float | None
    max_abandon: float | None
    min_agents: int
    max_agents: int | None
    every: float | None

    def __post_init__(self) -> None:
        if self.max_agents is not None and self.min_agents > self.max_agents:
            raise InputError(
                f"--min-agents {self.min_agents} is more than --max-agents {self.max_agents}."
            )


@dataclass(frozen=True)
class Staffing:
    forecast: Forecast
    settings: Settings
    limits: Limits

    @property
    def every(self) -> float | None:
        """How often staffing may change. None: in every row."""
        every, interval = self.limits.every, self.forecast.interval
        if every is None:
            return 30 * MINUTE if interval < 15 * MINUTE else None
        if every % interval:
            raise InputError(
                f"--every {describe_duration(every)} is not a multiple of the rows' length, "
                f"{describe_duration(interval)}."
            )
        return None if every == interval else every

    @property
    def follows_clock(self) -> bool:
        """Whether changes fall on the clock's own half-hours, say, or count from each opening."""
        return self.every is not None and HOUR % self.every == 0

    def plan(self, method: str, bar: ProgressBar, label: str) -> Service:
        """The method's plan as it really performs."""

        def staff(opening: Opening, start: Start, progress: Progress) -> Plan:
            return api.staff(
                opening.queue,
                *self._targets(),
                every=self._changes(opening.queue),
                min_servers=self.limits.min_agents,
                max_servers=self.limits.max_agents,
                start=start,
                method=method,
                progress=progress,
            )

        plans, start = run_openings(self.forecast, self.settings.start, staff, bar, label)
        return Service.of_plans(self.forecast, plans, start)

    def erlang_c_agents(self) -> Counts:
        """Erlang C's plan, without the cost of evaluating it."""
        requests = (self._patient_request(opening, "empty") for opening in self.forecast.openings)
        agents: Counts = by_row(self.forecast, list(map(steady_servers, requests)), 0)
        return agents

    def patient_agents(self, bar: ProgressBar) -> Counts | None:
        """The exact plan if nobody hung up, not evaluated. None if the limits may rule it out."""

        def search(opening: Opening, start: Start, progress: Progress) -> Counts:
            request = self._patient_request(opening, start)
            return _core.exact.staff(core.request(request), progress)[0]

        label = "Staffing as if nobody hung up"
        try:
            plans, _ = run_openings(self.forecast, self.settings.start, search, bar, label)
        except InputError:  # Held to --max-agents, patient callers can pile up without end.
            return None
        agents: Counts = by_row(self.forecast, plans, 0)
        # An interval that misses stands at the limit.
        most = min(self.limits.max_agents or MAX_COUNT, self.settings.capacity or MAX_COUNT)
        return None if (agents >= most).any() else agents

    def _patient_request(self, opening: Opening, start: Start) -> StaffingRequest:
        queue = opening.queue.replace(patience=None, preempted_patience=None)
        bounds = self.limits.min_agents, self.limits.max_agents
        return StaffingRequest.checked(queue, self._targets(), start, self._changes(queue), *bounds)

    def _targets(self) -> tuple[Target, ...]:
        settings, limits = self.settings, self.limits
        targets: list[Target] = [
            ServiceLevel(*settings.target, settings.definition, settings.short)
        ]
        if limits.max_occupancy:
            targets.append(Occupancy(limits.max_occupancy))
        if limits.max_asa:
            targets.append(Asa(limits.max_asa))
        if limits.max_abandon:
            targets.append(Abandonment(limits.max_abandon))
        return tuple(targets)

    def _changes(self, queue: Queue) -> Floats | float | None:
        if self.every is None or not self.follows_clock:
            return self.every
        # The first row of each span of the clock, since rows need not start on it.
        return queue.edges[np.unique(queue.edges // self.every, return_index=True)[1]]
