"""The loop that SOLSA and ISA share.

It starts from ample servers. Each iteration finds the distribution of the number in the system
under the last plan, and then the fewest servers that would meet the targets were that to stay.
"""

import math
from dataclasses import dataclass

import numpy as np

from ... import _core
from ...model import checks
from ...model.checks import Counts, Floats
from ...model.request import StaffingRequest
from ...model.sampled import Sampling
from ...model.scenario import Scenario
from ...model.targets import Target
from .. import Progress, core
from ..exact.waits import distribution
from ..search.timing import lag
from ..simulation.experiment import Experiment
from .grid import TimeCells, intervals_at, plan_for, shifted

MOST_ITERATIONS = 1000
_EXACT_ENTRIES = 20_000_000  # of distributions, held at once


@dataclass(frozen=True, eq=False)
class _Lookahead:
    """Where one target looks: the servers of `intervals[groups[i]]` answer for `times[i]`."""

    target: Target
    times: Floats
    groups: Counts
    intervals: Counts


class Step:
    def __init__(self, request: StaffingRequest, grid: TimeCells, *, pooled: bool) -> None:
        """With `pooled`, an interval meets a target on average, and not at each of its times."""
        self._request = request
        self._core = core.request(request)
        self._lookaheads = [_lookahead(request, target, grid, pooled) for target in request.targets]

    def __call__(self, servers: Counts, sampling: Sampling | None, progress: Progress) -> Counts:
        """The next plan. Without `sampling`, the distributions are exact."""
        request, queue = self._request, self._request.queue
        scenario = Scenario(queue, servers, request.start)
        needed = np.zeros(queue.intervals, np.int64)
        for lookahead in self._lookaheads:
            times, groups, intervals = lookahead.times, lookahead.groups, lookahead.intervals
            if not times.size:
                continue
            populations = _core.simulation.Populations(intervals.size)
            if sampling is None:
                width = servers.max() + queue.load.max() + 100
                parts = math.ceil(times.size * width / _EXACT_ENTRIES)
                for part in np.array_split(np.arange(times.size), min(parts, times.size)):
                    populations.add(distribution(scenario, times[part]), groups[part])
            else:
                setup = Experiment(scenario).setup
                assert isinstance(setup, _core.simulation.Setup)
                populations.sample(setup, times - queue.edges[0], groups, sampling, progress)
            target = core.target(lookahead.target, queue)
            np.maximum.at(
                needed, intervals, populations.servers_needed(self._core, target, intervals)
            )
        return settling(request, plan_for(request, needed, np.arange(queue.intervals)))


def ample(request: StaffingRequest) -> Counts:
    """So many servers that hardly anyone ever waits."""
    queue, start = request.queue, request.start
    busy = queue.load.max()
    if start not in ("steady", "periodic"):
        busy = min(busy, queue.arrivals.sum()) + (0 if isinstance(start, str) else start)
    servers = min(busy + 8 * math.sqrt(busy) + 8, queue.capacity or checks.MAX_COUNT)
    return np.full(queue.intervals, math.ceil(servers), np.int64)


def settling(request: StaffingRequest, servers: Counts) -> Counts:
    """With servers added where a patient queue would reach its start too slowly, or never."""
    queue = request.queue
    if queue.patience or queue.capacity or request.start not in ("steady", "periodic"):
        return servers
    counted = slice(None if request.start == "periodic" else 1)
    services = (queue.lengths / queue.service_time)[counted]
    arrivals = queue.arrivals[counted].sum()
    if arrivals == 0:
        return servers
    # The backlog's time constant is then at most 100 service times, or one period.
    gap = min(services.sum() / 100, 1 if request.start == "periodic" else math.inf)
    missing = (math.sqrt(arrivals) + math.sqrt(gap)) ** 2 - servers[counted] @ services
    raised = servers.copy()
    raised[counted] += int(np.clip(np.ceil(missing / services.sum()), 0, checks.MAX_COUNT))
    return plan_for(request, raised, np.arange(queue.intervals))


def change(history: list[Counts], back: int = 1) -> int:
    """The most that any interval's servers differ from those some iterations back."""
    return int(np.abs(history[-1] - history[-1 - back]).max())


def cycle(history: list[Counts]) -> int:
    """How many plans the iterations go round, or 0. Sampling noise need not repeat exactly."""
    periods = range(2, len(history) - 1)
    return next((n for n in periods if 20 * change(history, n) <= change(history)), 0)


def _lookahead(
    request: StaffingRequest, target: Target, grid: TimeCells, pooled: bool
) -> _Lookahead:
    queue = request.queue
    staffed, intervals = grid.begins + pooled * grid.lengths / 2, grid.intervals
    if target.over == "start":
        staffed, intervals = queue.edges[:-1], np.arange(queue.intervals, dtype=np.int64)
    # Lines 6 and 8 of Algorithm 1: the first servers look at the queue at the very start.
    times = shifted(request, staffed, -lag(target, queue))
    kept = np.flatnonzero(queue.arrival_rate[intervals_at(queue, times)] > 0)
    kept = kept[np.argsort(times[kept], kind="stable")]
    times, intervals = times[kept], intervals[kept]
    groups = np.arange(times.size)
    if pooled:
        intervals, groups = np.unique(intervals, return_inverse=True)
    return _Lookahead(target, times, groups.astype(np.int64), intervals)
