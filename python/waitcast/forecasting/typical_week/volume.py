"""How many calls a weekday brings, and how far a new date strays from that."""

import math
from typing import NamedTuple

import numpy as np

from ...model.checks import Floats
from .history import History
from .level import past_levels

# From this mean on, a count is near enough to normal for its mean absolute miss to be known.
_BUSY = 20


class Errors(NamedTuple):
    """Squared coefficients of variation, net of Poisson noise. Chance can make them negative."""

    interval: float
    day: float


def typical_calls(history: History) -> Floats:
    """The mean of each weekday and time. Where none was observed, that of the slots around it."""
    means = history.mean(history.calls).ravel()
    known = np.flatnonzero(~np.isnan(means))
    filled = np.interp(np.arange(means.size), known, means[known]).reshape(7, -1)
    return np.where(history.total(history.open) > 0, filled, 0)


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
