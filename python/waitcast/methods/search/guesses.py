"""Where the search starts: from the exact plans of the nearest models that have one."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ... import _core
from ...model import checks
from ...model.checks import Counts, Floats
from ...model.errors import InputError
from ...model.queue import Queue, Redials, server_share
from ...model.request import StaffingRequest
from ...model.results import Plan, overrun_of
from ...model.scenario import Scenario
from ...model.system import System, at_deviate, skill_table
from ...model.targets import names_of
from ...model.threshold import Threshold
from .. import core
from . import timing

Planner: TypeAlias = Callable[[StaffingRequest], Plan]

# Of the saving that full pooling would bring, the share that a usual mix of skills does.
_POOLING = 0.8
# A group that is dearer by this share gets 1/e as much of a queue's work.
_PRICE_SENSITIVITY = 0.07
_REALLOCATIONS = 20


class QueueGuess(NamedTuple):
    """Of one queue's plan."""

    levels: Counts
    worked: float
    """Server time, with overtime and the work left."""
    smooth: bool


def by_queue(request: StaffingRequest, planner: Planner) -> list[QueueGuess]:
    """A system's queues each have servers of their own here, without limits."""
    requests = _queues_apart(request, request.system) if request.system else [request]
    return [_of_queue(each, planner) for each in requests]


def first_guess(request: StaffingRequest, estimates: list[QueueGuess]) -> Counts:
    """By group and block."""
    system, apart = request.system, np.array([each.levels for each in estimates])
    if system is None:
        return apart
    loads = np.array([_by_block(request, q.load * server_share(q)) for q in system.queues.values()])
    # Safety staff pool as independent deviations do.
    safety = np.maximum(apart - loads, 0)
    saving = safety.sum(axis=0) - np.sqrt((safety**2).sum(axis=0))
    total = apart.sum(axis=0) - saving * (_POOLING if len(system.groups) > 1 else 1)
    serves = skill_table(system)
    costs = np.where(serves, request.costs[:, None], np.inf)
    shares = np.exp((1 - costs / costs.min(axis=0)).clip(-30) / _PRICE_SENSITIVITY) * serves
    work = apart * total / np.maximum(apart.sum(axis=0), 1)
    # What a group's limits keep it from taking goes to the others with the skill.
    appeal = np.ones(request.fewest.shape)
    for _ in range(_REALLOCATIONS):
        wanted = appeal * (shares @ (work / (shares.T @ appeal)))
        allowed = wanted.clip(request.fewest, request.most)
        appeal *= ((allowed + 1e-9) / (wanted + 1e-9)).clip(1e-3, 1e3)
    # Rounding the running sum keeps the total.
    sums = np.round(allowed.cumsum(axis=0)).astype(np.int64)
    levels: Counts = np.diff(sums, axis=0, prepend=0)
    return levels


def in_steady_state(request: StaffingRequest) -> Floats:
    """For a lone queue, as one group: Erlang's levels, and an even share of any opening backlog."""
    queue = request.queue
    backlog = timing.backlogs(request)[0] * queue.service_time[0] / queue.lengths.sum()
    posed = core.request(request)
    _core.exact.check_size(posed)  # The steady state of a queue past the limit can fill the memory.
    levels: Floats = _core.erlang.staff(posed)[request.blocks][None] + backlog
    return levels


def _queues_apart(request: StaffingRequest, system: System) -> list[StaffingRequest]:
    requests = []
    size = request.blocks.size
    for (name, queue), present in zip(system.queues.items(), timing.backlogs(request), strict=True):
        targets = [t for t in request.targets if name in (names_of(t) or [name])]
        requests.append(
            replace(
                request.with_model(queue),
                targets=tuple(replace(target, of=None) for target in targets),
                start=request.start if isinstance(request.start, str) else present,
                fewest=np.zeros(size, np.int64),
                most=np.full(size, checks.MAX_COUNT),
            )
        )
    return requests


def _of_queue(request: StaffingRequest, planner: Planner) -> QueueGuess:
    queue = request.queue
    load = _by_block(request, queue.load * server_share(queue))
    if not request.targets:
        return _by_rule(request, load)
    places = queue.concurrency
    nearest = replace(
        request.with_model(exponential(queue)),
        fewest=np.minimum(request.fewest * places, checks.MAX_COUNT),
        most=np.minimum(request.most * places, checks.MAX_COUNT),
    )
    try:
        plan = planner(nearest)
        if queue.redials is not None:
            plan = planner(nearest.with_model(_with_redials(nearest, plan, queue.redials)))
    except InputError:
        # The nearest model may lack a regime, or be past a limit, where ours is not.
        return _by_rule(request, load + np.sqrt(load))
    servers = -(-plan.servers // places)
    overrun = overrun_of(plan)
    unpaid = (overrun.overtime + overrun.work_left) / places
    return QueueGuess(servers[request.blocks], float(servers @ queue.lengths + unpaid), plan.smooth)


def _by_rule(request: StaffingRequest, needed: Floats) -> QueueGuess:
    levels = np.ceil(needed).astype(np.int64)
    return QueueGuess(levels, float(request.by_interval(levels) @ request.queue.lengths), False)


def exponential(queue: Queue) -> Queue:
    """With the same means, no redials, and a server for each of a chat agent's places."""
    return queue.replace(
        service_time=queue.service_time * server_share(queue) * queue.concurrency,
        patience=queue.patience,
        redials=None,
        concurrency=1,
        slowdown=None,
    )


def _with_redials(request: StaffingRequest, plan: Plan, redials: Redials) -> Queue:
    """The queue with about as many more calls as this plan's lost callers would make."""
    from ..redials.orbit import Feedback  # late, which keeps `import waitcast` quick

    queue, result = request.queue, plan.performance
    lost = result.abandon_probability + result.block_probability
    back = np.minimum(redials.probability * lost, 0.9)
    # The first rate holds if they come back at once. The second errs high, as the plan is too thin.
    at_once = queue.arrival_rate * back / (1 - back)
    if not at_once.any():
        return queue
    start = "empty" if redials.probability == 1 else request.start
    thin = Scenario(at_deviate(queue, 0).replace(redials=redials), plan.servers, start)
    followed = Feedback(thin, Threshold.checked(0)).redial_rate
    return queue.replace(arrival_rate=queue.arrival_rate + np.minimum(at_once, followed))


def _by_block(request: StaffingRequest, values: Floats) -> Floats:
    return np.maximum.reduceat(values, request.blocks)
