"""From the Python model to the C++ one, and back."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from ..model.arrivals import Arrivals
from ..model.checks import Floats
from ..model.queue import Queue
from ..model.request import StaffingRequest, day_bounds
from ..model.scenario import Scenario, Start
from ..model.tally import Tally, pooled
from ..model.targets import Target, bound_of, threshold_of
from ..model.threshold import Threshold
from ..model.waits import WaitLaw


def model(queue: Queue) -> _core.Model:
    """Kept with the queue, which never changes."""
    if "_core_model" not in vars(queue):
        vars(queue)["_core_model"] = _converted(queue)
    converted: _core.Model = vars(queue)["_core_model"]
    return converted


def _converted(queue: Queue, patient: bool = False) -> _core.Model:
    patience = math.inf if patient else queue.patience or math.inf
    return _core.Model(
        queue.edges,
        queue.arrival_rate,
        1 / queue.service_time,
        1 / patience,
        queue.shift_end,
        0 if patient else 1 / (queue.preempted_patience or patience),
        queue.capacity,
    )


def schedule(scenario: Scenario) -> _core.Schedule:
    kind, present = _start(scenario.start)
    return _core.Schedule(model(scenario.queue), scenario.servers, scenario.leaving, kind, present)


def threshold(given: Threshold) -> _core.Threshold:
    return _core.Threshold(given.within, given.definition, given.short)


def target(given: Target, queue: Queue) -> _core.Target:
    counted = threshold(threshold_of(given) or Threshold(0, "offered", 0))
    days = day_bounds(queue, given).tolist()
    return _core.Target(given.measure, bound_of(given), counted, given.over == "start", days)


def request(given: StaffingRequest, patient: bool = False) -> _core.StaffingRequest:
    """With `patient`, for the same queue if nobody hung up."""
    queue = given.queue
    converted = _converted(queue, patient) if patient else model(queue)
    servers = np.zeros(queue.intervals, np.int64)
    unstaffed = _core.Schedule(converted, servers, None, *_start(given.start))
    targets = [target(each, queue) for each in given.targets]
    return _core.StaffingRequest(unstaffed, targets, given.blocks, given.fewest, given.most)


def slack(
    given: Target, queue: Queue, tally: Tally, weights: Floats, waived: ArrayLike = False
) -> Floats:
    """By interval, the unused share of the target's allowance. A day's intervals all have the
    day's, in which the `weights` of those that are `waived` do not count."""
    judge, bounds = target(given, queue), day_bounds(queue, given)
    if not bounds.size:
        return judge.slack(tally.table())
    day = np.repeat(np.arange(bounds.size - 1), np.diff(bounds))
    by_day = pooled(tally, weights, np.where(waived, -1, day), bounds.size - 1)
    return judge.slack(by_day.table())[day]


class Law:
    """A `WaitLaw` over one of the core's `Waits` classes. It pickles as its inputs."""

    def __init__(
        self, kind: Callable[..., WaitLaw], scenario: Scenario, arrivals: Arrivals, *options: Any
    ) -> None:
        """`options` follow the customers in the call of `kind`."""
        self._inputs = kind, scenario, arrivals, *options
        waits = kind(schedule(scenario), arrivals.at, arrivals.ahead, arrivals.displaced, *options)
        self.survival, self.quantile, self.moments = waits.survival, waits.quantile, waits.moments

    def __reduce__(self) -> tuple[Any, ...]:
        return Law, self._inputs


def _start(start: Start) -> tuple[str, int]:
    if isinstance(start, int):
        return "observed", start
    assert isinstance(start, str), "This schedule is for a lone queue."
    return ("observed" if start == "empty" else start), 0
