"""Finding where the diffusion limit fails: the fluid path stays at a kink in the rates."""

import numpy as np

from ..model.checks import Floats
from .equations import Equations

PROBES = 201
"""So many evenly spaced times are looked at."""


class LingeringWarning(UserWarning):
    """The fluid path stays near the staffing level, where the fluid closure is inaccurate."""


def lingering(equations: Equations, times: Floats, rows: Floats) -> str | None:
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
            return (
                f"From time {since[too_long.argmax()]:.4g} the fluid path lingers at a staffing "
                'level, or another kink in the rates, where closure="fluid" is inaccurate. Use '
                'closure="gaussian".'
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
