"""The exact method: the queue's forward equations, solved to 1e-8."""

from typing import Any

from .. import _core
from ..model.arrivals import Arrivals
from ..model.checks import Counts, Floats, frozen
from ..model.request import StaffingRequest
from ..model.results import Performance, Plan
from ..model.scenario import Scenario
from ..model.targets import Target
from ..model.threshold import Threshold
from ..model.waits import Wait
from . import Progress, core


def evaluate(scenario: Scenario, threshold: Threshold, progress: Progress) -> Performance:
    return _judge(scenario, threshold, (), progress)[0]


def staff(request: StaffingRequest, threshold: Threshold, progress: Progress) -> Plan:
    searching, judging = _split(progress, 0.75)
    servers, sweeps = _core.exact.staff(core.request(request), searching)
    return judged_plan(request, servers, threshold, "exact", sweeps, judging)


def judged_plan(
    request: StaffingRequest,
    servers: Counts,
    threshold: Threshold,
    method: str,
    iterations: int,
    progress: Progress,
) -> Plan:
    """Any method's servers, with what they really deliver."""
    scenario = Scenario(request.queue, frozen(servers), request.start)
    performance, met = _judge(scenario, threshold, request.targets, progress)
    return Plan(scenario.servers, performance, request.targets, frozen(met), method, iterations)


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    return Wait(_ExactLaw(scenario, arrivals), arrivals, scenario.queue.patience, "exact")


def distribution(scenario: Scenario, times: Floats) -> Floats:
    return _core.exact.distribution(core.schedule(scenario), times)


class _ExactLaw:
    def __init__(self, scenario: Scenario, arrivals: Arrivals) -> None:
        self._inputs = scenario, arrivals
        waits = _core.exact.Waits(
            core.schedule(scenario), arrivals.at, arrivals.ahead, arrivals.displaced
        )
        self.survival, self.quantile, self.moments = waits.survival, waits.quantile, waits.moments

    def __reduce__(self) -> tuple[Any, ...]:
        return _ExactLaw, self._inputs


def _judge(
    scenario: Scenario, threshold: Threshold, targets: tuple[Target, ...], progress: Progress
) -> tuple[Performance, Any]:
    table, met = _core.exact.evaluate(
        core.schedule(scenario),
        core.threshold(threshold),
        [core.target(target) for target in targets],
        progress,
    )
    tally = core.tally(table)
    return Performance._from_tally(tally, scenario.queue, scenario.servers, threshold, "exact"), met


def _split(progress: Progress, share: float) -> tuple[Progress, Progress]:
    """One report of progress as two stages, of which the first takes this share."""
    if progress is None:
        return None, None
    return lambda done: progress(share * done), lambda done: progress(share + (1 - share) * done)
