"""The features of a model that not every method treats, and how to find them."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ..model.queue import Queue, day_starts, has_two_patiences
from ..model.scenario import Start
from ..model.system import Model, System

Features = frozenset[str]

DESCRIPTIONS = {
    "system": "several queues",
    "groups": "several groups",
    "unequal_times": "queues that differ in service time or patience",
    "shared_levels": "queues that share a level of priority",
    "head_start": "a head start",
    "reserve": "a reserve",
    "service_distribution": "service times that are not exponential",
    "patience_distribution": "a patience that is not exponential",
    "redials": "redials",
    "concurrency": "concurrency",
    "slowdown": "a slowdown",
    "forecast_error": "a forecast error",
    "forecast_days": "a forecast error for each day",
    "days_overlap": "long stays with a forecast error for each day",
    "patience": "a patience",
    "preempted_patience": "pre-empted customers with a patience of their own",
    "capacity": "a capacity",
    "handoff": "handing off at a shift's end",
    "preempt": "pre-empting at a shift's end",
    "leaving": "a roster's leavers",
    "backlog": "customers who are there at the start",
    "steady": "a steady start",
    "periodic": "a periodic start",
}
"""Every feature, in the words of a refusal. The first that a method lacks is the one named."""

EVERYTHING = Features(DESCRIPTIONS)
STARTS = Features({"backlog", "steady", "periodic"})
MARKOVIAN = STARTS | {"patience", "preempted_patience", "capacity", "handoff", "preempt", "leaving"}
"""One queue with exponential times and a known volume."""
DISTRIBUTIONS = Features({"service_distribution", "patience_distribution"})
UNCERTAINTY = Features({"forecast_error", "forecast_days", "days_overlap"})

_BRIEF_STAY = 0.05  # of a day


def features_of(
    model: Model, start: Start = "empty", *, leaving: bool = False, observed: bool = False
) -> Features:
    """`observed` is for a wait behind a known queue, to which earlier arrivals no longer matter."""
    if "_features" not in vars(model):  # It is kept with the model, which never changes.
        vars(model)["_features"] = Features(
            _of_system(model) if isinstance(model, System) else _of_queue(model)
        )
    if not isinstance(start, str):
        present = start if isinstance(start, int) else any(start.values())
        return _with_run(vars(model)["_features"], "backlog" if present else "", leaving, observed)
    return _with_run(vars(model)["_features"], start, leaving, observed)


@lru_cache(maxsize=256)
def _with_run(features: Features, start: str, leaving: bool, observed: bool) -> Features:
    if observed and "system" not in features:
        features -= UNCERTAINTY | {"redials"}
    features |= STARTS & {start}
    return features | {"leaving"} if leaving else features


def _of_queue(queue: Queue) -> Iterator[str]:
    present = {
        "service_distribution": queue.service_distribution is not None,
        "patience_distribution": queue.patience_distribution is not None,
        "redials": queue.redials is not None,
        "concurrency": queue.concurrency > 1,
        "slowdown": queue.slowdown is not None,
        "forecast_error": queue.forecast_error > 0,
        "forecast_days": queue.forecast_error > 0 and bool(queue.forecast_days),
        "days_overlap": _days_overlap(queue),
        "patience": queue.patience is not None,
        "preempted_patience": has_two_patiences(queue),
        "capacity": queue.capacity is not None,
        queue.shift_end: queue.shift_end != "finish",
    }
    return (name for name, has in present.items() if has)


def _days_overlap(queue: Queue) -> bool:
    """Whether one day's volume may matter for much of the next, as any may if nobody leaves."""
    if not (queue.forecast_error and queue.forecast_days):
        return False
    day = np.diff(queue.edges[[*day_starts(queue), -1]]).max()
    return bool(max(queue.service_time.max(), queue.patience or math.inf) > _BRIEF_STAY * day)


def _of_system(system: System) -> Iterator[str]:
    first, *others = queues = system.queues.values()
    groups = system.groups.values()
    present = {
        "system": True,
        "groups": len(groups) > 1,
        "unequal_times": any(
            queue.patience != first.patience
            or not np.array_equal(queue.service_time, first.service_time)
            for queue in others
        ),
        "shared_levels": any(len(level) > 1 for group in groups for level in group.skills),
        "head_start": any(
            len({system.head_start.get(name, 0) for name in level}) > 1
            for group in groups
            for level in group.skills
        ),
        "reserve": any(any(group.reserve.values()) for group in groups),
    }
    yield from (name for name, has in present.items() if has)
    for queue in queues:
        yield from _of_queue(queue)
