"""The service that given servers deliver when callers redial."""

from dataclasses import replace

import numpy as np

from ...model.assembly import performance_of
from ...model.checks import Floats
from ...model.errors import NoRegimeError
from ...model.intervals import MAX_INTERVALS
from ...model.notes import phrase
from ...model.pieces import Pieces
from ...model.results import Performance, RedialTallies, tally_of
from ...model.scenario import Scenario
from ...model.tally import CUSTOMER_FIELDS, Tally, merged
from ...model.threshold import Threshold
from .. import averaging, exact, volumes
from ..progress import Progress
from .orbit import Feedback

METHOD = "redials"

_MOST_PIECES = 16
_HEAVY = 0.15  # redials for each first call, above which their timing needs shorter pieces
_NEGLIGIBLE = 1e-200  # calls, below which a weight has lost its digits


def evaluate(scenario: Scenario, threshold: Threshold, progress: Progress) -> Performance:
    if scenario.queue.forecast_error:
        _check_regime(scenario, endless_volume=True)
    result = averaging.over_volumes(
        lambda known, _=None: _estimate(known, threshold), scenario, progress
    )
    # The average's error is small beside that of the approximation, which has no estimate.
    return result if result.error_estimate is None else replace(result, error_estimate=None)


def _estimate(scenario: Scenario, threshold: Threshold) -> Performance:
    """Intervals are cut into pieces, over each of which the redial rate is about constant."""
    queue = scenario.queue
    assert queue.redials is not None
    turnover = np.minimum(queue.service_time, queue.patience or np.inf)
    longest = 3 * np.maximum(queue.redials.time, turnover / 4)
    pieces, fine, feedback = _followed(scenario, longest, threshold)
    most = np.maximum.reduceat(feedback.redial_rate, pieces.firsts)
    heavy = (most > _HEAVY * queue.arrival_rate) & (queue.arrival_rate > 0)
    if heavy.any():
        shorter = np.where(heavy, np.minimum(longest, queue.lengths) / 5, longest)
        pieces, fine, feedback = _followed(scenario, shorter, threshold)

    rates = fine.queue.arrival_rate + feedback.redial_rate
    as_poisson = fine.with_model(fine.queue.replace(arrival_rate=rates, redials=None))
    first, again = feedback.corrected(tally_of(exact.evaluate(as_poisson, threshold, None)))
    first_calls, redials = fine.queue.arrivals, feedback.redial_rate * fine.queue.lengths
    redials[redials < _NEGLIGIBLE] = 0
    # Both kinds share one queue, so the fields of time count only once.
    untimed = Tally(*np.vstack([again[:CUSTOMER_FIELDS], np.zeros_like(again)[CUSTOMER_FIELDS:]]))
    both = merged([first, untimed], [first_calls, redials])
    kinds = pieces.pool(first, first_calls), pieces.pool(again, redials)
    return performance_of(
        pieces.pool(both, first_calls + redials),
        queue,
        scenario.servers,
        threshold,
        METHOD,
        approximate=True,
        redial_tallies=RedialTallies(pieces.sum(redials), *kinds),
    )


def _followed(
    scenario: Scenario, longest: Floats, threshold: Threshold
) -> tuple[Pieces, Scenario, Feedback]:
    """In pieces of at most about this length, by interval."""
    queue = scenario.queue
    _check_regime(scenario)
    most = np.clip(MAX_INTERVALS // queue.intervals, 1, _MOST_PIECES)
    counts = np.ceil(queue.lengths / longest).clip(1, most).astype(np.int64)
    pieces = Pieces.even(queue.edges, counts)
    fine = pieces.scenario(scenario)
    # A chain that loses nobody corrects nothing from any start, and so need not settle.
    loses_nobody = queue.patience is None and queue.capacity is None
    return pieces, fine, Feedback(replace(fine, start="empty") if loses_nobody else fine, threshold)


def _check_regime(scenario: Scenario, endless_volume: bool = False) -> None:
    """`endless_volume` is for a forecast error, under which any volume may come."""
    queue, start = scenario.queue, scenario.start
    if start not in ("steady", "periodic") or not queue.arrivals.any():
        return
    if endless_volume:
        volumes.check_regime(queue, start)
    spare = (scenario.servers / queue.service_time - queue.arrival_rate) * queue.lengths
    overloaded = endless_volume or spare[: 1 if start == "steady" else None].sum() <= 0
    if overloaded and queue.redials is not None and queue.redials.probability == 1:
        raise NoRegimeError.of(
            "endless-redials",
            "Every caller redials until answered, and the {#servers} cannot answer them all{when}, "
            "so there is no {start} regime. Use {@start=empty}{fix}.",
            when=" at a high enough volume" if endless_volume else "",
            start=start,
            fix="" if endless_volume else phrase(", or add {#servers}"),
        )
