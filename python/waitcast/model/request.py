"""A staffing problem, checked and ready for any method."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts, Floats
from .errors import InputError
from .queue import Queue
from .scenario import Start, check_queue, checked_start
from .targets import Target
from .threshold import Threshold


@dataclass(frozen=True, eq=False, repr=False)
class StaffingRequest:
    queue: Queue
    targets: tuple[Target, ...]
    start: Start
    blocks: Counts
    """The first interval of each run of equal staffing."""
    fewest: Counts
    """The fewest servers allowed in each block."""
    most: Counts
    """The most servers allowed in each block; `checks.MAX_COUNT` where there is no limit."""

    @classmethod
    def checked(
        cls,
        queue: Queue,
        targets: tuple[Target, ...],
        start: Start,
        every: ArrayLike | None,
        min_servers: ArrayLike,
        max_servers: ArrayLike | None,
    ) -> "StaffingRequest":
        check_queue(queue)
        _check_targets(targets)
        for target in targets:
            day_bounds(queue, target)
        blocks = _blocks(queue, every)
        if max_servers is None:
            max_servers = checks.MAX_COUNT
        floors, ceilings = (
            checks.by_interval(name, checks.counts(name, bound), queue.intervals)
            for name, bound in (("min_servers", min_servers), ("max_servers", max_servers))
        )
        fewest = np.maximum.reduceat(floors, blocks)
        most = np.minimum.reduceat(ceilings, blocks)
        if (fewest > most).any():
            b = int((fewest > most).argmax())
            raise InputError(
                f"min_servers is {fewest[b]} but max_servers is {most[b]}, from time "
                f"{queue.edges[blocks[b]]:g}. Lower the one or raise the other."
            )
        return cls(queue, targets, checked_start(queue, start), blocks, fewest, most)

    def threshold(self, within: float | None) -> Threshold:
        """The threshold to report by: `within`, else that of the first target with one, else 0."""
        first = next(filter(None, (target._threshold for target in self.targets)), None)
        if within is None:
            return first or Threshold.checked(0)
        if first is None:
            return Threshold.checked(within)
        short = None if first.short == first.within else first.short
        return Threshold.checked(within, first.definition, short)


def _check_targets(targets: tuple[Target, ...]) -> None:
    example = "such as waitcast.ServiceLevel(0.8, within=20)"
    if not targets:
        raise InputError(f"staff needs at least one target, {example}.")
    for target in targets:
        if not isinstance(target, Target) or type(target) is Target:
            raise InputError(
                f"{target!r} is not a target. Give each as an argument of its own, {example}."
            )


def _blocks(queue: Queue, every: ArrayLike | None) -> Counts:
    if every is None:
        return np.arange(queue.intervals, dtype=np.int64)
    edges = queue.edges
    changes = checks.numbers("every", every)
    if changes.ndim == 0:
        step = float(checks.positive("every", changes))
        # More steps than intervals cannot all fall on edges, and the first stray one shows it.
        steps = min((edges[-1] - edges[0]) / step, queue.intervals + 1)
        changes = edges[0] + step * np.arange(int(steps) + 1)
    return _intervals_from(queue, changes, "every lets staffing change")


def day_bounds(queue: Queue, target: Target) -> Counts:
    """For a target over the horizon: the first interval of each day, and the end of the last."""
    if target.over != "horizon":
        return np.zeros(0, np.int64)
    firsts = _intervals_from(queue, np.array(target.days), "days begins a day")
    return np.append(firsts, queue.intervals)


def _intervals_from(queue: Queue, changes: Floats, what: str) -> Counts:
    """The first interval, and those that start at these times."""
    edges = queue.edges
    tolerance = 1e-6 * queue.lengths.min()
    changes = changes[(changes > edges[0]) & (changes < edges[-1] - tolerance)]
    blocks = np.searchsorted(edges, changes - tolerance)
    stray = edges[blocks] > changes + tolerance
    if stray.any():
        raise InputError(
            f"{what} at time {changes[stray][0]:g}, which is inside an "
            "interval. Use a multiple of the intervals' length, or split them."
        )
    return np.flatnonzero(np.bincount(np.append(0, blocks))).astype(np.int64)
