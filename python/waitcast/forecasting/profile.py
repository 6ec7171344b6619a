"""The shape of the day to come: the typical week's, freed of chance and brought up to date."""

import itertools
from typing import NamedTuple

import numpy as np

from ..model.calendar import HOUR
from ..model.checks import Floats
from .forecast_error import Scatter
from .history import History
from .processes import NoisyProcesses, Process
from .shape import typical_calls

_SCALES = (0.003, 0.01, 0.03, 0.1, 0.3)
_WEEKDAY_HALF_LIFE, _DRIFT_HALF_LIFE = 365, 14  # Days.
_SCATTER_DATES = 112


class Profile(NamedTuple):
    calls: Floats
    """An ordinary day's, as [weekday, slot]."""
    scatter: Scatter


def day_profile(history: History) -> Profile:
    """From the typical week of ordinary dates, in two corrections that chance cannot fake.

    Each weekday keeps of its own shape only what differs from all days' by more than chance. Then
    all follow the last few weeks' misses, as far as those are more than chance.
    """
    typical, is_open = typical_calls(history), history.weekly_open
    recent = slice(-_SCATTER_DATES, None)
    fitted = spread_like(history, typical)
    strayed = widened(history.calls, fitted, history.total(history.observed)[history.weekdays], 1)
    known = (fitted > 0) & ~np.isnan(strayed)
    scatter = Scatter.fitted(strayed[recent], fitted[recent]) if known[recent].any() else Scatter()

    totals = typical.sum(axis=1, keepdims=True)
    shared = typical.sum(axis=0) / np.maximum((totals * is_open).sum(axis=0), 1e-9) * is_open
    calls = shared * totals / np.maximum(shared.sum(axis=1, keepdims=True), 1e-9)
    age = history.days[-1] - history.days
    correction = _Correction(history, scatter)
    fade, expected = 0.5 ** (age / _WEEKDAY_HALF_LIFE), spread_like(history, calls)
    for day in np.unique(history.weekdays):
        own_shape = typical[day] / np.maximum(calls[day], 1e-9)
        calls[day] *= correction(expected, fade * (history.weekdays == day), own_shape)
    calls *= correction(spread_like(history, calls), 0.5 ** (age / _DRIFT_HALF_LIFE), 1.0)
    return Profile(calls * totals / np.maximum(calls.sum(axis=1, keepdims=True), 1e-9), scatter)


def widened(calls: Floats, fitted: Floats, dates: Floats, own_share: float = 0.5) -> Floats:
    """Past counts, moved as far from their fitted values as new ones would lie. NaN if unknown.

    A count lies nearer to a fit in which it has the weight h, by 1 - h in variance, and a new one
    lies further off, by 1 + h. In the mean of so many `dates` h is one over their number, of which
    a smoothed fit keeps `own_share`.
    """
    weight = 1 / np.maximum(dates, 2)
    widening = np.sqrt((1 + weight / 2) / (1 - weight * own_share))
    return np.where(dates > 1, fitted + (calls - fitted) * widening, np.nan)


def spread_like(history: History, week: Floats) -> Floats:
    """Each date's observed calls, spread over its observed slots in the shape of its weekday."""
    usual = week[history.weekdays] * history.observed
    total = np.nansum(history.calls * history.observed, axis=1, keepdims=True)
    expected: Floats = usual * total / np.maximum(usual.sum(axis=1, keepdims=True), 1e-9)
    return expected


class _Correction:
    """For each slot, real calls over expected ones, smoothed over the day.

    The smoothing is by the likeliest pair of a wide process and a sharp one.
    """

    def __init__(self, history: History, scatter: Scatter) -> None:
        self._calls, self._scatter = history.calls, scatter
        wide = [Process(history.clocks, scale, 3 * HOUR) for scale in _SCALES]
        sharp = [Process(history.clocks, scale, HOUR / 6) for scale in _SCALES]
        self._pairs = list(itertools.product(wide, sharp))

    def __call__(self, expected: Floats, weights: Floats, near: Floats | float) -> Floats:
        """`weights` are the dates'. `near` is a rough value of the ratio, which sets its noise."""
        dates = weights > 1e-4
        expected, weights = expected[dates], weights[dates]
        usual = weights @ expected
        seen = usual > 0
        if not seen.any():
            return np.ones(usual.size)
        real = weights @ np.where(expected > 0, self._calls[dates], 0)
        noise = weights**2 @ self._scatter.variance(expected * np.maximum(near, 0.3))
        precision = np.where(seen, usual**2 / np.where(seen, noise, 1), 0)
        miss = np.where(seen, real / np.where(seen, usual, 1) - 1, 0)[:, None]

        def likelihood(processes: NoisyProcesses) -> float:
            return -float(processes.products(miss)[0, 0] + processes.log_determinant)

        candidates = (NoisyProcesses(precision, *pair) for pair in self._pairs)
        return np.maximum(1 + max(candidates, key=likelihood).smoothed(miss)[:, 0], 0.01)
