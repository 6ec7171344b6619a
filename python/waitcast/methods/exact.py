"""The exact method: the queue's forward equations, solved to 1e-8."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from .. import _core
from ..model.checks import Counts, Flags, Floats, frozen
from ..model.request import StaffingRequest
from ..model.results import Performance, Plan
from ..model.scenario import Scenario
from ..model.tally import CUSTOMER_FIELDS, measures
from ..model.targets import Target
from ..model.threshold import Threshold
from ..model.wait_function import WaitFunction, WaitKind
from . import Progress, core, volumes
from .exact_waits import distribution as distribution
from .function_mean import exact_means
from .volumes import Rule

_ZIGZAG = (
    "Staffing swings far more than demand, because a brief dip does little harm where waits or "
    "service outlast an interval. Let it change less often, with every."
)


def evaluate(
    scenario: Scenario,
    threshold: Threshold,
    progress: Progress,
    *,
    function: Callable[[Any], Any] | None = None,
    function_of: WaitKind = "potential",
) -> Performance:
    of_wait = WaitFunction.checked(function, function_of)
    return _judge(scenario, threshold, (), progress, None, of_wait)[0]


def staff(request: StaffingRequest, threshold: Threshold, progress: Progress) -> Plan:
    searching, judging = _split(progress, 0.75)
    rule = Rule.first(request.queue) if request.queue.forecast_error else None
    while True:
        servers, sweeps = search(request, searching, rule)
        scenario = Scenario(request.queue, frozen(servers), request.start)
        performance, met, needed = _judge(scenario, threshold, request.targets, judging, rule)
        # The plan must be the best by the same average that judges it.
        if needed == rule or all(target.chance for target in request.targets):
            if _zigzags(servers, request.queue.load):
                performance = replace(performance, caveats=(_ZIGZAG,))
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


def judge(
    scenario: Scenario, threshold: Threshold, targets: tuple[Target, ...], progress: Progress
) -> tuple[Performance, Flags]:
    """The service, and whether each target holds in each interval."""
    return _judge(scenario, threshold, targets, progress, None)[:2]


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
    performance, met = judge(scenario, threshold, request.targets, progress)
    return Plan(scenario.servers, performance, request.targets, met, method, iterations)


def _judge(
    scenario: Scenario,
    threshold: Threshold,
    targets: tuple[Target, ...],
    progress: Progress,
    rule: Rule | None,
    of_wait: WaitFunction | None = None,
) -> tuple[Performance, Flags, Rule | None]:
    queue = scenario.queue
    apart = [target for target in targets if _needs_own_tally(target, threshold)]

    def solve(known: Scenario, reporting: Progress = None) -> list[Floats]:
        own = [core.target(target, queue) for target in apart]
        return _core.exact.evaluate(core.schedule(known), core.threshold(threshold), own, reporting)

    def performance(of: Scenario, table: Floats, bad_day: Performance | None = None) -> Performance:
        means = None if of_wait is None else _function_means(of, of_wait)
        return Performance._from_tally(
            core.tally(table),
            of.queue,
            of.servers,
            threshold,
            "exact",
            function_mean=means,
            bad_day=bad_day,
        )

    @cache
    def at_chance(chance: float) -> tuple[Scenario, list[Floats]]:
        known = volumes.at_volume(scenario, volumes.quantile(queue, chance))
        return known, solve(known)

    if queue.forecast_error:
        tables, rule = _mean_tables(scenario, solve, rule or Rule.first(queue), progress)
        bad_day, bad_tables = at_chance(volumes.BAD_DAY)
        result = performance(scenario, tables[0], performance(bad_day, bad_tables[0]))
    else:
        tables = solve(scenario, progress)
        result = performance(scenario, tables[0])

    met = np.empty((len(targets), queue.intervals), bool)
    for row, target in zip(met, targets, strict=True):
        chosen = at_chance(target.chance)[1] if queue.forecast_error and target.chance else tables
        row[:] = core.verdicts(
            target, queue, chosen[apart.index(target) + 1 if target in apart else 0]
        )
    return result, frozen(met), rule


def _zigzags(servers: Counts, load: Floats) -> bool:
    falls = np.maximum(servers[:-1] - servers[1:] - 1, 0).sum()  # One may be only rounding.
    return bool(falls > 1.5 * np.maximum(load[:-1] - load[1:], 0).sum() + 0.02 * servers.sum() + 5)


def _function_means(scenario: Scenario, function: WaitFunction) -> Floats:
    if not scenario.queue.forecast_error:
        return exact_means(scenario, function)

    def totals(factor: float) -> Floats:
        known = volumes.at_volume(scenario, factor)
        admitted = factor * judge(known, Threshold.checked(0), (), None)[0]._tally.admitted
        return np.array([admitted * exact_means(known, function), admitted])

    def differ(coarse: Floats, fine: Floats) -> float:
        return float(np.abs(coarse[0] - fine[0]).max() / (np.abs(fine[0]).max() or 1))

    total, admitted = volumes.average(totals, differ, Rule.first(scenario.queue))[0]
    means: Floats = total / np.where(admitted > 0, admitted, 1)
    return means


def _needs_own_tally(target: Target, threshold: Threshold) -> bool:
    own = target._threshold or threshold
    return target.over == "start" or (own.within, own.short) != (threshold.within, threshold.short)


def _mean_tables(
    scenario: Scenario, solve: Callable[[Scenario], list[Floats]], rule: Rule, progress: Progress
) -> tuple[list[Floats], Rule]:
    """Tables of tallies averaged over the volume, in which a busy day has more customers."""
    volumes.check_regime(scenario.queue, scenario.start)
    service_time = scenario.queue.service_time

    def weighted(factor: float) -> Floats:
        tables = np.array(solve(volumes.at_volume(scenario, factor)))
        tables[..., :CUSTOMER_FIELDS] *= factor
        return tables

    def differ(coarse: Floats, fine: Floats) -> float:
        most = 0.0
        for pair in zip(coarse, fine, strict=True):
            one, other = (measures(core.tally(table), "offered") for table in pair)
            for name, values in other.items():
                finite = np.isfinite(values)
                unit = service_time if "wait" in name or name in ("asa", "overtime") else 1.0
                gaps = np.abs(values[finite] - one[name][finite]) / np.maximum(values, unit)[finite]
                most = max(most, gaps.max(initial=0))
        return most

    tables, rule = volumes.average(weighted, differ, rule, progress)
    return list(tables), rule


def _split(progress: Progress, share: float) -> tuple[Progress, Progress]:
    """One report of progress as two stages, of which the first takes this share."""
    if progress is None:
        return None, None
    return lambda done: progress(share * done), lambda done: progress(share + (1 - share) * done)
