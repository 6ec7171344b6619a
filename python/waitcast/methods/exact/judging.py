"""The exact service of given servers, as they report it and as each target counts it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ... import _core
from ...model.assembly import performance_of
from ...model.checks import Floats
from ...model.results import Performance
from ...model.scenario import Scenario
from ...model.system import at_deviate
from ...model.tally import Tally
from ...model.targets import Target, threshold_of
from ...model.threshold import Threshold
from ...model.waits import WaitFunction, WaitKind
from .. import Progress, core, volumes


class Judgement(NamedTuple):
    performance: Performance
    tables: list[Floats]
    """The tallies of each target, with a row for each interval."""
    level: int
    """Of the rule that the average over forecast error needed."""


def evaluate(
    scenario: Scenario,
    threshold: Threshold,
    progress: Progress,
    *,
    function: Callable[[Any], Any] | None = None,
    function_of: WaitKind = "potential",
) -> Performance:
    of_wait = WaitFunction.checked(function, function_of)
    return judge(scenario, threshold, (), progress, of_wait=of_wait).performance


def target_tallies(
    scenario: Scenario, threshold: Threshold, targets: tuple[Target, ...], progress: Progress
) -> tuple[Performance, list[Tally]]:
    """The service, and a tally for each target, counted as that target counts."""
    result, tables, _ = judge(scenario, threshold, targets, progress)
    return result, [Tally.of(table) for table in tables]


def judge(
    scenario: Scenario,
    threshold: Threshold,
    targets: tuple[Target, ...],
    progress: Progress,
    *,
    least_level: int = 0,
    rough: bool = False,
    of_wait: WaitFunction | None = None,
) -> Judgement:
    queue, schedule = scenario.queue, core.schedule(scenario)
    chances = volumes.chances(queue, [volumes.BAD_DAY, *(target.chance for target in targets)])
    error = volumes.forecast_error(queue, scenario.start, chances, least_level, rough=rough)
    apart = [target for target in targets if _needs_separate_tally(target, threshold)]
    by_chance, level = _core.exact.evaluate(
        schedule, core.threshold(threshold), [core.target(t, queue) for t in apart], error, progress
    )
    means = None if of_wait is None else _core.case.exact_means(schedule, of_wait, error, None)

    def performance(index: int, bad_day: Performance | None = None) -> Performance:
        chance = chances[index]
        return performance_of(
            Tally.of(by_chance[index][0]),
            queue if chance is None else at_deviate(queue, volumes.deviate(chance)),
            scenario.servers,
            threshold,
            "exact",
            approximate=rough and bool(queue.forecast_error and queue.forecast_days),
            function_mean=None if means is None else means[index],
            bad_day=bad_day,
        )

    def table_for(target: Target) -> Floats:
        tables = by_chance[volumes.place(target, chances)]
        return tables[apart.index(target) + 1 if target in apart else 0]

    result = performance(0, performance(1) if queue.forecast_error else None)
    return Judgement(result, [table_for(target) for target in targets], level)


def _needs_separate_tally(target: Target, threshold: Threshold) -> bool:
    asked = threshold_of(target) or threshold
    differs = (asked.within, asked.short) != (threshold.within, threshold.short)
    return differs or target.over == "start"
