"""Whether a plan needs smoothing, and the curve that a smooth one follows."""

import numpy as np

from ... import _core
from ...model.checks import Counts, Floats
from ...model.queue import Queue, server_share
from ...model.request import StaffingRequest
from ...model.results import NOTABLE_OVERTIME, Plan, overrun_of
from ...model.system import queues_of, skill_table
from . import timing

_LONG_MEMORY = 0.75  # blocks
_LONG_LAG = 1.9  # blocks
_PILING_LAG = 0.9  # blocks
_LONG_SHARE = 0.1  # of the horizon
_LARGE_PLAN = 2000  # servers, summed over the blocks


def is_certain(request: StaffingRequest) -> bool:
    """Whether the plan will be smooth, whatever the minimal one is. Where waits may span blocks,
    that one swings, and is slow to find. So does a large one whose calls span blocks, or whose
    patient callers hand a backlog round the period."""
    if request.smooth is not None:
        return request.smooth
    queue, block = request.queue, _block_length(request)
    lag = min(timing.lags(request)) / block
    if lag > _LONG_LAG:
        return True
    piles_up = request.start == "periodic" and queue.patience is None and queue.capacity is None
    has_long_calls = timing.median_service_time(queue) > _LONG_LAG * block
    is_long = has_long_calls or (piles_up and lag > _PILING_LAG)
    return bool(is_long) and is_sweepable(request, queue.load[request.blocks])


def is_likely(request: StaffingRequest) -> bool:
    """With short calls each block stands alone, and overtime comes only from falls in demand."""
    return request.smooth is None and timing.memory(request) > _LONG_MEMORY * _block_length(request)


def is_sweepable(request: StaffingRequest, levels: Floats) -> bool:
    """Whether the plan is so large that a server to spare in some block hardly counts. A sweep
    would put work off to the last crew, so waits must also be short beside a run that ends."""
    is_daily = any(target.over == "horizon" for target in request.targets)
    horizon = np.inf if request.start == "periodic" else np.ptp(request.queue.edges)
    can_put_off = min(timing.lags(request)) > _LONG_SHARE * horizon
    return not (is_daily or can_put_off) and bool(levels.sum() >= _LARGE_PLAN)


def is_needed(request: StaffingRequest, plan: Plan) -> bool:
    servers = plan.performance.servers if request.system else plan.servers
    has_overtime = overrun_of(plan).overtime > NOTABLE_OVERTIME * (servers @ request.queue.lengths)
    return (has_overtime and is_likely(request)) or swings(request, plan)


def swings(request: StaffingRequest, plan: Plan) -> bool:
    """Whether the servers, all groups together, dip or spike in a way that demand does not."""
    queue = request.queue
    offered = _offered_load(request, queue, sum(timing.backlogs(request)))
    load = queue.load
    if queue.concurrency > 1:
        load, offered = load * server_share(queue), offered * server_share(queue)
    servers = plan.performance.servers if request.system else plan.servers
    return _core.search.swings(servers, load, offered, request.start == "periodic")


def worked(request: StaffingRequest, plan: Plan) -> Floats:
    """By group and block: the servers, scaled up to cover their overtime and the work left."""
    rows = []
    for group in list(plan.performance.groups.values()) or [plan.performance]:
        total = group.overall
        extra = (
            total.overtime + np.nan_to_num(total.work_left, posinf=0)
        ) / request.queue.lengths.sum()
        rows.append(group.servers[request.blocks] + extra)
    return np.array(rows)


def profile(request: StaffingRequest, levels: Floats | Counts) -> Floats:
    """By group and block: square-root staffing of the offered load, with the hours of `levels`."""
    edges = request.queue.edges
    lengths = np.diff(edges[request.blocks], append=edges[-1])
    middles = (edges[:-1] + edges[1:]) / 2
    period = np.ptp(edges) if request.start == "periodic" else None
    loads = []
    for queue, present, lag in zip(
        queues_of(request.model), timing.backlogs(request), timing.lags(request), strict=True
    ):
        # Where customers may wait, their work comes later.
        delay = min(lag / 2, timing.median_service_time(queue))
        offered = _offered_load(request, queue, present) * server_share(queue)
        delayed = np.interp(middles - delay, middles, offered, period=period)
        loads.append(np.add.reduceat(delayed * queue.lengths, request.blocks) / lengths)
    serves = skill_table(request.model)
    curves = []
    for load, hours in zip(serves @ np.array(loads), levels @ lengths, strict=True):
        work = load @ lengths
        if hours < work or work == 0:
            curves.append(load * hours / (work or 1))
        else:
            curves.append(load + np.sqrt(load) * (hours - work) / (np.sqrt(load) @ lengths))
    return np.array(curves)


def _block_length(request: StaffingRequest) -> float:
    edges = request.queue.edges
    return float(edges[-1] - edges[0]) / request.blocks.size


def _offered_load(request: StaffingRequest, queue: Queue, present: int) -> Floats:
    start = request.start if isinstance(request.start, str) else "empty"
    return _core.search.offered_load(
        queue.edges, queue.arrival_rate, queue.service_time, start, present
    )
