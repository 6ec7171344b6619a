"""Simulating a network whose rates are Python functions: all replications step together."""

import numpy as np

from ..model.checks import Floats
from ..model.errors import InputError
from ..model.notes import assumption
from ..model.sampled import Sampling
from .functions import FunctionRates
from .integration import stretches, within

HELD_RATES = assumption(
    "held-rates",
    "Rates that vary smoothly are held at their middle value while they change by under 2%.",
)

_FEWEST_SLICES = 128
_MOST_HALVINGS = 20
_MOST_EVENTS = 1e7  # in one replication and slice


class Simulation:
    """`states` is [replication, time, node]. The times rise."""

    def __init__(
        self,
        rates: FunctionRates,
        jumps: Floats,
        start: Floats,
        begin: float,
        times: Floats,
        breaks: Floats,
        sampling: Sampling,
    ) -> None:
        self._rates, self._jumps = rates, jumps
        self._random = np.random.default_rng(sampling.seed)
        self._state = np.tile(start[:, None], sampling.replications)
        self.held = False
        """Whether any rate was held while it changed."""
        self.states = np.empty((sampling.replications, times.size, start.size))
        longest = (times[-1] - begin) / _FEWEST_SLICES
        for i, (before, time) in enumerate(zip([begin, *times[:-1]], times, strict=True)):
            for first, last in stretches(breaks, float(before), float(time)):
                self._cross(first, last, longest, _MOST_HALVINGS)
            self.states[:, i] = self._state.T

    def _cross(self, begin: float, end: float, longest: float, halvings: int) -> None:
        middle = (begin + end) / 2
        if halvings and (end - begin > longest or not self._steady(begin, end)):
            self._cross(begin, middle, longest, halvings - 1)
            self._cross(middle, end, longest, halvings - 1)
        else:
            self._run(middle, end - begin)

    def _steady(self, begin: float, end: float) -> bool:
        extremes = [*self._state.argmin(axis=1), *self._state.argmax(axis=1), 0]
        first, middle, last = (
            self._rates.at(within(t, begin, end), self._state[:, extremes])
            for t in (begin, (begin + end) / 2, end)
        )
        self.held |= bool((first != middle).any() or (middle != last).any())
        size = middle + 0.01 * middle.sum(axis=0) + 1e-6 / max(end - begin, 1e-300)
        bend = abs(first + last - 2 * middle)
        return bool(((abs(last - first) <= 0.02 * size) & (bend <= 0.001 * size)).all())

    def _run(self, t: float, length: float) -> None:
        running = np.arange(self._state.shape[1])
        left = np.full(running.size, length)
        while running.size:
            totals = self._rates.at(t, self._state[:, running]).cumsum(axis=0)
            if totals[-1].max() * length > _MOST_EVENTS:
                raise InputError.of(
                    "too-many-events",
                    "Near time {time:.6g} the rates reach {rate:.3g}, which is too many events "
                    "to simulate. Use approximate(), or look for a count that explodes.",
                    time=t,
                    rate=totals[-1].max(),
                )
            draws = self._random.standard_exponential(running.size)
            fires = draws < totals[-1] * left
            running, totals = running[fires], totals[:, fires]
            left = left[fires] - draws[fires] / totals[-1]
            events = (totals[:-1] <= self._random.random(running.size) * totals[-1]).sum(axis=0)
            after = self._state[:, running] + self._jumps.T[:, events]
            if (after < 0).any():
                node, which = np.argwhere(after < 0)[0]
                raise InputError.of(
                    "negative-count",
                    "transitions[{transition}] takes node {node} below zero near time "
                    "{time:.6g}. Its rate must be 0 when the node has nobody to give.",
                    transition=events[which],
                    node=node,
                    time=t,
                )
            self._state[:, running] = after
