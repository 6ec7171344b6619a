"""A network's equations, solved at given times, with a warning where the fluid path lingers."""

from typing import Any, NamedTuple

import numpy as np

from ..model.checks import Floats
from ..model.notes import Note, warning
from .bands import BandRates
from .equations import Closure, Equations
from .functions import FunctionRates
from .integration import integrate

_TOLERANCE = 1e-7
_ROUGH_TOLERANCE = 1e-5  # where the normal means are sums over points, and so no better than this
_PROBES = 201  # evenly spaced times, at which to look for lingering


class LingeringWarning(UserWarning):
    """The fluid path stays near the staffing level, where the fluid closure is inaccurate."""


class Dynamics(NamedTuple):
    rates: BandRates | FunctionRates
    jumps: Floats
    breaks: Floats
    begin: float
    start: Floats
    corrected: bool
    start_variance: float = 0.0
    """Of each node."""

    def fluid(self, times: Floats) -> Floats:
        return NetworkSolution(self, times, "fluid", watch=False).fluid()


class NetworkSolution:
    def __init__(
        self, dynamics: Dynamics, times: Floats, closure: Closure, watch: bool = True
    ) -> None:
        self._dynamics, self.times, self._closure = dynamics, times, closure
        rates = dynamics.rates
        numerical = isinstance(rates, FunctionRates)
        self._tolerance = _ROUGH_TOLERANCE if numerical and closure == "gaussian" else _TOLERANCE
        corrections = None
        if isinstance(rates, FunctionRates) and dynamics.corrected:
            corrections = rates.corrections
        self._equations = Equations(rates, dynamics.jumps, closure, corrections)
        watch = watch and closure == "fluid"
        probes = np.linspace(dynamics.begin, times.max(), _PROBES if watch else 0)
        rising, order = np.unique(np.append(times, probes), return_inverse=True)
        start = self._equations.packed(
            dynamics.start, dynamics.start_variance * np.eye(dynamics.start.size)
        )
        rows = self._integrate(start, dynamics.begin, rising)[order]
        self._rows = rows[: times.size]

        path, offset, covariance = self._equations.unpacked(self._rows)
        self.mean: Floats = np.maximum(path, 0) + offset
        self.covariance: Floats = (covariance + covariance.swapaxes(1, 2)) / 2
        self.variance: Floats = np.maximum(covariance.diagonal(axis1=1, axis2=2), 0)
        note = _lingering(self._equations, probes, rows[times.size :])
        self.notes = () if note is None else (note,)

    def fluid(self) -> Floats:
        if self._closure != "fluid":
            return self._dynamics.fluid(self.times)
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

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(with_dynamics(state))

    def _integrate(self, start: Floats, begin: float, times: Floats) -> Floats:
        return integrate(
            self._equations, start, begin, times, self._dynamics.breaks, self._tolerance
        )


Solution, System = NetworkSolution, Dynamics  # as the first release's pickles name them


def with_dynamics(state: dict[str, Any]) -> dict[str, Any]:
    """A pickle's attributes. The first release called the dynamics `_system`."""
    return {"_dynamics" if name == "_system" else name: value for name, value in state.items()}


def _lingering(equations: Equations, times: Floats, rows: Floats) -> Note | None:
    """A warning of the first spell in which a node stays within one standard deviation of a kink
    for as long as its customers take to turn over."""
    since = np.full(equations.nodes, np.nan)
    events = np.zeros(equations.nodes)  # that came or went in the spell
    for i, (t, row) in enumerate(zip(times.tolist(), rows, strict=True)):
        state, _, covariance = equations.unpacked(row)
        near = _near_kink(equations, t, state, covariance)
        going_on = near & ~np.isnan(since)
        noise = equations.rates.linearised(t, state)[0] @ equations.jumps**2
        events = np.where(going_on, events + noise * (t - times[i - 1]), 0)
        since = np.where(going_on, since, np.where(near, t, np.nan))
        too_long = events > 2 * np.maximum(state, 1)
        if too_long.any():
            return warning(
                "lingering",
                "From time {time:.4g} the fluid path lingers at a staffing level, or another kink "
                "in the rates, where {@closure=fluid} is inaccurate. Use {@closure=gaussian}.",
                time=since[too_long.argmax()],
            )
    return None


def _near_kink(equations: Equations, t: float, state: Floats, covariance: Floats) -> Floats:
    """For each node: whether a rate's slope halves or doubles across its standard deviation."""
    near = np.zeros(equations.nodes, bool)
    for node in np.flatnonzero(covariance.diagonal() > 1e-9):
        shift = covariance[node] / np.sqrt(covariance[node, node])
        low, high = (
            equations.rates.linearised(t, np.maximum(state + side * shift, 0))[1][:, node]
            for side in (-1, 1)
        )
        steepest = np.maximum(abs(low), abs(high))
        near[node] = (abs(high - low) > steepest / 2 + 1e-6 * steepest.max()).any()
    return near
