"""The distribution of a wait that was sampled."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrivals import Arrivals
from .checks import Counts, Floats
from .notes import Note
from .waits import Wait, WaitDistribution, shaped
from .wording import Z_95


class Samples:
    """A `WaitLaw` from a row of waits for each customer. NaN marks a replication without one."""

    def __init__(self, table: Floats, rounding: float) -> None:
        table.sort()
        self._table = table
        self._rounding = rounding
        self.sizes: Counts = np.count_nonzero(~np.isnan(table), axis=1)

    def survival(self, customers: Counts, times: Floats, abandon_rate: float) -> Floats:
        # A bisection of every row at once, for how many waits have ended.
        reached = np.where(times < 0, times, times + self._rounding)
        sizes = self.sizes[customers]
        ended = np.zeros_like(sizes)
        for power in reversed(range(self._table.shape[1].bit_length())):
            further = np.minimum(ended + 2**power, sizes)
            ended = np.where(self._table[customers, further - 1] <= reached, further, ended)
        return 1 - ended / sizes

    def quantile(self, customers: Counts, shares: Floats, abandon_rate: float) -> Floats:
        ranks = np.ceil(shares * self.sizes[customers] * (1 - 1e-15)).astype(np.int64)
        return np.where(shares > 0, self._table[customers, ranks - 1], 0.0)

    def moments(self, customers: Counts, abandon_rate: float) -> tuple[Floats, Floats]:
        means, variances = np.full((2, customers.size), np.inf)
        for i, customer in enumerate(customers):
            waits = self._table[customer, : self.sizes[customer]]
            if waits[-1] < np.inf:
                means[i], variances[i] = waits.mean(), waits.var()
        return means, variances


class SampledDistribution(WaitDistribution):
    _law: Samples
    _replications: int

    @property
    def replications(self) -> int:
        return self._replications

    def sf_band(self, t: ArrayLike) -> tuple[Any, Any]:
        # Wilson's interval, which keeps a width where no wait was that long.
        share = self.sf(t)
        extra = Z_95**2 / shaped(self._law.sizes.astype(np.float64), self.shape)
        half = (extra * share * (1 - share) + extra**2 / 4) ** 0.5
        low, high = ((share + extra / 2 + side) / (1 + extra) for side in (-half, half))
        return np.clip(low, 0, share), np.clip(high, share, 1)

    def _mean_errors(self, customers: Counts, variances: Floats) -> Floats:
        sizes = self._law.sizes[customers]
        return np.where(sizes > 1, np.sqrt(variances / np.maximum(sizes - 1, 1)), np.inf)


class SampledWait(SampledDistribution, Wait):
    def __init__(
        self,
        potential: Floats,
        actual: Floats,
        arrivals: Arrivals,
        rounding: float,
        notes: tuple[Note, ...],
    ) -> None:
        """The tables have a row for each customer, and are sorted in place."""
        self._replications = potential.shape[1]
        gave_up = np.count_nonzero(actual < potential, axis=1)
        super().__init__(Samples(potential, rounding), arrivals, None, "simulation", False, notes)
        self._actual = Samples(actual, rounding)
        self._abandoned = gave_up / self._law.sizes

    @cached_property
    def actual(self) -> WaitDistribution:
        actual = SampledDistribution(
            self._actual, self._arrivals, 0.0, self.method, False, self.notes
        )
        actual._replications = self._replications
        return actual

    @property
    def abandon_probability(self) -> Any:
        return shaped(self._abandoned.copy(), self.shape)
