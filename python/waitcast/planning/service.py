"""The service that agents give over a whole file: by row, by day and in all."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..model.calendar import DAY, HOUR
from ..model.checks import Counts, Flags, Floats, frozen
from ..model.results import Performance, Plan, Summary, summarize
from ..model.scenario import Start
from ..readers import Forecast


@dataclass(frozen=True, eq=False, repr=False)
class Service:
    """Arrays have a value for each of the forecast's rows."""

    forecast: Forecast
    performances: Sequence[Performance]
    """One for each opening."""
    missed: Flags
    """The rows that miss a target."""
    start: Start
    unsettled: int = 0
    """The openings in which an iterative method did not converge."""

    @classmethod
    def of_plans(cls, forecast: Forecast, plans: Sequence[Plan], start: Start) -> "Service":
        missed = by_row(forecast, [~plan.met.all(axis=0) for plan in plans], False)
        unsettled = sum(not plan.converged for plan in plans)
        return cls(forecast, [plan.performance for plan in plans], missed, start, unsettled)

    @cached_property
    def agents(self) -> Counts:
        agents: Counts = by_row(self.forecast, [each.servers for each in self.performances], 0)
        return agents

    @cached_property
    def overloaded(self) -> Flags:
        flags: Flags = by_row(self.forecast, [each.overloaded for each in self.performances], False)
        return flags

    @cached_property
    def bad_day(self) -> "Service | None":
        """The service when the volume is at its 90th percentile, if it is uncertain."""
        found = [each.bad_day for each in self.performances if each.bad_day is not None]
        return Service(self.forecast, found, self.missed, self.start) if found else None

    def measure(self, name: str) -> Floats:
        """A measure by its name in `Performance`, with NaN in closed rows."""
        if name not in self._measures:
            by_opening = [getattr(each, name) for each in self.performances]
            self._measures[name] = frozen(by_row(self.forecast, by_opening, np.nan))
        return self._measures[name]

    @cached_property
    def is_sampled(self) -> bool:
        return any(each.stderr is not None for each in self.performances)

    @property
    def is_approximate(self) -> bool:
        return any(each.approximate for each in self.performances)

    @cached_property
    def has_redials(self) -> bool:
        return any(each.redials is not None for each in self.performances)

    def stderr(self, name: str) -> Floats:
        """The standard error of a sampled measure, with NaN in closed rows."""
        errors = [getattr(each.stderr, name) for each in self.performances]
        values: Floats = by_row(self.forecast, errors, np.nan)
        return values

    def pooled_stderr(self, name: str, rows: slice) -> float:
        """The same for these rows together.

        Openings are independent. Within a part of one, errors are added as if they all fell the
        same way, which can only overstate them.
        """
        variance = total = 0.0
        for result, own in self._parts(rows):
            assert result.stderr is not None
            weights = _weights(result, name)[own]
            counted = weights > 0
            if weights.size < result.servers.size:
                variance += (weights[counted] @ getattr(result.stderr, name)[own][counted]) ** 2
            elif counted.any():
                variance += (weights.sum() * getattr(result.stderr.overall, name)) ** 2
            total += weights.sum()
        return float(variance**0.5 / total) if total else 0.0

    def summary(self, rows: slice) -> Summary | None:
        """The measures of these rows together, or None if all of them are closed."""
        parts = self._parts(rows)
        return summarize(parts) if parts else None

    @cached_property
    def overall(self) -> Summary | None:
        return self.summary(slice(0, len(self.forecast)))

    def _parts(self, rows: slice) -> list[tuple[Performance, slice]]:
        first = int(np.searchsorted(self._opening_ends, rows.start, side="right"))
        parts = []
        for index in range(first, len(self.performances)):
            offset = self.forecast.openings[index].rows.start
            if offset >= rows.stop:
                break
            own = slice(max(rows.start - offset, 0), rows.stop - offset)
            parts.append((self.performances[index], own))
        return parts

    @cached_property
    def _measures(self) -> dict[str, Floats]:
        return {}

    @cached_property
    def _opening_ends(self) -> Counts:
        return np.array([opening.rows.stop for opening in self.forecast.openings], np.int64)


def _weights(result: Performance, name: str) -> Floats:
    """How much each interval counts in a pooled measure."""
    lengths = result.queue.lengths
    by_time: dict[str, Floats] = {"occupancy": lengths * result.servers, "mean_queue": lengths}
    return by_time.get(name, result.arrivals)


def by_row(forecast: Forecast, by_opening: Sequence[Any], closed: float) -> Any:
    """An array for each opening as one array for all rows."""
    values = np.full(len(forecast), closed)
    for opening, own in zip(forecast.openings, by_opening, strict=True):
        values[opening.rows] = own
    return values


def days(forecast: Forecast) -> list[slice]:
    """The rows of each date."""
    starts = np.unique(forecast.times // DAY, return_index=True)[1].tolist()
    return [slice(*ends) for ends in zip(starts, [*starts[1:], len(forecast)], strict=True)]


def calls(forecast: Forecast, rows: slice) -> float:
    """Those of the open rows, without any redials."""
    return float(forecast.calls[rows][forecast.open[rows]].sum())


def hours(forecast: Forecast, agents: Counts | Floats) -> float:
    """The agent-hours of so many agents in each of some rows."""
    return float(agents.sum()) * forecast.interval / HOUR
