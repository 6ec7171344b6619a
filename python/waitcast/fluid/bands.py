"""The rates of the ready-made models: sums of the customers between two levels, times a weight.

Those in service are the band from 0 to the servers, and those waiting the band above it. Such rates
have slopes and normal means in closed form, and the core can simulate them.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.checks import Floats

ENDLESS = 1e30
"""A level that no count reaches."""

_ON_LEVEL = 1e-6  # A count that is this share above a level is on it, but for rounding.


@dataclass(frozen=True, eq=False)
class Band:
    """The values are one number, or one for each interval."""

    nodes: tuple[int, ...]
    low: Floats | float
    high: Floats | float
    weight: Floats | float

    def times(self, factor: float) -> "Band":
        return replace(self, weight=factor * self.weight)


@dataclass(frozen=True, eq=False)
class BandRate:
    """A function `rate(t, q)`. Outside the edges, the nearest interval's values hold."""

    edges: Floats
    bands: Sequence[Band] = ()
    base: Floats | float = 0.0

    def __call__(self, t: float, q: Any) -> Any:
        k = int(np.searchsorted(self.edges[1:-1], t, side="right"))

        def now(values: Floats | float) -> Any:
            return values[k] if isinstance(values, np.ndarray) else values

        rate = now(self.base)
        for band in self.bands:
            count = sum(q[node] for node in band.nodes)
            inside = np.minimum(count, now(band.high)) - np.minimum(count, now(band.low))
            rate = rate + now(band.weight) * inside
        return np.maximum(rate, 0)


class BandRates:
    """The tables of `Network` in cpp/networks/paths.hpp."""

    def __init__(self, rates: Sequence[BandRate], nodes: int) -> None:
        from scipy.special import ndtr

        self.edges = rates[0].edges
        self._inner_edges = self.edges[1:-1].tolist()
        self._normal_cdf = ndtr
        terms = [(i, band) for i, rate in enumerate(rates) for band in rate.bands]
        self.transitions = np.array([i for i, _ in terms], np.int64)
        self.counted = np.zeros((len(terms), nodes))
        self.base = np.empty((self.edges.size - 1, len(rates)))
        self.weights = np.empty((self.edges.size - 1, len(terms)))
        self.levels = np.empty((self.edges.size - 1, 2, len(terms)))
        for i, rate in enumerate(rates):
            self.base[:, i] = rate.base
        for j, (_, band) in enumerate(terms):
            self.counted[j, list(band.nodes)] = 1
            self.weights[:, j] = band.weight
            self.levels[:, 0, j], self.levels[:, 1, j] = band.low, band.high
        self._owners = (np.arange(len(rates))[:, None] == self.transitions).astype(float)
        self._above_zero = self.levels > 0  # No count is below a level of 0, whatever the normal.

    def linearised(self, t: float, state: Floats) -> tuple[Floats, Floats]:
        k = bisect_right(self._inner_edges, t)
        counts, levels = self.counted @ state, self.levels[k]
        return self._summed(k, np.minimum(counts, levels), counts <= levels * (1 + _ON_LEVEL))

    def expected(self, t: float, mean: Floats, covariance: Floats) -> tuple[Floats, Floats]:
        k = bisect_right(self._inner_edges, t)
        counts, levels = self.counted @ mean, self.levels[k]
        variances = (self.counted @ covariance * self.counted).sum(axis=1)
        spreads = np.sqrt(np.maximum(variances, 1e-24))
        room = (levels - counts) / spreads
        distance = np.minimum(abs(room), 30)
        tail = self._normal_cdf(-distance)
        loss = np.exp(-0.5 * distance * distance) / math.sqrt(2 * math.pi) - distance * tail
        capped = np.minimum(counts, levels) - spreads * loss
        return self._summed(k, capped, np.where(room > 0, 1 - tail, tail))

    def check(self, t: float, state: Floats) -> None:
        """They were checked as they were built."""

    def _summed(self, k: int, capped: Floats, slopes: Any) -> tuple[Floats, Floats]:
        """From min(count, level) and its slope, for the low and the high level of each term."""
        capped, slopes = capped * self._above_zero[k], slopes * (1.0 * self._above_zero[k])
        shares = self._owners * self.weights[k]
        return (
            self.base[k] + shares @ (capped[1] - capped[0]),
            shares * (slopes[1] - slopes[0]) @ self.counted,
        )
