"""One group with levels of priority, whose queues share exponential times.

A lone queue of chats is the same engine with one level, and several places for each server.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ... import _core
from ...model.arrivals import Arrivals
from ...model.assembly import Part, system_performance_of
from ...model.notes import Note, assumption
from ...model.queue import volume_factors
from ...model.results import Performance
from ...model.scenario import Scenario
from ...model.system import queues_of
from ...model.tally import Tally
from ...model.threshold import Threshold
from ...model.waits import Wait
from .. import averaging, core, volumes
from ..averaging import over_volumes
from ..progress import Progress

_VOLUME_UNSEEN = assumption(
    "volume-not-inferred",
    "More urgent {#customers} overtake at a rate that has the forecast error. The length of the "
    "queue is not taken as a sign of a busy day.",
)


def evaluate(scenario: Scenario, threshold: Threshold, progress: Progress) -> Performance:
    def solve(known: Scenario, reporting: Progress = None) -> Performance:
        parts = [Part(tally) for tally in tallies(known, threshold, reporting)]
        return system_performance_of(parts, parts[:1], known, threshold, "exact")

    return over_volumes(solve, scenario, progress)


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    law = OvertakingLaw(scenario, arrivals)
    notes: tuple[Note, ...] = ()
    if arrivals.ahead is not None and law.is_mixture:
        notes = (_VOLUME_UNSEEN,)
    return Wait(law, arrivals, queues_of(scenario.model)[0].patience, "exact", notes=notes)


def tallies(scenario: Scenario, threshold: Threshold, progress: Progress) -> list[Tally]:
    """For each queue, at a known volume. Each has the whole group's server time."""
    queues = range(len(queues_of(scenario.model)))
    thresholds = [core.threshold(threshold.of(i)) for i in queues]
    tables = _core.priorities.evaluate(_core_model(scenario), thresholds, progress)
    return [Tally.of(table) for table in tables]


class OvertakingLaw:
    """A `WaitLaw`. It pickles as its inputs."""

    def __init__(self, scenario: Scenario, arrivals: Arrivals) -> None:
        self._inputs = scenario, arrivals
        level = _levels(scenario)[arrivals.of]
        observed = arrivals.ahead is not None
        self.is_mixture = scenario.queue.forecast_error > 0 and (level > 0 or not observed)
        cases, weights = [scenario], np.ones(1)
        if self.is_mixture:
            if not observed:
                volumes.check_regime(scenario.model, scenario.start)
            deviates, weights = averaging.trapezoid(scenario.model)
            cases = [scenario.at_deviate(deviate) for deviate in deviates.tolist()]
            # A customer is likelier to come on a busy day.
            queue = queues_of(scenario.model)[arrivals.of]
            weights = weights * [volume_factors(queue, deviate)[0] for deviate in deviates]
        models = [_core_model(case) for case in cases]
        waits = _core.priorities.Waits(
            models, weights / weights.sum(), level, arrivals.at, arrivals.ahead
        )
        self.survival, self.quantile, self.moments = waits.survival, waits.quantile, waits.moments

    def __reduce__(self) -> tuple[Any, ...]:
        return OvertakingLaw, self._inputs


def _levels(scenario: Scenario) -> list[int]:
    """Each queue's level of priority."""
    if scenario.system is None:
        return [0]
    (group,) = scenario.system.groups.values()
    level_of = {name: level for level, names in enumerate(group.skills) for name in names}
    return [level_of[name] for name in scenario.system.queues]


def _core_model(scenario: Scenario) -> _core.priorities.Priorities:
    """The core counts places, each with the service rate of a server who is full."""
    queues, start = queues_of(scenario.model), scenario.start
    first = queues[0]
    rates = np.array([queue.arrival_rate for queue in queues])
    slowdown = list(first.slowdown or [1.0] * first.concurrency)
    abandon_rate = 1 / (first.patience or math.inf)
    service_rate = 1 / (first.service_time * slowdown[-1])
    pooled = _core.Model(
        first.edges, rates.sum(axis=0), service_rate, abandon_rate, "finish", abandon_rate, None
    )
    present = [0] * len(queues)
    if not isinstance(start, str):
        present = list(start.values()) if isinstance(start, Mapping) else [start]
    schedule = _core.Schedule(
        pooled,
        scenario.servers.ravel() * first.concurrency,
        None if scenario.leaving is None else scenario.leaving.ravel() * first.concurrency,
        "steady" if start == "steady" else "periodic" if start == "periodic" else "observed",
        sum(present),
    )
    return _core.priorities.Priorities(schedule, _levels(scenario), rates, present, slowdown)
