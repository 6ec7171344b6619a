"""What `plan_shifts` gives."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...model.checks import Counts, Floats, frozen
from ...model.reportable import Reportable
from ...model.results import Plan, Summary, summarize
from ...model.shift import Shift
from ..work_plan import WorkPlan
from .solution import Solution


@dataclass(frozen=True, eq=False, repr=False)
class Roster(Reportable):
    """How many people work each shift, what that costs, and the service that it gives.

    For a `Forecast`, times are seconds on the clock of its `times`, and `write` is that of
    `plan`. `to_pandas()` has a row for each shift that is worked.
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
