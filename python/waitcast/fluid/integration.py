"""Solving a network's equations with SciPy, afresh after each jump in the rates."""

import math
import threading
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ..model.checks import Floats
from ..model.errors import InputError
from .equations import Equations

_EXPLICIT_STEPS = 60  # A stretch that needs more may be stiff.
_PATIENCE = 5000  # steps, in which a thousandth of the stretch must be done

_LSODA = threading.RLock()  # Before SciPy 1.17 it solves one problem at a time.


def stretches(breaks: Floats, begin: float, end: float) -> Iterator[tuple[float, float]]:
    """The spans from `begin` to `end` in which no rate jumps."""
    inside = breaks[np.searchsorted(breaks, begin, "right") : np.searchsorted(breaks, end)]
    return pairwise([begin, *inside.tolist(), end] if end > begin else [])


def within(t: float, begin: float, end: float) -> float:
    """A time just inside a stretch, where no function can doubt which side of a jump it is on."""
    margin = min(max(1e-12 * (end - begin), 8 * math.ulp(abs(begin) + abs(end))), (end - begin) / 2)
    return min(max(t, begin + margin), end - margin)


def integrate(
    equations: Equations,
    unknowns: Floats,
    begin: float,
    times: Floats,
    breaks: Floats,
    tolerance: float,
) -> Floats:
    """A row of the unknowns for each time. The times rise, from `begin` or later."""
    rows = np.tile(unknowns, (times.size, 1))
    for start, end in stretches(breaks, begin, float(times[-1])):
        first, last = np.searchsorted(times, [start, end], side="right")
        stretch = _Stretch(equations, start, end, times[first:last] - start, rows[first:last])
        unknowns = stretch.solve(unknowns, tolerance)
    return rows


class _Stretch:
    """Its clock starts at 0, where floating point is finest."""

    def __init__(
        self, equations: Equations, begin: float, end: float, times: Floats, rows: Floats
    ) -> None:
        self._equations, self._begin, self._end = equations, begin, end
        self._times, self._rows, self._done = times, rows, 0

    def solve(self, unknowns: Floats, tolerance: float) -> Floats:
        from scipy.integrate import LSODA, RK45

        length, nodes = self._end - self._begin, self._equations.nodes
        self._check(0, unknowns)
        errors = np.full(unknowns.size, tolerance / 10)
        size, step = self._equations.scales(self._time(0), unknowns, length)
        errors[: nodes * (nodes + 2)] *= size
        solver = RK45(
            self._derivative, 0, unknowns, length, rtol=tolerance, atol=errors, first_step=step
        )
        self._advance(solver, _EXPLICIT_STEPS)
        if solver.status != "finished":
            with _LSODA:
                solver = LSODA(
                    self._derivative, solver.t, solver.y, length, rtol=tolerance / 10, atol=errors
                )
                while solver.status != "finished":
                    before = solver.t
                    self._advance(solver, _PATIENCE)
                    if solver.status == "running" and solver.t - before < length / 1000:
                        raise self._stuck(solver.t)
        return np.array(solver.y)

    def _advance(self, solver: Any, steps: int) -> None:
        for _ in range(steps):
            solver.step()
            if solver.status == "failed":
                raise self._stuck(solver.t)
            self._check(solver.t, solver.y)
            reached = int(np.searchsorted(self._times, solver.t, side="right"))
            if reached > self._done:
                due = slice(self._done, reached)
                self._rows[due] = solver.dense_output()(self._times[due]).T
                self._done = reached
            if solver.status == "finished":
                return

    def _time(self, elapsed: float) -> float:
        return within(self._begin + elapsed, self._begin, self._end)

    def _derivative(self, elapsed: float, unknowns: Floats) -> Floats:
        return self._equations(self._time(elapsed), unknowns)

    def _check(self, elapsed: float, unknowns: Floats) -> None:
        if not abs(unknowns).max() < 1e100:
            raise self._stuck(elapsed)
        mean = unknowns[: self._equations.nodes]
        self._equations.rates.check(self._time(elapsed), mean)
        if mean.min() < -0.5 - 1e-4 * mean.max():
            raise InputError.of(
                "negative-count",
                "Node {node} falls below zero by time {time:.6g}. The rate of a transition that "
                "takes from a node must fall to 0 as the node empties.",
                node=mean.argmin(),
                time=self._begin + elapsed,
            )

    def _stuck(self, elapsed: float) -> InputError:
        return InputError.of(
            "not-converged",
            "The equations cannot be followed past time {time:.6g}. Look for a count that grows "
            "without bound, or a rate that jumps with the state: write minimum(q[0], 1) for q[0] "
            "> 0. List the times at which rates jump in breaks.",
            time=self._begin + elapsed,
        )
