"""The exact service of given servers, and whether it meets targets."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ... import _core
from ...model.checks import Flags, Floats, frozen
from ...model.results import Performance
from ...model.scenario import Scenario
from ...model.tally import CUSTOMER_FIELDS, Tally, measures
from ...model.targets import Target
from ...model.threshold import Threshold
from ...model.wait_function import WaitFunction, WaitKind
from .. import Progress, core, volumes
from ..volumes import Rule
from .function_mean import function_means

_TIMES = ("asa", "overtime", "work_left", "clearing_time")


def evaluate(
    scenario: Scenario,
    threshold: Threshold,
    progress: Progress,
    *,
    function: Callable[[Any], Any] | None = None,
    function_of: WaitKind = "potential",
) -> Performance:
    of_wait = WaitFunction.checked(function, function_of)
    return judge_by_rule(scenario, threshold, (), progress, None, of_wait)[0]


def judge(
    scenario: Scenario, threshold: Threshold, targets: tuple[Target, ...], progress: Progress
) -> tuple[Performance, Flags]:
    """The service, and whether each target holds in each interval."""
    return judge_by_rule(scenario, threshold, targets, progress, None)[:2]


def judge_by_rule(
    scenario: Scenario,
    threshold: Threshold,
    targets: tuple[Target, ...],
    progress: Progress,
    rule: Rule | None,
    of_wait: WaitFunction | None = None,
) -> tuple[Performance, Flags, Rule | None]:
    """Forecast error is averaged by `rule`, or by as much finer a one as it takes: the third."""
    result, tables, rule = _target_tables(scenario, threshold, targets, progress, rule, of_wait)
    met = [
        core.verdicts(t, scenario.queue, table) for t, table in zip(targets, tables, strict=True)
    ]
    return result, frozen(np.array(met, bool).reshape(-1, scenario.queue.intervals)), rule


def target_tallies(
    scenario: Scenario, threshold: Threshold, targets: tuple[Target, ...], progress: Progress
) -> tuple[Performance, list[Tally]]:
    """The service, and a tally for each target, counted as that target counts."""
    result, tables, _ = _target_tables(scenario, threshold, targets, progress, None, None)
    return result, [core.tally(table) for table in tables]


def _target_tables(
    scenario: Scenario,
    threshold: Threshold,
    targets: tuple[Target, ...],
    progress: Progress,
    rule: Rule | None,
    of_wait: WaitFunction | None,
) -> tuple[Performance, list[Floats], Rule | None]:
    queue = scenario.queue
    apart = [target for target in targets if _needs_own_tally(target, threshold)]

    def solve(known: Scenario, reporting: Progress = None) -> list[Floats]:
        own = [core.target(target, queue) for target in apart]
        return _core.exact.evaluate(core.schedule(known), core.threshold(threshold), own, reporting)

    def performance(of: Scenario, table: Floats, bad_day: Performance | None = None) -> Performance:
        means = None if of_wait is None else function_means(of, of_wait)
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

    def table_for(target: Target) -> Floats:
        chosen = at_chance(target.chance)[1] if queue.forecast_error and target.chance else tables
        return chosen[apart.index(target) + 1 if target in apart else 0]

    return result, [table_for(target) for target in targets], rule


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
                unit = service_time if "wait" in name or name in _TIMES else 1.0
                gaps = np.abs(values[finite] - one[name][finite]) / np.maximum(values, unit)[finite]
                most = max(most, gaps.max(initial=0))
        return most

    tables, rule = volumes.average(weighted, differ, rule, progress)
    return list(tables), rule
