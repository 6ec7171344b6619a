"""The service that given servers deliver when callers redial."""

from dataclasses import replace

import numpy as np

from ..._core import networks as engine
from ...fluid.orbit import Feedback, Redialling
from ...model import sampled
from ...model.checks import Counts, Floats
from ...model.errors import InputError, NoRegimeError
from ...model.queue import MAX_INTERVALS
from ...model.results import RedialTallies
from ...model.scenario import Scenario
from ...model.tally import CUSTOMER_FIELDS, Tally
from ...model.threshold import Threshold
from .. import Progress, core, exact
from .results import RedialPerformance

METHOD = "redials"

_MOST_PIECES = 16
_HEAVY = 0.15  # redials for each first call, above which their timing needs shorter pieces
_INSTANT = 1e-6  # of an interval


class Estimate:
    """Intervals are cut into pieces, over each of which the redial rate is about constant.

    With `starts`, each interval's first piece is an instant, which stands for an arrival there.
    """

    def __init__(
        self, scenario: Scenario, redialling: Redialling, threshold: Threshold, starts: bool = False
    ) -> None:
        self._scenario, self._threshold = scenario, threshold
        queue = scenario.queue
        turnover = np.minimum(queue.service_time, queue.patience or np.inf)
        longest = 3 * np.maximum(redialling.time, turnover / 4)
        fine, self._firsts = _in_pieces(scenario, longest, starts)
        feedback = _follow(fine, redialling, threshold)
        most = np.maximum.reduceat(feedback.redial_rate, self._firsts)
        heavy = (most > _HEAVY * queue.arrival_rate) & (queue.arrival_rate > 0)
        if heavy.any():
            shorter = np.where(heavy, np.minimum(longest, queue.lengths) / 5, longest)
            fine, self._firsts = _in_pieces(scenario, shorter, starts)
            feedback = _follow(fine, redialling, threshold)
        self._rates = fine.queue.arrival_rate, feedback.redial_rate
        self._total = fine.queue.arrival_rate + feedback.redial_rate
        self._lengths = fine.queue.lengths
        loaded = replace(fine, queue=fine.queue.replace(arrival_rate=self._total))
        self._kinds = feedback.corrected(exact.evaluate(loaded, threshold, None)._tally)

    def tally(self, at_start: bool = False) -> Tally:
        """Of all calls, for each interval."""
        share = self._rates[1] / np.where(self._total > 0, self._total, 1)
        first, again = (np.array(kind) for kind in self._kinds)
        mixed = _times(first, 1 - share) + _times(again, share)
        if at_start:
            return Tally(*mixed[:, self._firsts])
        return self._pooled(Tally(*mixed), self._total)

    def performance(self) -> RedialPerformance:
        queue = self._scenario.queue
        redials = np.add.reduceat(self._rates[1] * self._lengths, self._firsts)
        first, again = map(self._pooled, self._kinds, self._rates)
        return RedialPerformance._from_tally(  # type: ignore[return-value]
            self.tally(),
            queue,
            self._scenario.servers,
            self._threshold,
            METHOD,
            approximate=True,
            redial_tallies=RedialTallies(redials, first, again),
        )

    def _pooled(self, pieces: Tally, rate: Floats) -> Tally:
        counts = np.diff(self._firsts, append=rate.size)
        any_calls = np.repeat(np.maximum.reduceat(rate, self._firsts) > 1e-200, counts)
        weights = np.where(any_calls, rate, 1) * self._lengths
        weights /= np.repeat(np.add.reduceat(weights, self._firsts), counts)
        table = np.array(pieces)
        table[:CUSTOMER_FIELDS] = _times(table[:CUSTOMER_FIELDS], weights)
        return Tally(*np.add.reduceat(table, self._firsts, axis=1))


def redial_rate(scenario: Scenario, redialling: Redialling) -> Floats:
    """The mean for each interval."""
    return _follow(scenario, redialling, Threshold.checked(0)).redial_rate


def simulate(
    scenario: Scenario,
    redialling: Redialling,
    threshold: Threshold,
    sampling: sampled.Sampling,
    progress: Progress,
) -> RedialPerformance:
    if scenario.start in ("steady", "periodic"):
        raise InputError(
            f'The simulation of redials cannot start "{scenario.start}". Use start="empty" or a '
            "number of customers, and put a warm-up in front of the intervals that matter."
        )
    calls, first, again = engine.simulate_callers(
        core.schedule(scenario),
        redialling.probability,
        1 / redialling.time,
        core.threshold(threshold),
        sampling,
        progress,
    )
    redials = core.tally(again[0]).offered
    kinds = core.tally(first[0]), core.tally(again[0])
    return RedialPerformance._from_tally(  # type: ignore[return-value]
        core.tally(calls[0]),
        scenario.queue,
        scenario.servers,
        threshold,
        "simulation",
        weights=calls[1],
        stderr=sampled.figures(calls[3]),
        spread=sampled.figures(calls[4]),
        replications=sampling.replications,
        seed=sampling.seed,
        redial_tallies=RedialTallies(redials, *kinds),
    )


def _follow(scenario: Scenario, redialling: Redialling, threshold: Threshold) -> Feedback:
    queue = scenario.queue
    if redialling.probability == 1 and scenario.start in ("steady", "periodic"):
        spare = (scenario.servers / queue.service_time - queue.arrival_rate) * queue.lengths
        if spare[: 1 if scenario.start == "steady" else None].sum() <= 0 and queue.arrivals.any():
            raise NoRegimeError(
                "Every caller redials until answered, and the servers cannot answer them all, so "
                f'there is no {scenario.start} regime. Use start="empty", or add servers.'
            )
    if queue.patience is None and queue.capacity is None:
        # The chain loses nobody, so it corrects nothing from any start, and need not settle.
        scenario = replace(scenario, start="empty")
    return Feedback(core.schedule(scenario), redialling, core.threshold(threshold))


def _in_pieces(scenario: Scenario, longest: Floats, starts: bool) -> tuple[Scenario, Counts]:
    """The same scenario with shorter intervals, and the first piece of each old one."""
    queue = scenario.queue
    most = np.clip(MAX_INTERVALS // queue.intervals - starts, 1, _MOST_PIECES)
    even = np.ceil(queue.lengths / longest).clip(1, most).astype(np.int64)
    counts = even + starts
    firsts = np.cumsum(counts) - counts
    owner = np.repeat(np.arange(queue.intervals), counts)
    place = np.arange(owner.size) - firsts[owner]
    share = np.where(place == 0, 0, np.maximum((place - starts) / even[owner], _INSTANT))
    edges = queue.edges - queue.edges[0]
    pieces = queue.replace(
        edges=np.append(edges[owner] + share * queue.lengths[owner], edges[-1]),
        arrival_rate=queue.arrival_rate[owner],
        service_time=queue.service_time[owner],
    )
    leaving = None if scenario.leaving is None else scenario.leaving[owner] * (place == 0)
    return Scenario(pieces, scenario.servers[owner], scenario.start, leaving), firsts


def _times(table: Floats, weights: Floats) -> Floats:
    """Zero times an endless wait is no wait."""
    product: Floats = np.where(weights > 0, table, 0) * weights
    return product
