"""The exact plan."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ... import _core
from ...model.checks import Counts, Floats, frozen
from ...model.request import StaffingRequest
from ...model.results import Overrun, Plan, deferred_plan
from ...model.tally import Tally
from ...model.threshold import Threshold
from .. import Progress, core, volumes
from ..deferral import may_defer
from ..progress import two_stages
from .judging import judge


class PlannerResult(NamedTuple):
    """A plan that has not been evaluated."""

    servers: Counts
    sweeps: int
    level: int
    """Of the rule that averaged over forecast error."""
    feasible: bool
    overrun: Overrun | None


def staff(request: StaffingRequest, threshold: Threshold, progress: Progress) -> Plan:
    searching, judging = two_stages(progress, 0.75)

    def evaluated(result: PlannerResult) -> Plan:
        scenario, targets = request.scenario(result.servers), request.targets
        performance, tables, needed = judge(
            scenario, threshold, targets, judging, least_level=result.level, rough=request.rough
        )
        # The plan must be the best by the same average that judges it.
        if needed > result.level and not all(target.chance for target in targets):
            return evaluated(search(request, searching, needed))
        queue, pairs = request.queue, zip(targets, tables, strict=True)
        slack = np.array(
            [core.slack(t, queue, Tally.of(table), queue.arrivals) for t, table in pairs]
        )
        met = frozen((slack >= 0) | (queue.arrivals == 0))
        return Plan(scenario.servers, performance, targets, met, "exact", result.sweeps)

    first = search(request, searching)
    if not first.feasible or first.overrun is None:
        return evaluated(first)
    known = {"servers": frozen(first.servers), "targets": request.targets}
    if request.rough:
        known["met"] = frozen(np.ones((len(request.targets), first.servers.size), bool))
    elif not may_defer(request, first.servers, progress, first.overrun):
        return evaluated(first)
    later = partial(evaluated, first)
    return deferred_plan(later, first.overrun, **known, method="exact", iterations=first.sweeps)


def search(request: StaffingRequest, progress: Progress, least_level: int = 0) -> PlannerResult:
    error, mixtures = _volumes(request, least_level)
    posed = core.request(request)
    servers, sweeps, level, feasible, overrun = _core.exact.staff(posed, error, mixtures, progress)
    return PlannerResult(servers, sweeps, level, feasible, overrun and Overrun(*overrun))


def sweep_smoothly(request: StaffingRequest, profile: Floats, progress: Progress) -> Counts:
    """Servers by block, in the profile's shape, that an evaluation has still to confirm."""
    error, mixtures = _volumes(request, 0)
    return _core.exact.sweep_smoothly(core.request(request), error, mixtures, profile, progress)


def _volumes(
    request: StaffingRequest, least_level: int
) -> tuple[_core.exact.ForecastError, list[int]]:
    """Also, for each target, the mixture of volumes that it is asked of."""
    queue, targets = request.queue, request.targets
    chances = volumes.chances(queue, (target.chance for target in targets))
    mixtures = [volumes.place(target, chances) for target in targets]
    error = volumes.forecast_error(
        queue, request.start, chances, least_level, needs_average=0 in mixtures, rough=request.rough
    )
    return error, mixtures
