"""How far a new date strays from what was expected of it."""

import math
from typing import NamedTuple

import numpy as np

from ..model.checks import Floats
from .history import History
from .shape import past_levels

# From this mean on, a count is near enough to normal for its mean absolute miss to be known.
_BUSY = 20
_DECILE = 1.2816  # The normal quantile of 90%.
_WILD = 2.5  # Standard deviations.


class Errors(NamedTuple):
    """Squared coefficients of variation, net of Poisson noise. Chance can make them negative."""

    interval: float
    day: float


class Scatter(NamedTuple):
    """Given its day's level, a count of mean m varies by dispersion m + relative m²."""

    dispersion: float = 1.0
    relative: float = 0.0

    @classmethod
    def fitted(cls, calls: Floats, expected: Floats) -> "Scatter":
        """By iteratively reweighted least squares on the squared misses, capped where wild."""
        some = (expected > 0) & ~np.isnan(calls)
        mean, squared = expected[some], (calls - expected)[some] ** 2
        scatter = cls(1.0, 0.1**2)
        for _ in range(6):
            variance = scatter.variance(mean)
            # A count is allowed a few calls more, or the cap would cut into Poisson's own tail.
            capped = np.minimum(squared, (_WILD * np.sqrt(variance) + 2) ** 2)
            terms = np.column_stack([mean, mean**2]) / variance[:, None]
            excess = (capped - mean) / variance
            both = np.linalg.lstsq(terms, excess, rcond=None)[0]
            if both.min() < 0:
                alone = np.maximum(excess @ terms / (terms**2).sum(axis=0), 0)
                both = alone * (np.arange(2) == both.argmax())
            scatter = cls(1 + float(both[0]), float(both[1]))
        return scatter

    def variance(self, mean: Floats) -> Floats:
        return self.dispersion * mean + self.relative * mean**2


def count_range(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The whole numbers between which, ends included, a count lies 80% of the time on average.

    They are the Cornish-Fisher quantiles of a negative binomial count, rounded inwards.
    """
    deviation = np.sqrt(variance)
    skew = (2 * variance / np.maximum(mean, 1e-9) - 1) * (_DECILE**2 - 1) / 6
    low = np.ceil(mean - _DECILE * deviation + skew)
    high = np.floor(mean + _DECILE * deviation + skew)
    return np.clip(low, 0, np.floor(mean)) + 0.0, np.maximum(high, mean.round())


def forecast_errors(history: History, typical: Floats) -> Errors | None:
    """The error of the typical week, at the recent level, as a forecast of the week to come.

    None unless some weekday has two dates.
    """
    dates = history.total(history.observed)[history.weekdays]
    expected = typical[history.weekdays] * past_levels(history)[:, None]
    usable = history.observed & (dates > 1) & (expected > 0)
    if not usable.any():
        return None
    # A date lies nearer to a mean that holds it, by (n - 1) / n in variance, and a new one
    # lies further off, by (n + 1) / n.
    widening = np.sqrt((dates + 1) / np.maximum(dates - 1, 1))
    miss = np.where(usable, (history.calls - expected) * widening, 0)
    expected = expected * usable
    return Errors(_squared_error(miss, expected), _squared_error(miss.sum(1), expected.sum(1)))


def as_share(squared: float) -> float:
    return math.sqrt(max(squared, 0))


def _squared_error(miss: Floats, expected: Floats) -> float:
    """A count of mean m whose rate has a cv of c varies by m + (cm)². This is c², by arrivals."""
    busy = expected >= _BUSY
    quiet = ~busy & (expected > 0)
    total = _by_variance(miss[quiet], expected[quiet]) + _by_mean_miss(miss[busy], expected[busy])
    return total / float(expected.sum())


def _by_variance(miss: Floats, expected: Floats) -> float:
    """c² times the arrivals."""
    return float((miss**2 / expected - 1).sum())


def _by_mean_miss(miss: Floats, expected: Floats) -> float:
    """The same, for the c at which normal errors would have this mean absolute miss.

    A busy queue loses service in proportion to the calls beyond its staffing, not to their square.
    By the variance, a few wild dates would pass for a wide error on every date.
    """
    spread = np.abs(miss).sum() * math.sqrt(math.pi / 2)
    if spread <= np.sqrt(expected).sum():
        return min(_by_variance(miss, expected), 0)
    # Newton's method falls steadily to the root, since the sum of deviations is convex in c.
    error, step = spread / expected.sum(), math.inf
    while step > 1e-7:
        deviations = np.sqrt(expected + (error * expected) ** 2)
        step = (deviations.sum() - spread) / (error * expected**2 / deviations).sum()
        error -= step
    return float(error**2 * expected.sum())
