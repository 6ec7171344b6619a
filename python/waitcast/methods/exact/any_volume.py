"""Forecast error for the engines that take the volume as known."""

from collections.abc import Callable
from dataclasses import replace

from ...model.results import Performance
from ...model.scenario import Scenario
from ...model.system import queues_of
from .. import averaging, volumes
from ..progress import Progress


def over_volumes(
    solve: Callable[..., Performance], scenario: Scenario, progress: Progress
) -> Performance:
    """`solve(known, progress=None)` evaluates a scenario that has no forecast error."""
    if not scenario.queue.forecast_error:
        return solve(scenario, progress)
    volumes.check_regime(queues_of(scenario.model)[0], scenario.start)
    mean = averaging.averaged(solve, scenario, averaging.trapezoid(scenario.model), progress)
    return replace(mean, bad_day=solve(scenario.at_deviate(averaging.deviate(volumes.BAD_DAY))))
