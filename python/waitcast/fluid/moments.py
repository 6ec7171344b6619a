"""What a network's `approximate` and `simulate` give."""

import math
import pickle
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..model.caveats import takes_caveats
from ..model.checks import Floats, frozen
from ..model.errors import InputError
from .time_series import TimeSeries

MOST_ENTRIES = 100_000_000
"""In any one array of a result."""

_MOST_UNASKED = 1_000_000  # entries, computed only so that a pickle can hold them


@takes_caveats
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Moments(TimeSeries):
    """The count at each node: `mean` and `variance` are [time, node].

    Quantiles and densities are those of a normal law or, from a simulation, of the samples.
    """

    covariance: Floats
    """As [time, node, node]."""
    nodes: tuple[str, ...]
    _fluid: Callable[[], Floats]
    _autocovariance: Callable[[], Floats]

    @cached_property
    def fluid(self) -> Floats:
        """The fluid path, as [time, node]."""
        return frozen(self._fluid())

    @cached_property
    def autocovariance(self) -> Floats:
        """`[s, t, i, j]` is the covariance of node i at `times[s]` with node j at `times[t]`."""
        if self.mean.size**2 > MOST_ENTRIES:
            raise InputError.of(
                "result-too-large",
                "The autocovariance would be past the limit of 800 MB. Use fewer times.",
            )
        return frozen(self._autocovariance())

    def __getstate__(self) -> dict[str, Any]:
        """Rates that are lambdas do not pickle, so what is still to come from them comes now."""
        state = dict(vars(self))
        for name, entries in (("fluid", 0), ("autocovariance", self.mean.size**2)):
            if not _pickles(state[f"_{name}"]):
                state[f"_{name}"] = _left_behind
                if entries <= _MOST_UNASKED:
                    with suppress(InputError):
                        state[name] = getattr(self, name)
        return state

    def _quantile(self, shares: Floats) -> Floats:
        from scipy.special import ndtri

        quantiles: Floats = self.mean + self.std * np.where(self.std > 0, ndtri(shares), 0)
        return quantiles

    def _density(self, values: Floats) -> Floats:
        spread = np.where(self.std > 0, self.std, 1)
        distance = np.minimum(abs(values - self.mean) / spread, 100)
        normal = np.exp(-(distance**2) / 2) / (math.sqrt(2 * math.pi) * spread)
        return np.where(self.std > 0, normal, np.where(values == self.mean, np.inf, 0))

    def _sampled_density(self, samples: Floats, value: float) -> Floats:
        share: Floats = (samples == np.floor(value + 0.5)).mean(axis=0)
        return share


def _pickles(value: object) -> bool:
    try:
        pickle.dumps(value)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True


def _left_behind() -> Floats:
    raise InputError.of(
        "rates-not-pickled",
        "This figure needs the network's rates, which could not be pickled with the result. Read "
        "it before pickling, or define the rates at the top level of a module.",
    )
