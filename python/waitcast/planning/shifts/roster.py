"""What `plan_shifts` gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...model.assembly import summarize
from ...model.checks import Counts, Floats, frozen
from ...model.reportable import Reportable
from ...model.results import Plan, Summary
from ...model.shift import Shift
from ..work_plan import WorkPlan
from .solution import SolvedRoster


@dataclass(frozen=True, eq=False, repr=False)
class Roster(Reportable):
    """How many people work each shift, what that costs, and the service that it gives.

    For a `Forecast`, times are seconds on the clock of its `times`, and `write` is that of
    `plan`. `to_pandas()` has a row for each shift that is worked.
    """

    shifts: tuple[Shift, ...]
    """Each shift that somebody works, once for each time that it starts.

    Its breaks all have their times and, in a system of several groups, `groups` names its one."""
    starts: Floats
    people: Counts
    cost: float
    """Of the shifts and the expected overtime, which includes the work after closing."""
    paid_time: float
    """The shifts from start to end, and the expected overtime. A budget limits this."""
    plan: Plan | WorkPlan
    """The service in each interval: a `Plan` for a model, and a `WorkPlan` for a `Forecast`."""
    overall: Summary
    """The service for all customers together, and the overtime."""
    uncovered: tuple[tuple[float, float], ...]
    """The start and end of each period that has arrivals, but no shift."""
    times: Floats
    """The start of each interval, and each time inside one at which people may come or go."""
    servers: Counts | Any
    """From each of `times`: those serving, after breaks and shrinkage. For a system, by group."""
    leaving: Counts | Any
    """At each of `times`: those who end a shift or start a break. Likewise by group."""
    gap: float | None
    """The share by which the solver's last bound is below the cost, or with a budget below the
    share badly served. It is a bound on a model of the rosters near this one, and no proof about
    all. None where the search did not get that far."""
    timed_out: bool
    erlang_c: "Roster | None"
    """The cheapest cover of Erlang C's need with the same shifts, judged and costed alike.
    None with a budget or no choice of people; for a system, chat or work that carries over;
    and where its queue would grow without end."""
    _period: float | None

    @property
    def method(self) -> str:
        """The method that judged the roster, and gave its figures."""
        return self.plan.method if isinstance(self.plan, WorkPlan) else self.plan.performance.method

    @property
    def feasible(self) -> bool:
        """Whether every interval meets every target."""
        return self.plan.feasible


def roster_of(solved: SolvedRoster, plan_of: Callable[[SolvedRoster], Plan | WorkPlan]) -> Roster:
    layout, chosen, worked = solved.layout, solved.chosen, solved.worked
    system = layout.demand.first.system

    def by_group(table: Counts) -> Any:
        return dict(zip(system.groups, frozen(table), strict=True)) if system else frozen(table)[0]

    return Roster(
        shifts=worked.shifts,
        starts=frozen(worked.starts),
        people=frozen(worked.people),
        cost=chosen.cost,
        paid_time=chosen.paid_time,
        plan=plan_of(solved),
        overall=summarize((each.performance, slice(None)) for each in solved.plans),
        uncovered=tuple(solved.uncovered),
        times=frozen(layout.demand.wall.readings(layout.begins)),
        servers=by_group(layout.by_piece(chosen.servers)),
        leaving=by_group(layout.leavers_by_piece(chosen.leaving)),
        gap=solved.gap,
        timed_out=solved.timed_out,
        erlang_c=roster_of(solved.erlang_c, plan_of) if solved.erlang_c else None,
        _period=layout.demand.period,
    )


def period_of(roster: Roster) -> float | None:
    """The length of the horizon, if it repeats."""
    return roster._period
