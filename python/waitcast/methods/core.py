"""From the Python model to the C++ one, and back."""

import math

import numpy as np

from .. import _core
from ..model.checks import Floats
from ..model.queue import Queue
from ..model.request import StaffingRequest
from ..model.scenario import Scenario, Start
from ..model.tally import Tally
from ..model.targets import Target
from ..model.threshold import Threshold


def model(queue: Queue) -> _core.Model:
    patience = queue.patience or math.inf
    return _core.Model(
        queue.edges,
        queue.arrival_rate,
        1 / queue.service_time,
        1 / patience,
        queue.shift_end,
        1 / (queue.preempted_patience or patience),
        queue.capacity,
    )


def schedule(scenario: Scenario) -> _core.Schedule:
    kind, present = _start(scenario.start)
    return _core.Schedule(model(scenario.queue), scenario.servers, scenario.leaving, kind, present)


def threshold(given: Threshold) -> _core.Threshold:
    return _core.Threshold(given.within, given.definition, given.short)


def target(given: Target) -> _core.Target:
    counted = threshold(given._threshold or Threshold(0, "offered", 0))
    return _core.Target(given.measure, given._bound, counted, given.over == "start")


def request(given: StaffingRequest) -> _core.StaffingRequest:
    unstaffed = Scenario(given.queue, np.zeros(given.queue.intervals, np.int64), given.start)
    targets = [target(each) for each in given.targets]
    return _core.StaffingRequest(
        schedule(unstaffed), targets, given.blocks, given.fewest, given.most
    )


def tally(table: Floats) -> Tally:
    """From the core's table, which has a row for each interval."""
    return Tally(*np.ascontiguousarray(table.T))


def _start(start: Start) -> tuple[str, int]:
    if isinstance(start, int):
        return "observed", start
    return ("observed" if start == "empty" else start), 0
