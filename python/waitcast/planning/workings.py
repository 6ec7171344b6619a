"""What lies behind a `WorkPlan`: the library reads it, and users need not."""

from collections.abc import Callable, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from ..methods.progress import Progress
from ..model.calendar import HOUR
from ..model.checks import Counts, Floats
from ..model.results import Comparison, Plan
from ..model.scenario import Start
from ..model.shift import Shift
from ..model.system import Group
from ..model.targets import Occupancy, names_of
from .study import Study


class Hours(NamedTuple):
    on_phones: float
    overtime: float
    """Expected, with the work after closing."""
    after_closing: float

    @property
    def worked(self) -> float:
        """What every total, cost and comparison counts."""
        return self.on_phones + self.overtime


class IfPatient(NamedTuple):
    """What the same calls would need if nobody hung up."""

    agents: Counts
    hours: Hours
    approximate: bool


class WorkedShifts(NamedTuple):
    """The shifts behind a plan. Arrays have a value for each time that a shift is worked."""

    shifts: tuple[Shift, ...]
    starts: Floats
    """Seconds on the forecast's wall clock."""
    people: Counts
    lengths: Floats
    """Elapsed seconds, which a change of the clocks alters."""
    costs: Floats
    """For one person."""
    totals: dict[str, Any]
    """Such as the cost and the solver's gap, by their names in JSON."""


class Workings(NamedTuple):
    """Arrays are by row. Where queues share agents, the roster's are by group and row."""

    study: Study
    plans: Sequence[Plan]
    """The servers and their evaluation, for each of the forecast's openings."""
    start: Start
    scheduled: Counts | Floats
    leaving: Counts | None = None
    shifts: WorkedShifts | None = None
    out_of_reach: bool = False
    """Whether the limits rule out a target."""
    erlang_c_agents: Counts | None = None
    """Erlang C's plan, where it is known but has no evaluation of its own."""
    if_patient: IfPatient | None = None
    plan_by_erlang_c: Callable[[Progress], Any] | None = None
    """For a scored roster: makes the `WorkPlan` that a page compares it with."""

    def of_queue(self, name: str, study: Study, groups: Mapping[str, Group]) -> "Workings":
        """A system's, as one queue sees them. Its agents are those of the groups that serve it."""
        plans = [_seen_by(name, plan, is_group=False) for plan in self.plans]
        return self._part(study, plans, [name in group.queues for group in groups.values()])

    def of_group(self, name: str, groups: Mapping[str, Group]) -> "Workings":
        """A system's, as one group sees them."""
        plans = [_seen_by(name, plan, is_group=True) for plan in self.plans]
        return self._part(self.study, plans, [name == other for other in groups])

    def comparison(self, groups: Mapping[str, Group], cost: float) -> Comparison | None:
        """The openings' comparisons as one, in hours. `cost` is that of the plans themselves."""
        plans = self.plans
        each = [plan.comparison for plan in plans if plan.comparison]
        if not each or len(each) < len(plans):
            return None
        arrivals = np.array([plan.overall.arrivals for plan in plans])
        weights = arrivals / (arrivals.sum() or 1)
        gain = {g: float(weights @ [c.gain[g] for c in each]) for g in groups}
        errors = [c.gain_stderr or dict.fromkeys(groups, 0.0) for c in each]
        stderr = {g: float(np.linalg.norm(weights * [e[g] for e in errors])) for g in groups}
        # Where the service goes on, `Plan.cost` counts work after the last row and `cost` does not.
        unpaid = sum(plan.cost for plan in plans) / HOUR - cost
        return Comparison(
            sum(c.apart for c in each) / HOUR - unpaid,
            sum(c.pooled for c in each) / HOUR - unpaid,
            gain,
            stderr if any(c.gain_stderr for c in each) else None,
            max(groups, key=lambda name: gain[name] / groups[name].cost),
        )

    def _part(self, study: Study, plans: Sequence[Plan], groups: list[bool]) -> "Workings":
        leaving = None if self.leaving is None else self.leaving[groups]
        return Workings(study, plans, self.start, self.scheduled[groups], leaving)


def _seen_by(name: str, plan: Plan, is_group: bool) -> Plan:
    """A system's plan for one queue or group, with the targets that name it."""
    performance = plan.performance.groups[name] if is_group else plan.performance[name]
    kept = [name in names_of(t) and isinstance(t, Occupancy) == is_group for t in plan.targets]
    targets = tuple(compress(plan.targets, kept))
    return Plan(performance.servers, performance, targets, plan.met[kept], plan.method, 0)
