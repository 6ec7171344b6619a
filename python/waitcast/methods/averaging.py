"""Forecast error for a method that takes the volume as known: a mean over a few volumes.

All days rise and fall together here. That is right for one day, and close for several wherever
little is carried from one into the next.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..model.assembly import Part, parts_of, with_parts
from ..model.checks import Floats
from ..model.notes import assumption
from ..model.queue import day_starts, volume_factors
from ..model.results import Performance, RedialTallies, redial_tallies_of, tally_of, weights_of
from ..model.scenario import Scenario
from ..model.system import Model, pooled_queue
from ..model.tally import CUSTOMER_FIELDS, Tally, merged
from . import volumes
from .progress import Progress

Quadrature = tuple[Floats, Floats]
"""Standard normal deviates, and weights that add up to 1."""

ROUGH: Quadrature = np.sqrt(3) * np.array([-1.0, 0.0, 1.0]), np.array([1, 4, 1]) / 6
"""Gauss's three points, which serve for slopes."""

_REACH = 4.0  # standard deviations
_MOST_POINTS = 81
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
    mean = averaged(solve, scenario, trapezoid(scenario.model), progress)
    if len(day_starts(queue)) > 1 or (queue.forecast_days and scenario.start == "periodic"):
        queues = {name: replace(each, approximate=True) for name, each in mean.queues.items()}
        mean = replace(mean, approximate=True, notes=(*mean.notes, _DAYS_TOGETHER), queues=queues)
    bad_day = solve(scenario.at_deviate(volumes.deviate(volumes.BAD_DAY)))
    return replace(mean, bad_day=bad_day, error_estimate=_AVERAGING_ERROR)


def trapezoid(model: Model) -> Quadrature:
    """Within about 1e-4, by a step that shrinks as service falls more steeply with the volume."""
    queue = pooled_queue(model)
    steepness = queue.forecast_error * math.sqrt(queue.load.max())
    step = max(1.25 / math.hypot(1, steepness), 2 * _REACH / _MOST_POINTS)
    most = math.ceil(_REACH / step)
    deviates = step * np.arange(-most, most + 1) + queue.forecast_error
    density = np.exp(-(deviates**2) / 2)
    return deviates, density / density.sum()


def averaged(
    evaluate: Callable[[Scenario], Performance],
    scenario: Scenario,
    quadrature: Quadrature,
    progress: Progress = None,
) -> Performance:
    """The mean result over the volume, in which a busy day has more customers."""
    deviates, weights = quadrature
    results = []
    for each in deviates.tolist():
        results.append(evaluate(scenario.at_deviate(each)))
        if progress is not None:
            progress(len(results) / deviates.size)
    by_part = zip(*(parts_of(result) for result in results), strict=True)
    factors = np.array([volume_factors(scenario.queue, each) for each in deviates.tolist()])
    return with_parts(results[0], [_mean(part, weights, factors) for part in by_part], scenario)


def _mean(results: Sequence[Performance], weights: Floats, factors: Floats) -> Part:
    """`factors` are by volume and interval. They weigh an interval that has no arrivals."""

    def mean_tally(tallies: Sequence[Tally], customers: Sequence[Floats]) -> Tally:
        tables = np.array(tallies)  # by volume, field and interval
        tables[:, CUSTOMER_FIELDS:] *= weights[:, None, None]
        counts = np.where(np.any(customers, axis=0), customers, factors)
        return merged([Tally(*table) for table in tables], list(weights[:, None] * counts))

    redials = None
    if kinds := list(filter(None, map(redial_tallies_of, results))):
        counts = [kind.count for kind in kinds]
        first_calls = [result.first_calls for result in results if result.first_calls is not None]
        redials = RedialTallies(
            weights @ counts,
            mean_tally([kind.first for kind in kinds], first_calls),
            mean_tally([kind.again for kind in kinds], counts),
        )
    tally = mean_tally([tally_of(each) for each in results], [weights_of(each) for each in results])
    return Part(tally, redial_tallies=redials)
