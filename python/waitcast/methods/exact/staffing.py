"""The exact plan."""

from ... import _core
from ...model.checks import Counts, frozen
from ...model.request import StaffingRequest
from ...model.results import Plan
from ...model.scenario import Scenario
from ...model.threshold import Threshold
from .. import Progress, core, volumes
from ..progress import two_stages
from ..volumes import Rule
from .judging import judge_by_rule


def staff(request: StaffingRequest, threshold: Threshold, progress: Progress) -> Plan:
    searching, judging = two_stages(progress, 0.75)
    rule = Rule.first(request.queue) if request.queue.forecast_error else None
    while True:
        servers, sweeps = search(request, searching, rule)
        scenario = Scenario(request.queue, frozen(servers), request.start)
        performance, met, needed = judge_by_rule(
            scenario, threshold, request.targets, judging, rule
        )
        # The plan must be the best by the same average that judges it.
        if needed == rule or all(target.chance for target in request.targets):
            return Plan(scenario.servers, performance, request.targets, met, "exact", sweeps)
        rule = needed


def search(
    request: StaffingRequest, progress: Progress, rule: Rule | None = None
) -> tuple[Counts, int]:
    """The plan's servers, not yet evaluated, and the sweeps that it took."""
    queue, targets = request.queue, request.targets
    if not queue.forecast_error:
        return _core.exact.staff(core.request(request), progress)
    volumes.check_regime(queue, request.start)
    tried = [
        _core.Volume(volumes.quantile(queue, chance), [float(t.chance == chance) for t in targets])
        for chance in sorted({target.chance for target in targets if target.chance})
    ]
    if not all(target.chance for target in targets):
        rule = rule or Rule.first(queue)
        tried += [
            _core.Volume(factor, [weight * (target.chance is None) for target in targets])
            for factor, weight in zip(rule.factors.tolist(), rule.weights.tolist(), strict=True)
        ]
    return _core.exact.staff(core.request(request, tried), progress)
