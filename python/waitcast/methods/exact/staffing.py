"""The exact plan."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ... import _core
from ...model.checks import Counts, Floats, frozen
from ...model.request import StaffingRequest
from ...model.results import Plan, deferred_plan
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
        pairs = zip(targets, tables, strict=True)
        met = frozen(np.array([core.verdicts(t, request.queue, table) for t, table in pairs]))
        return Plan(scenario.servers, performance, targets, met, "exact", result.sweeps)

    first = search(request, searching)
    if first.feasible and may_defer(request, first.servers, progress):
        servers, later = frozen(first.servers), partial(evaluated, first)
        return deferred_plan(servers, request.targets, "exact", first.sweeps, later)
    return evaluated(first)


def search(request: StaffingRequest, progress: Progress, least_level: int = 0) -> PlannerResult:
    error, mixtures = _volumes(request, least_level)
    return PlannerResult(*_core.exact.staff(core.request(request), error, mixtures, progress))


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
