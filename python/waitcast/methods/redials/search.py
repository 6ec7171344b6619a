"""The search for servers that meet the targets when callers redial.

Each trial evaluates the whole horizon, so it changes many blocks at once.
"""

import math
from dataclasses import replace

import numpy as np

from ...model.checks import MAX_COUNT, Counts, Floats
from ...model.errors import NoRegimeError
from ...model.request import StaffingRequest
from ...model.results import Plan
from ...model.threshold import Threshold
from .. import Progress, exact
from ..evaluator import Evaluator
from .service import METHOD

_MOST_ROUNDS = 8
_SPACING = 3  # Blocks that are lowered together stand this far apart.
_WORTH_A_ROUND = 0.01  # servers, on average over the blocks


def staff(request: StaffingRequest, threshold: Threshold, progress: Progress) -> Plan:
    return Search(request, threshold, progress).plan()


class Search:
    def __init__(
        self,
        request: StaffingRequest,
        threshold: Threshold,
        progress: Progress,
    ) -> None:
        self._request, self._threshold = request, threshold
        self._evaluator = Evaluator.of_request(request, threshold, METHOD)
        self._redialling = request.queue.redials
        self._progress = progress
        self._most = _ceilings(request)
        self._trials = 0

    def plan(self) -> Plan:
        enough, slack = self._raised(self._guess())
        levels = self._lowered(enough, slack)
        if (levels != enough).any():
            levels, lean = self._raised(levels)
            if levels.sum() >= enough.sum() or (lean < 0).sum() > (slack < 0).sum():
                levels = enough
        return self._evaluator.plan(self._request.by_interval(levels), METHOD, self._trials)

    def _guess(self) -> Counts:
        """The exact plan for about as many calls, had the redials come as a Poisson stream."""
        request = replace(self._request, start="empty") if self._endless else self._request
        request = request.with_model(request.queue.replace(redials=None, forecast_error=0))
        plain = exact.staff(request, self._threshold, None)
        self._report()
        first = request.queue.arrival_rate
        lost = plain.performance.abandon_probability + plain.performance.block_probability
        back = np.minimum(self._redialling.probability * lost, 0.9)
        again = first * back / (1 - back)
        loaded = replace(request, queue=request.queue.replace(arrival_rate=first + again))
        return exact.search(loaded, None)[0][request.blocks]

    def _raised(self, levels: Counts) -> tuple[Counts, Floats]:
        """Levels at which only blocks at their ceiling miss, and their slack."""
        stride, before = np.zeros_like(levels), np.zeros(levels.size)
        while True:
            slack = self._slack(levels)
            rising = (slack < 0) & (levels < self._most)
            if not rising.any():
                return levels, slack
            stride = np.where(rising, _secant(stride, slack - before, -slack).clip(1), 0)
            levels, before = np.minimum(levels + stride, self._most), slack

    def _lowered(self, levels: Counts, slack: Floats) -> Counts:
        """Takes back servers that a neighbour's rise, or a long stride, has made spare."""
        fewest, place = self._request.fewest, np.arange(levels.size)
        hopeless = slack < 0
        stride = ((levels > fewest) & ~hopeless).astype(np.int64)
        for _ in range(_MOST_ROUNDS):
            for turn in range(_SPACING):
                tried = (stride > 0) & (place % _SPACING == turn)
                if not tried.any():
                    continue
                lower = np.where(tried, np.maximum(levels - stride, fewest), levels)
                after, kept = self._slack(lower), tried.copy()
                missing = np.flatnonzero((after < 0) & ~hopeless)
                kept[_blamed(missing, np.flatnonzero(tried))] = False
                levels = np.where(kept, lower, levels)
                further = _secant(stride, slack - after, after) * (levels > fewest)
                stride = np.where(kept, further, np.where(tried, stride // 2, stride))
                slack = np.where(kept, after, slack)
            # Another round costs as much as the first, so it must promise more than a stray server.
            if stride.max() <= 1 and stride.mean() < _WORTH_A_ROUND:
                break
        return levels

    @property
    def _endless(self) -> bool:
        """Whether a plan for the first calls alone may have no regime."""
        return self._redialling.probability == 1 and self._request.start in ("steady", "periodic")

    def _slack(self, levels: Counts) -> Floats:
        """For each block, that of its worst interval and target."""
        self._report()
        try:
            slack = self._evaluator(self._request.by_interval(levels)).slack.min(axis=0)
        except NoRegimeError:
            slack = np.where(self._request.queue.arrival_rate > 0, -1.0, 1.0)
        return np.minimum.reduceat(slack, self._request.blocks)

    def _report(self) -> None:
        self._trials += 1
        if self._progress is not None:
            self._progress(1 - 0.85**self._trials)


def _ceilings(request: StaffingRequest) -> Counts:
    """Where no `max_servers` is given: the most that the capacity lets be of any use."""
    occupancy = min(t._bound if t.measure == "occupancy" else 1 for t in request.targets)
    useful = min(math.ceil((request.queue.capacity or MAX_COUNT) / occupancy), MAX_COUNT)
    return np.where(request.most < MAX_COUNT, request.most, np.maximum(request.fewest, useful))


def _secant(stride: Counts, effect: Floats, wanted: Floats) -> Counts:
    """The stride that has the wanted effect, rounded down and at most four times the last."""
    growth = (wanted / np.maximum(effect, 1e-9)).clip(0, 4)
    return np.asarray(stride * growth, np.int64)


def _blamed(missing: Counts, lowered: Counts) -> Counts:
    """For each block that misses, the nearest of those that were lowered."""
    after = np.searchsorted(lowered, missing).clip(max=lowered.size - 1)
    earlier, later = lowered[(after - 1).clip(0)], lowered[after]
    nearest: Counts = np.where(abs(later - missing) < abs(missing - earlier), later, earlier)
    return nearest
