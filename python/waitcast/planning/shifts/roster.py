"""What `plan_shifts` gives."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.checks import Counts, Floats, frozen
from ...model.errors import InputError
from ...model.extras import require_extra
from ...model.results import Plan, Summary, summarize
from ...model.shift import Shift
from ...model.table import Table
from ..work_plan import WorkPlan
from .solution import Solution

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_ROWS = 30


@dataclass(frozen=True, eq=False, repr=False)
class Roster:
    """How many people work each shift, what that costs, and the service that it gives.

    For a `Forecast`, times are seconds on the clock of its `times`.
    """

    shifts: tuple[Shift, ...]
    """Each shift that somebody works, once for each time that it starts."""
    starts: Floats
    people: Counts
    cost: float
    """Of the shifts and the expected overtime."""
    paid_time: float
    """The shifts from start to end, and the expected overtime. A budget limits this."""
    plan: Plan | WorkPlan
    """The service in each interval: a `Plan` for a `Queue`, and a `WorkPlan` for a `Forecast`."""
    overall: Summary
    """The service for all customers together, and the overtime."""
    uncovered: tuple[tuple[float, float], ...]
    """The start and end of each period that has arrivals, but no shift."""
    times: Floats
    """The start of each interval, and each time inside one at which people may come or go."""
    servers: Counts
    """From each of `times`: those serving, after breaks and shrinkage."""
    leaving: Counts
    """At each of `times`: those who end a shift or start a break."""
    gap: float | None
    """The share by which the solver's last bound is below the cost, or with a budget below the
    share badly served. It is a bound on a model of the rosters near this one, and no proof about
    all. None where the search did not get that far."""
    timed_out: bool
    erlang_c: "Roster | None"
    """The cheapest cover of Erlang C's need with the same shifts, judged and costed alike.
    None with a budget, with no choice of people, or where its queue would grow without end."""
    _period: float | None

    @classmethod
    def _of(cls, found: Solution, plan_of: Callable[[Solution], Plan | WorkPlan]) -> "Roster":
        layout, trial = found.layout, found.trial
        worked = np.flatnonzero(trial.people)
        servers, leaving = layout.by_piece(trial.servers, trial.leaving)
        return cls(
            tuple(layout.slots.shifts[slot] for slot in worked.tolist()),
            frozen(layout.slots.starts[worked]),
            frozen(trial.people[worked]),
            trial.cost,
            trial.paid_time,
            plan_of(found),
            summarize((each.performance, slice(None)) for each in found.plans),
            tuple(found.uncovered),
            frozen(layout.demand.wall.readings(layout.begins)),
            frozen(servers),
            frozen(leaving),
            found.gap,
            found.timed_out,
            cls._of(found.erlang_c, plan_of) if found.erlang_c else None,
            layout.demand.period,
        )

    @property
    def feasible(self) -> bool:
        """Whether every interval meets every target."""
        return self.plan.feasible

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each shift that is worked. `plan.to_pandas()` has one for each interval."""
        frame: pd.DataFrame = require_extra("pandas", "pandas").DataFrame(self._columns())
        return frame

    def plot(self, axes: "Sequence[Axes] | None" = None, *, unit: str = "") -> "Sequence[Axes]":
        """The shifts above, then demand and staffing, and the service below."""
        from ...output.plots.roster import plot_roster

        return plot_roster(self, axes, unit)

    def write(self, path: str | os.PathLike[str]) -> None:
        """For a `Forecast`: as `WorkPlan.write`. All formats but CSV list the shifts."""
        if not isinstance(self.plan, WorkPlan):
            raise InputError("Only the roster of a Forecast has a report. Use to_pandas().")
        self.plan.write(path)

    def _columns(self) -> dict[str, Any]:
        if isinstance(self.plan, WorkPlan):
            return dict(self.plan._answer.sheets[0].columns)
        return {
            "shift": [shift.name for shift in self.shifts],
            "start": self.starts,
            "end": self.starts + [shift.length for shift in self.shifts],
            "people": self.people,
        }

    def _table(self) -> Table:
        columns = self._columns()
        if not any(columns["shift"]):
            del columns["shift"]
        rows = [
            [cell if isinstance(cell, str) else f"{cell:.10g}" for cell in row]
            for row in zip(*columns.values(), strict=True)
        ]
        if len(rows) > _MOST_ROWS:
            rows[10:-10] = [["..."] * len(columns)]
        verdict = "every interval meets every target" if self.feasible else "a target is missed"
        overall = self.overall
        notes = [
            f"Cost {self.cost:,.6g}, with {overall.overtime:,.3g} of overtime. Service level "
            f"{overall.service_level:.1%}, and {overall.abandon_probability:.1%} abandon."
        ]
        notes += [
            f"No shift covers {start:.10g} to {end:.10g}." for start, end in self.uncovered[:8]
        ]
        notes += ["The time limit ended the search."] * self.timed_out
        notes += [] if self.gap is None else [f"The solver's gap is {self.gap:.1%}."]
        return Table(f"Roster: {verdict}", list(columns), rows, notes)

    def __repr__(self) -> str:
        return repr(self.plan) if isinstance(self.plan, WorkPlan) else self._table().text()

    def _repr_html_(self) -> str | None:
        return None if isinstance(self.plan, WorkPlan) else self._table().html()
