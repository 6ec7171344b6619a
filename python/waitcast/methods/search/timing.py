"""When staffing is felt: whose servers decide a target, and how long a change lasts."""

import math
from collections.abc import Mapping

import numpy as np

from ...model.checks import Counts
from ...model.queue import Queue
from ...model.request import StaffingRequest
from ...model.system import queues_of
from ...model.targets import (
    Abandonment,
    ClearingTime,
    Occupancy,
    ServiceLevel,
    TailProbability,
    Target,
    bound_of,
    names_of,
)
from ..requirements import Requirement


def lag(target: Target, queue: Queue) -> float:
    """How long after an arrival the servers decide whether it meets the target."""
    patience = queue.patience or math.inf
    if isinstance(target, TailProbability):
        return target.within
    if isinstance(target, ServiceLevel):
        return min(target.within, -patience * math.log(target.goal))
    if isinstance(target, Abandonment):
        return (queue.patience or 0) * -math.log1p(-min(target.limit, 0.99))
    return 0.0 if isinstance(target, Occupancy | ClearingTime) else min(bound_of(target), patience)


def deadlines(request: StaffingRequest) -> list[float]:
    """For each queue, the shortest lag of the targets for its waits; endless if it has none."""
    names = request.system.queues if request.system else [""]
    of_waits = [target for target in request.targets if target.measure != "occupancy"]
    return [
        min((lag(t, queue) for t in of_waits if name in (names_of(t) or names)), default=math.inf)
        for name, queue in zip(names, queues_of(request.model), strict=True)
    ]


def lags(request: StaffingRequest) -> list[float]:
    """Likewise, but 0 for a queue with none."""
    return [each if each < math.inf else 0.0 for each in deadlines(request)]


def deciding_blocks(request: StaffingRequest, requirement: Requirement) -> Counts:
    """For each interval, the block whose servers could meet the requirement there alone."""
    queues, edges = queues_of(request.model), request.queue.edges
    delay = 0.9 * min(lag(requirement.target, queues[i]) for i in requirement.queues)
    times = edges[:-1] + delay
    if request.start == "periodic":
        times = np.where(times < edges[-1], times, edges[0] + (times - edges[0]) % np.ptp(edges))
    return np.searchsorted(edges[request.blocks], times, side="right") - 1


def memory(request: StaffingRequest) -> float:
    """About how long a change of staffing is felt."""
    return 1.5 * median_service_time(request.queue) + min(lags(request))


def median_service_time(queue: Queue) -> float:
    """Over the intervals. `np.median` would load `numpy.ma`, which takes longer than a plan."""
    times = np.sort(queue.service_time)
    return float(times[(times.size - 1) // 2] + times[times.size // 2]) / 2


def backlogs(request: StaffingRequest) -> list[int]:
    """For each queue, the customers who are there at the start."""
    start = request.start
    if isinstance(start, Mapping):
        return list(start.values())
    return [0 if isinstance(start, str) else start] * len(queues_of(request.model))
