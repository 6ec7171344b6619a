"""The agents who explain a history's service level, each row in its steady state (Erlang A)."""

import itertools
from typing import Any

import numpy as np

from ..api import evaluate
from ..model.calendar import DAY
from ..model.checks import Counts, Flags, Floats
from ..model.queue import Queue
from .forecast_error import Scatter

# The agents at which each row is tabled: shares of its load, then square roots beyond it.
_LOAD_SHARES, _MARGINS = np.array([0, 0.3, 0.5, 0.65, 0.8]), np.linspace(-1.5, 4, 19)
_POWERS = (0, 0.25, 0.5, 0.75, 1)


class ServedRows:
    """Some rows of a history, with their service. Arrays have a value for each, unless they say.

    Attributes:
        days: Each date's day number.
        date: The row's place among those.
        times_of_week: Each time of the week that has a row, in seconds.
        slot: The row's place among those.
        scheduled: 1 throughout where rows have no such column.
        rates: The mean counts that lay behind the calls.
    """

    def __init__(self, times: Counts, step: int, figures: Floats) -> None:
        """`figures` are the calls, handle times, service levels, abandonment and staff."""
        self.step = step
        self.days, self.date = np.unique(times // DAY, return_inverse=True)
        self.times_of_week, self.slot = np.unique(times % (7 * DAY), return_inverse=True)
        self.calls, self.aht, self.service_level, self.abandonment, self.scheduled = figures
        self.rates = self._rates()

    def by_date(self, values: Floats) -> Floats:
        return np.bincount(self.date, values).astype(float)

    def share_of_day(self) -> Floats:
        """For each date: the share of its weekday's usual load that falls in the rows it has."""
        usual, day = self._mean_by_slot(self.calls * self.aht), self.times_of_week // DAY
        return self.by_date((usual / np.bincount(day, usual)[day])[self.slot])

    def _mean_by_slot(self, values: Floats) -> Floats:
        return np.bincount(self.slot, values) / np.bincount(self.slot)

    def _rates(self) -> Floats:
        """The counts, freed of as much scatter as Poisson arrivals add.

        The model adds that scatter itself. Counting it twice would credit the service to more
        agents.
        """
        usual = self._mean_by_slot(self.calls)[self.slot]
        usual *= (self.by_date(self.calls) / self.by_date(usual))[self.date]
        variance = Scatter.fitted(self.calls, usual).variance(usual)
        rates: Floats = usual + (self.calls - usual) * np.sqrt(1 - usual / variance)
        return rates


class SteadyStates:
    """Each row's service at one patience, tabled so that agents may be fractions."""

    def __init__(self, rows: ServedRows, patience: float | None, counting: dict[str, Any]):
        """`counting` has the keywords of `evaluate` that define the service level."""
        edges = rows.step * np.arange(rows.calls.size + 1)
        queue = Queue(edges, rows.rates / rows.step, rows.aht, patience)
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

    def factors(self, agents: Floats, groups: Counts, counted_rows: Flags | bool = True) -> Floats:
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
        self._rows, self._fitted, calls = rows, fitted[rows.date], rows.by_date(rows.calls)

        def error(followed: Floats) -> float:
            miss = states.at(self._usual(states, followed))[0] - rows.service_level
            return float(np.abs(rows.by_date(rows.calls * miss) / calls)[fitted].sum())

        load, people = self._strays(rows.rates * rows.aht), self._strays(schedule[rows.date])
        powers = itertools.product(_POWERS, _POWERS[::2] if people.any() else [0])
        choices = (np.exp(a * load + b * people) for a, b in powers if a + b <= 1)
        self._followed = min(choices, key=error)

    def predicted(self, states: SteadyStates) -> Floats:
        """From the load and the schedule alone."""
        return self._usual(states, self._followed)

    def available(self, states: SteadyStates) -> Floats:
        """Those that explain each date's own service level too."""
        factors, date = self._followed, self._rows.date
        for _ in range(2):
            agents = self._usual(states, factors)
            surprise = states.factors(agents, date)[date]
            factors = factors * surprise
        return agents * surprise

    def _strays(self, values: Floats) -> Floats:
        """The logarithm of each value over its weekday and time's usual one, or 0 if unknown."""
        known, slot = values > 0, self._rows.slot
        logs, dates = np.log(np.where(known, values, 1)), np.bincount(slot, self._fitted & known)
        usual = np.bincount(slot, logs * self._fitted) / np.maximum(dates, 1)
        strays: Floats = (logs - usual[slot]) * (known & (dates[slot] > 0))
        return strays

    def _usual(self, states: SteadyStates, factors: Floats) -> Floats:
        """The staff scheduled times the factors, scaled to each time of the week's service."""
        times, slot = self._rows.times_of_week, self._rows.slot
        basis = self._rows.scheduled * factors
        usual = states.factors(basis, slot, self._fitted)
        known = ~np.isnan(usual)
        agents: Floats = basis * np.interp(times, times[known], usual[known])[slot]
        return agents
