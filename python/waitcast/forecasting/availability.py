"""The agents who explain a history's service level, each row in its steady state (Erlang A)."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from ..api import evaluate
from ..model.calendar import DAY
from ..model.checks import Counts, Flags, Floats
from ..model.queue import Queue
from .forecast_error import Scatter

# The agents at which each row is tabled: shares of its load, then square roots beyond it.
_LOAD_SHARES, _MARGINS = np.array([0, 0.3, 0.5, 0.65, 0.8]), np.linspace(-1.5, 4, 19)
_POWERS = (0, 0.25, 0.5, 0.75, 1)


class ServedRows(NamedTuple):
    """The rows that have everything."""

    times: Counts
    calls: Floats
    rates: Floats
    """The mean counts that lay behind those."""
    aht: Floats
    service_level: Floats
    abandonment: Floats
    scheduled: Floats
    """1 throughout where rows have no such column."""


class SteadyStates:
    """Each row's service at one patience, tabled so that agents may be fractions."""

    def __init__(
        self, rows: ServedRows, step: int, patience: float | None, counting: dict[str, Any]
    ):
        queue = Queue(step * np.arange(rows.calls.size + 1), rows.rates / step, rows.aht, patience)
        load = queue.load[:, None]
        nodes = np.sort(np.hstack([load * _LOAD_SHARES, load + _MARGINS * np.sqrt(load)]), axis=1)
        rank = np.arange(nodes.shape[1])
        self._nodes = np.maximum.accumulate(nodes.round().clip(0) - rank, axis=1) + rank
        results = [evaluate(queue, each, method="erlang-a", **counting) for each in self._nodes.T]
        self._levels = np.column_stack([each.service_level for each in results])
        self._hang_ups = np.column_stack([each.abandon_probability for each in results])
        self._rows = rows

    def at(self, agents: Floats) -> tuple[Floats, Floats]:
        """The service level and the abandonment."""
        row, nodes = np.arange(agents.size), self._nodes
        left = np.clip((nodes <= agents[:, None]).sum(axis=1) - 1, 0, nodes.shape[1] - 2)
        along = np.minimum(
            (agents - nodes[row, left]) / (nodes[row, left + 1] - nodes[row, left]), 1
        )
        level, hang_ups = (
            (1 - along) * table[row, left] + along * table[row, left + 1]
            for table in (self._levels, self._hang_ups)
        )
        return level, hang_ups

    def factors(self, agents: Floats, groups: Counts, counted_rows: Flags) -> Floats:
        """For each group, the multiple of `agents` that answers as many in time as really were."""
        calls = self._rows.calls * counted_rows
        total = np.bincount(groups, calls)
        # Where all were in time, any number of agents would do, so half a call is taken as late.
        goal = np.minimum(np.bincount(groups, calls * self._rows.service_level), total - 0.5)
        low, high = np.full(total.size, -12.0), np.full(total.size, 12.0)
        for _ in range(20):
            middle = (low + high) / 2
            level = self.at(agents * np.exp(middle)[groups])[0]
            is_short = np.bincount(groups, calls * level) < goal
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        return np.where(total > 0, np.exp((low + high) / 2), np.nan)


class Availability:
    """Agents by row: a figure for the weekday and time, times one for the date.

    Real staffing follows the load, and the date's head count. The powers by which it does are those
    that best predict the fitted dates' service levels.
    """

    def __init__(self, states: SteadyStates, rows: ServedRows, fitted: Flags, schedule: Floats):
        """`fitted` and `schedule`, a head count or NaN, have a value for each date."""
        self._rows = rows
        self._date = np.unique(rows.times // DAY, return_inverse=True)[1]
        self._times, self._slot = np.unique(rows.times % (7 * DAY), return_inverse=True)
        self._fitted, calls = fitted[self._date], np.bincount(self._date, rows.calls)

        def error(followed: Floats) -> float:
            miss = states.at(self._usual(states, followed))[0] - rows.service_level
            return float(np.abs(np.bincount(self._date, rows.calls * miss) / calls)[fitted].sum())

        load, people = self._strays(rows.rates * rows.aht), self._strays(schedule[self._date])
        powers = itertools.product(_POWERS, _POWERS[::2] if people.any() else [0])
        choices = (np.exp(a * load + b * people) for a, b in powers if a + b <= 1)
        self._followed = min(choices, key=error)

    def predicted(self, states: SteadyStates) -> Floats:
        """From the load and the schedule alone."""
        return self._usual(states, self._followed)

    def available(self, states: SteadyStates) -> Floats:
        """Those that explain each date's own service level too."""
        factors, every_row = self._followed, np.ones(self._date.size, bool)
        for _ in range(2):
            agents = self._usual(states, factors)
            surprise = states.factors(agents, self._date, every_row)[self._date]
            factors = factors * surprise
        return agents * surprise

    def _strays(self, values: Floats) -> Floats:
        """The logarithm of each value over its weekday and time's usual one, or 0 if unknown."""
        known = values > 0
        logs, dates = (
            np.log(np.where(known, values, 1)),
            np.bincount(self._slot, self._fitted & known),
        )
        usual = np.bincount(self._slot, logs * self._fitted) / np.maximum(dates, 1)
        strays: Floats = (logs - usual[self._slot]) * (known & (dates[self._slot] > 0))
        return strays

    def _usual(self, states: SteadyStates, factors: Floats) -> Floats:
        basis = self._rows.scheduled * factors
        usual = states.factors(basis, self._slot, self._fitted)
        known = ~np.isnan(usual)
        return basis * np.interp(self._times, self._times[known], usual[known])[self._slot]


def rates_behind(rows: ServedRows) -> Floats:
    """The counts, freed of as much scatter as Poisson arrivals add.

    The model adds that scatter itself. Counting it twice would credit the service to more agents.
    """
    date = np.unique(rows.times // DAY, return_inverse=True)[1]
    _, slot, dates = np.unique(rows.times % (7 * DAY), return_inverse=True, return_counts=True)
    usual = (np.bincount(slot, rows.calls) / dates)[slot]
    usual *= (np.bincount(date, rows.calls) / np.bincount(date, usual))[date]
    variance = Scatter.fitted(rows.calls, usual).variance(usual)
    rates: Floats = usual + (rows.calls - usual) * np.sqrt(1 - usual / variance)
    return rates
