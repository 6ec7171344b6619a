"""The exact plan."""

import numpy as np

from ... import _core
from ...model.checks import Counts, frozen
from ...model.request import StaffingRequest
from ...model.results import Plan
from ...model.scenario import Scenario
from ...model.threshold import Threshold
from .. import Progress, core, volumes
from ..progress import two_stages
from .judging import judge


def staff(request: StaffingRequest, threshold: Threshold, progress: Progress) -> Plan:
    searching, judging = two_stages(progress, 0.75)
    level = 0
    while True:
        servers, sweeps, level, _ = search(request, searching, level)
        scenario = Scenario(request.queue, frozen(servers), request.start)
        performance, tables, needed = judge(
            scenario, threshold, request.targets, judging, least_level=level
        )
        # The plan must be the best by the same average that judges it.
        if needed == level or all(target.chance for target in request.targets):
            pairs = zip(request.targets, tables, strict=True)
            met = frozen(np.array([core.verdicts(t, request.queue, table) for t, table in pairs]))
            return Plan(scenario.servers, performance, request.targets, met, "exact", sweeps)
        level = needed


def search(
    request: StaffingRequest, progress: Progress, least_level: int = 0
) -> tuple[Counts, int, int, bool]:
    """The plan's servers, not yet evaluated; its sweeps; its rule's level; and if it holds."""
    queue, targets = request.queue, request.targets
    chances = volumes.chances(queue, (target.chance for target in targets))
    mixtures = [volumes.place(target, chances) for target in targets]
    error = volumes.forecast_error(
        queue, request.start, chances, least_level, needs_average=0 in mixtures
    )
    return _core.exact.staff(core.request(request), error, mixtures, progress)
