"""Rates that a user gives as functions, with their slopes and normal means found numerically."""

import inspect
import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from ..model.checks import Floats, frozen
from ..model.errors import InputError
from .transitions import Rate, Transition, label

_NUDGE = 1e-6  # of a count, for a slope


class _Function:
    """One rate, called with many states at once for as long as that gives the same answers."""

    def __init__(self, rate: Rate, name: str) -> None:
        self._rate, self.name = rate, name
        self._takes_arrays = True
        if callable(rate):
            try:
                inspect.signature(rate).bind(0.0, None)
            except TypeError:
                raise InputError.of(
                    "bad-rate-function",
                    "{name} must take the time and the state, like lambda t, q: 2 * q[0].",
                    name=name,
                ) from None
            except ValueError:
                pass  # Some built-in functions have no signature.

    def __call__(self, t: float, states: Floats) -> Floats:
        values = self._all_at_once(t, states) if self._takes_arrays else None
        if values is None:
            self._takes_arrays = False
            values = np.array([self._one(t, state) for state in states.T])
        if not np.isfinite(values).all():
            raise self.error(t, states, values, ~np.isfinite(values), "It must be finite.")
        return values

    def error(self, t: float, states: Floats, values: Floats, bad: Floats, fix: str) -> InputError:
        i = int(bad.argmax())
        state = ", ".join(f"{count:.6g}" for count in states[:, i])
        return InputError.of(
            "bad-rate",
            "{name} is {value:.6g} at time {time:.6g} in state [{state}]. {fix}",
            name=self.name,
            value=values[i],
            time=t,
            state=state,
            fix=fix,
        )

    def _all_at_once(self, t: float, states: Floats) -> Floats | None:
        points = states.shape[1]
        if not callable(self._rate):
            return np.full(points, float(self._rate))
        if points == 1:
            return np.array([self._one(t, states[:, 0])])
        try:
            values = np.asarray(self._rate(t, states), dtype=float)
            if values.ndim == 0:  # Right only if it never reads the state.
                return np.full(points, float(self._rate(t, None)))
        except Exception:  # A real fault shows again when the states come one by one.
            return None
        # A function such as q[0] / q.sum() takes arrays, and mixes them up.
        if values.shape != (points,):
            return None
        last = self._one(t, states[:, -1])
        return values if math.isclose(values[-1], last, rel_tol=1e-9) else None

    def _one(self, t: float, state: Floats) -> float:
        value = self._rate(t, state) if callable(self._rate) else self._rate
        try:
            return float(np.asarray(value).item())
        except (TypeError, ValueError):
            raise InputError.of(
                "bad-rate-function",
                "{name} must give one number, not {value}.",
                name=self.name,
                value=repr(value),
            ) from None


class FunctionRates:
    def __init__(self, transitions: Sequence[Transition]) -> None:
        named = [(label(i, transition), transition) for i, transition in enumerate(transitions)]
        self._rates = [_Function(each.rate, f"The rate of {name}") for name, each in named]
        self._corrections = {
            i: _Function(each.correction, f"The correction of {name}")
            for i, (name, each) in enumerate(named)
            if each.correction is not None
        }

    def at(self, t: float, states: Floats) -> Floats:
        """As [transition, point], from states [node, point] that the network can really reach."""
        rates = self._values(t, states, True)
        if rates.min() < 0:
            self._refuse_negative(t, states, rates, 1e-12 * rates.max())
        return np.maximum(rates, 0)

    def corrections(self, t: float, state: Floats) -> Floats:
        values = np.zeros(len(self._rates))
        for i, correction in self._corrections.items():
            values[i] = correction(t, np.maximum(state, 0)[:, None])[0]
        return values

    def linearised(self, t: float, state: Floats) -> tuple[Floats, Floats]:
        nudges = _NUDGE * np.maximum(abs(state), 1)
        points = np.column_stack([state, state[:, None] - np.diag(nudges)])
        rates = self._extended(t, points, False)
        return rates[:, 0], (rates[:, :1] - rates[:, 1:]) / nudges

    def expected(self, t: float, mean: Floats, covariance: Floats) -> tuple[Floats, Floats]:
        variances, axes = np.linalg.eigh(covariance)
        spreads = np.sqrt(np.maximum(variances, 0) + (_NUDGE * max(abs(mean).max(), 1)) ** 2)
        normals = _normal_points(mean.size)
        rates = self._extended(t, mean[:, None] + (axes * spreads) @ axes.T @ normals, True)
        # Stein's lemma: the mean slope is the regression of the rate on the state.
        slopes = rates @ normals.T @ (axes / spreads) @ axes.T / normals.shape[1]
        return rates.mean(axis=1), slopes

    def check(self, t: float, state: Floats) -> None:
        states = np.maximum(state, 0)[:, None]
        rates, slopes = self.linearised(t, states[:, 0])
        rounding = 1e-4 * abs(slopes) @ np.maximum(state, 1)
        self._refuse_negative(t, states, rates[:, None], rounding[:, None])

    def _values(self, t: float, states: Floats, corrected: bool) -> Floats:
        states = frozen(states.view())
        rates = np.array([rate(t, states) for rate in self._rates])
        for i, correction in self._corrections.items() if corrected else ():
            rates[i] += correction(t, states)
        return rates

    def _extended(self, t: float, states: Floats, corrected: bool) -> Floats:
        """No function sees a negative count. Beyond 0 it is mirrored, so that lines stay lines."""
        outside = (states < 0).any(axis=0)
        if not outside.any():
            return self._values(t, states, corrected)
        both = self._values(
            t, np.hstack([np.maximum(states, 0), abs(states[:, outside])]), corrected
        )
        rates = both[:, : outside.size]
        rates[:, outside] = 2 * rates[:, outside] - both[:, outside.size :]
        return rates

    def _refuse_negative(
        self, t: float, states: Floats, rates: Floats, rounding: Floats | float
    ) -> None:
        for rate, values, bad in zip(self._rates, rates, rates < -rounding, strict=True):
            if bad.any():
                raise rate.error(t, states, values, bad, "A rate cannot be negative.")


@cache
def _normal_points(nodes: int) -> Floats:
    """Evenly spread, as [node, point], with a standard normal's first three moments exactly."""
    from scipy.special import ndtri
    from scipy.stats.qmc import Sobol

    bits = 8 + min(nodes, 4)
    half = ndtri(Sobol(nodes, seed=0).random_base2(bits).clip(1e-9, 1 - 1e-9)).T
    root = np.linalg.cholesky(half @ half.T / half.shape[1])
    half = np.linalg.solve(root, half)
    return frozen(np.hstack([half, -half]))
