"""The differential equations of a network's mean and covariance."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from ..model.checks import Floats
from .transitions import Rates

Closure: TypeAlias = Literal["fluid", "gaussian"]


class Equations:
    """With rates a, jumps V and J the slope of V'a: m' = V'a, and C' = JC + CJ' + V' diag(a) V.

    The fluid closure takes a and J at m, and the Gaussian one their means under the normal (m, C).
    The unknowns stand in one vector: m; the diffusion's mean, which `corrections` drive; C; and,
    if the vector is long enough, the propagator P, with P' = JP.
    """

    def __init__(
        self,
        rates: Rates,
        jumps: Floats,
        closure: Closure,
        corrections: Callable[[float, Floats], Floats] | None,
    ) -> None:
        self.rates, self.jumps, self.nodes = rates, jumps, jumps.shape[1]
        self._closure = closure
        self._corrections = corrections if closure == "fluid" else None

    def packed(self, mean: Floats, covariance: Floats) -> Floats:
        return np.concatenate([mean, np.zeros(self.nodes), covariance.ravel()])

    def unpacked(self, unknowns: Floats) -> tuple[Floats, Floats, Floats]:
        """m, the diffusion's mean and C, from one vector or from rows of them."""
        n = self.nodes
        covariance = unknowns[..., 2 * n : n * (n + 2)].reshape(*unknowns.shape[:-1], n, n)
        return unknowns[..., :n], unknowns[..., n : 2 * n], covariance

    def __call__(self, t: float, unknowns: Floats) -> Floats:
        n = self.nodes
        mean, offset, covariance = self.unpacked(unknowns)
        if self._closure == "fluid":
            rates, slopes = self.rates.linearised(t, mean)
        else:
            rates, slopes = self.rates.expected(t, mean, covariance)
        jacobian = self.jumps.T @ slopes
        push = jacobian @ offset
        if self._corrections is not None:
            push += self._corrections(t, mean) @ self.jumps
        pull = jacobian @ covariance
        noise = (self.jumps.T * np.maximum(rates, 0)) @ self.jumps
        parts = [rates @ self.jumps, push, (pull + pull.T + noise).ravel()]
        if unknowns.size > n * (n + 2):
            parts.append((jacobian @ unknowns[n * (n + 2) :].reshape(n, n)).ravel())
        return np.concatenate(parts)

    def scales(self, t: float, unknowns: Floats, length: float) -> tuple[float, float]:
        """Roughly the largest count that a stretch will see (at least 1), and a first step."""
        mean = unknowns[: self.nodes]
        rates, slopes = self.rates.linearised(t, mean)
        step = float(length / max(1, 10 * length * abs(slopes).max()))
        return float(max(1, mean.max(), step * abs(rates @ self.jumps).max())), step
