"""A network's equations, solved at given times."""

from typing import NamedTuple

import numpy as np

from ..model.checks import Floats
from .bands import BandRates
from .equations import Closure, Equations
from .functions import FunctionRates
from .integration import integrate
from .lingering import PROBES, lingering

_TOLERANCE = 1e-7
_ROUGH_TOLERANCE = 1e-5  # where the normal means are sums over points, and so no better than this


class System(NamedTuple):
    rates: BandRates | FunctionRates
    jumps: Floats
    breaks: Floats
    begin: float
    start: Floats
    corrected: bool
    start_variance: float = 0.0
    """Of each node."""

    def fluid(self, times: Floats) -> Floats:
        return Solution(self, times, "fluid", watch=False).fluid()


class Solution:
    def __init__(self, system: System, times: Floats, closure: Closure, watch: bool = True) -> None:
        self._system, self.times, self._closure = system, times, closure
        rates = system.rates
        numerical = isinstance(rates, FunctionRates)
        self._tolerance = _ROUGH_TOLERANCE if numerical and closure == "gaussian" else _TOLERANCE
        corrections = rates.corrections if isinstance(rates, FunctionRates) else None
        self._equations = Equations(
            rates, system.jumps, closure, corrections if system.corrected else None
        )
        watch = watch and closure == "fluid"
        probes = np.linspace(system.begin, times.max(), PROBES * watch)
        rising, order = np.unique(np.append(times, probes), return_inverse=True)
        start = self._equations.packed(
            system.start, system.start_variance * np.eye(system.start.size)
        )
        rows = self._integrate(start, system.begin, rising)[order]
        self._rows = rows[: times.size]

        path, offset, covariance = self._equations.unpacked(self._rows)
        self.mean: Floats = np.maximum(path, 0) + offset
        self.covariance: Floats = (covariance + covariance.swapaxes(1, 2)) / 2
        self.variance: Floats = np.maximum(covariance.diagonal(axis1=1, axis2=2), 0)
        warning = lingering(self._equations, probes, rows[times.size :])
        self.caveats: tuple[str, ...] = () if warning is None else (warning,)

    def fluid(self) -> Floats:
        if self._closure != "fluid":
            return self._system.fluid(self.times)
        return np.maximum(self._equations.unpacked(self._rows)[0], 0)

    def autocovariance(self) -> Floats:
        """Cov(Q(s), Q(t)) = C(s) P(s, t)', with P the propagator from s to a later t."""
        rising, firsts, order = np.unique(self.times, return_index=True, return_inverse=True)
        n = self._equations.nodes
        table = np.empty((rising.size, rising.size, n, n))
        for t, first in enumerate(firsts):
            if t > 0:
                start = np.append(self._rows[firsts[t - 1]], np.eye(n))
                end = self._integrate(start, float(rising[t - 1]), rising[t : t + 1])[0]
                table[:t, t] = table[:t, t - 1] @ end[-n * n :].reshape(n, n).T
                table[t, :t] = table[:t, t].swapaxes(1, 2)
            table[t, t] = self.covariance[first]
        return table[np.ix_(order, order)]

    def _integrate(self, start: Floats, begin: float, times: Floats) -> Floats:
        return integrate(self._equations, start, begin, times, self._system.breaks, self._tolerance)
