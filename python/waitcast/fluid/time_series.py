"""What results over time have in common: their fields, quantiles and standard errors."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.caveats import Caveated
from ..model.checks import Floats
from ..model.notes import Note
from ..model.reportable import Reportable


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TimeSeries(Caveated, Reportable):
    """The first axis of every array is that of `times`."""

    times: Floats
    mean: Floats
    variance: Floats
    method: str
    """The closure, or "simulation"."""
    notes: tuple[Note, ...]
    """What a reader should know. They are printed with the result."""
    samples: Floats | None = None
    """From a simulation: as `mean`, with the replication as a further first axis."""
    seed: int | None = None

    @property
    def std(self) -> Floats:
        return np.sqrt(self.variance)

    @property
    def approximate(self) -> bool:
        return self.samples is None

    @property
    def replications(self) -> int | None:
        return None if self.samples is None else len(self.samples)

    @property
    def stderr(self) -> "StandardErrors | None":
        """From a simulation: the standard error of each figure."""
        return None if self.samples is None else StandardErrors(self.samples)

    def quantile(self, q: ArrayLike) -> Floats:
        """The quantiles `q`: an array like `mean`, after the axes of `q`."""
        shares = checks.shares("q", q)
        if self.samples is not None:
            return np.asarray(np.quantile(self.samples, shares, axis=0, method="inverted_cdf"))
        return self._quantile(self._against_mean(shares))

    def density(self, x: ArrayLike) -> Floats:
        """The density at `x`: an array like `mean`, after the axes of `x`."""
        values = checks.numbers("x", x)
        if self.samples is None:
            return self._density(self._against_mean(values))
        densities = [
            self._sampled_density(self.samples, value) for value in values.ravel().tolist()
        ]
        return np.array(densities).reshape(*values.shape, *self.mean.shape)

    def _quantile(self, shares: Floats) -> Floats:
        raise NotImplementedError

    def _density(self, values: Floats) -> Floats:
        raise NotImplementedError

    def _sampled_density(self, samples: Floats, value: float) -> Floats:
        raise NotImplementedError

    def _against_mean(self, values: Floats) -> Floats:
        return values.reshape(values.shape + (1,) * self.mean.ndim) + np.zeros(self.mean.shape)


class StandardErrors:
    """With the fields of the result that they belong to. Each is infinite for one replication."""

    def __init__(self, samples: Floats) -> None:
        self._samples = samples

    @property
    def mean(self) -> Floats:
        deviations = centred(self._samples)
        return self._of_mean((deviations**2).mean(axis=0), 0)

    @property
    def variance(self) -> Floats:
        squares = centred(self._samples) ** 2
        return self._of_mean((squares**2).mean(axis=0), squares.mean(axis=0))

    @property
    def covariance(self) -> Floats:
        return self._of_products(COVARIANCE)

    @property
    def autocovariance(self) -> Floats:
        return self._of_products(AUTOCOVARIANCE)

    def __repr__(self) -> str:
        return f"<Standard errors from {len(self._samples):,} replications>"

    def _of_products(self, pattern: str) -> Floats:
        if self._samples.ndim < 3:
            raise AttributeError("A delay has no covariances: use mean or variance.")
        deviations = centred(self._samples)
        return self._of_mean(*(mean_products(pattern, deviations**power) for power in (2, 1)))

    def _of_mean(self, mean_square: Floats, mean: Any) -> Floats:
        spread = np.sqrt(np.maximum(mean_square - mean**2, 0))
        others = len(self._samples) - 1
        errors: Floats = spread / np.sqrt(others) if others else np.full_like(spread, np.inf)
        return errors


COVARIANCE, AUTOCOVARIANCE = "rti,rtj->tij", "rsi,rtj->stij"


def centred(samples: Floats) -> Floats:
    """Less their mean. Endless waits are so in every replication, and do not deviate."""
    finite = np.where(np.isfinite(samples), samples, 0)
    deviations: Floats = finite - finite.mean(axis=0)
    return deviations


def mean_products(pattern: str, values: Floats) -> Floats:
    products: Floats = np.einsum(pattern, values, values, optimize=True) / len(values)
    return products


def sample_covariance(pattern: str, samples: Floats) -> Floats:
    return mean_products(pattern, centred(samples)) * (len(samples) / max(len(samples) - 1, 1))
