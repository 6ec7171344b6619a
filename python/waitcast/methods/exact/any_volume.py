"""Forecast error for the engines that take the volume as known."""

from collections.abc import Callable
from dataclasses import replace

from ...model.notes import assumption
from ...model.queue import day_starts
from ...model.results import Performance
from ...model.scenario import Scenario
from .. import averaging, volumes
from ..progress import Progress

_AVERAGING_ERROR = 1e-4
_DAYS_TOGETHER = assumption(
    "days-move-together",
    "Each day is taken to follow one that was as far from its forecast. That may overstate the "
    "waits in its first interval, if the queue stays open between days.",
)


def over_volumes(
    solve: Callable[..., Performance], scenario: Scenario, progress: Progress
) -> Performance:
    """`solve(known, progress=None)` evaluates a scenario that has no forecast error."""
    queue = scenario.queue
    if not queue.forecast_error:
        return solve(scenario, progress)
    volumes.check_regime(scenario.model, scenario.start)
    mean = averaging.averaged(solve, scenario, averaging.trapezoid(scenario.model), progress)
    if len(day_starts(queue)) > 1 or (queue.forecast_days and scenario.start == "periodic"):
        queues = {name: replace(each, approximate=True) for name, each in mean.queues.items()}
        mean = replace(mean, approximate=True, notes=(*mean.notes, _DAYS_TOGETHER), queues=queues)
    bad_day = solve(scenario.at_deviate(averaging.deviate(volumes.BAD_DAY)))
    return replace(mean, bad_day=bad_day, error_estimate=_AVERAGING_ERROR)
