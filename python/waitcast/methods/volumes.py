"""Averaging over forecast error: one lognormal factor, with mean 1, on every arrival rate."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..model.checks import Floats
from ..model.errors import InputError, NoRegimeError
from ..model.queue import Queue
from ..model.scenario import Scenario, Start

BAD_DAY = 0.9
"""The chance that a day is no busier than the bad day."""

_REACH = 5.0  # standard deviations, beyond which lies less than 1e-6 of the arrivals
_FINEST_LEVEL = 8
# Halving the step at least squares the error, so the finer rule is then within 1e-6.
_AGREEMENT = 5e-4


@dataclass(frozen=True, repr=False)
class Rule:
    """The trapezoid rule in the normal deviate, with a step of 2 ** -level.

    Service falls steeply with volume in a large queue. Even steps suit that better than Gauss's,
    and each rule holds the last one's points.
    """

    error: float
    level: int

    @classmethod
    def first(cls, queue: Queue) -> "Rule":
        """A step near the rise in volume that moves the queue by its own deviation."""
        steepness = queue.forecast_error * math.sqrt(queue.load.max())
        level = math.ceil(math.log2(max(steepness, 2)))
        return cls(queue.forecast_error, min(level, _FINEST_LEVEL))

    @property
    def deviates(self) -> Floats:
        lowest, highest = -_REACH, _REACH + math.ceil(2 * _sigma(self.error))
        steps = 1 << self.level
        return np.arange(lowest * steps, highest * steps + 1) / steps

    @property
    def factors(self) -> Floats:
        sigma = _sigma(self.error)
        return np.exp(sigma * self.deviates - sigma**2 / 2)

    @property
    def weights(self) -> Floats:
        density: Floats = np.exp(-(self.deviates**2) / 2)
        return density / float(density.sum())


def quantile(queue: Queue, chance: float) -> float:
    """The factor that the volume stays below with this chance."""
    from statistics import NormalDist

    sigma = _sigma(queue.forecast_error)
    return math.exp(sigma * NormalDist().inv_cdf(chance) - sigma**2 / 2)


def at_volume(scenario: Scenario, factor: float) -> Scenario:
    queue = scenario.queue
    known = queue.replace(arrival_rate=queue.arrival_rate * factor, forecast_error=0)
    return replace(scenario, queue=known)


def check_regime(queue: Queue, start: Start) -> None:
    endless = queue.patience is None and queue.capacity is None and queue.arrival_rate.any()
    if queue.forecast_error and endless and start in ("steady", "periodic"):
        raise NoRegimeError(
            f"With a forecast_error there is no {start} start: at a high enough volume the queue "
            'grows without end. Use start="empty", or add a patience.'
        )


def average(
    solve: Callable[[float], Floats],
    differ: Callable[[Floats, Floats], float],
    rule: Rule,
    progress: Callable[[float], object] | None = None,
) -> tuple[Floats, Rule]:
    """The mean of `solve(factor)`, by this rule or as much finer a one as it takes, and that rule.

    Solutions may differ in the length of their last axis: what one lacks is zero.
    """
    total, weight, coarse = np.zeros(1), 0.0, None
    solved, planned = 0, rule.deviates.size
    for level in range(rule.level - 1, _FINEST_LEVEL + 1):
        finer = replace(rule, level=level)
        new = slice(None) if coarse is None else slice(1, None, 2)
        for deviate, factor in zip(finer.deviates[new], finer.factors[new], strict=True):
            density = math.exp(-(deviate**2) / 2)
            total = sum(_padded(total, density * solve(float(factor))), np.zeros(1))
            weight += density
            solved += 1
            if progress is not None and solved <= planned:
                progress(solved / planned)
        mean = total / weight
        if coarse is not None and differ(*_padded(coarse, mean)) <= _AGREEMENT:
            return mean, finer
        coarse = mean
    raise InputError(
        "The average over forecast_error did not settle, because service changes too abruptly "
        'with the volume. Lower forecast_error, add a patience, or use method="simulation".'
    )


def _sigma(error: float) -> float:
    return math.sqrt(math.log1p(error**2))


def _padded(one: Floats, other: Floats) -> tuple[Floats, Floats]:
    width = max(one.shape[-1], other.shape[-1])

    def pad(array: Floats) -> Floats:
        missing = width - array.shape[-1]
        return np.pad(array, [(0, 0)] * (array.ndim - 1) + [(0, missing)]) if missing else array

    return pad(one), pad(other)
