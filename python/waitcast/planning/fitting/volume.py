"""How many calls a weekday brings, and how far a new date strays from that."""

import math
from typing import NamedTuple

import numpy as np

from ...model.checks import Floats
from .history import History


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


def day_totals(history: History, typical: Floats) -> tuple[Floats, Floats]:
    """Each date's calls, and what the typical week expects of the slots observed on it."""
    seen = history.observed
    return np.where(seen, history.calls, 0).sum(1), (typical[history.weekdays] * seen).sum(1)


def forecast_errors(history: History, typical: Floats) -> Errors | None:
    """The error of the typical week as a forecast of a date that it has not seen.

    None unless some weekday has two dates.
    """
    dates = history.total(history.observed)[history.weekdays]
    expected = typical[history.weekdays]
    usable = history.observed & (dates > 1) & (expected > 0)
    if not usable.any():
        return None
    # A date lies nearer to a mean that holds it, by (n - 1) / n in variance, and a new one
    # lies further off, by (n + 1) / n.
    widening = np.sqrt((dates + 1) / np.maximum(dates - 1, 1))
    miss = np.where(usable, (history.calls - expected) * widening, 0)
    expected = expected * usable
    return Errors(_excess(miss, expected), _excess(miss.sum(axis=1), expected.sum(axis=1)))


def as_share(squared: float) -> float:
    return math.sqrt(max(squared, 0))


def _excess(miss: Floats, expected: Floats) -> float:
    """A count of mean m whose rate has a cv of c varies by m + (cm)². This is c², by arrivals."""
    some = expected > 0
    return float((miss[some] ** 2 / expected[some] - 1).sum() / expected.sum())
