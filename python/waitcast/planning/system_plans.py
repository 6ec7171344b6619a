"""A system's plans: as one queue or group sees them, and compared over all openings."""

from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np

from ..model.calendar import HOUR
from ..model.results import Comparison, Performance, Plan
from ..model.system import Group
from ..model.targets import Occupancy, names_of


def plan_of(name: str, plan: Plan, performance: Performance, is_group: bool) -> Plan:
    """A system's plan as one queue or group sees it, with the targets that name it."""
    kept = [name in names_of(t) and isinstance(t, Occupancy) == is_group for t in plan.targets]
    targets = tuple(compress(plan.targets, kept))
    return Plan(performance.servers, performance, targets, plan.met[kept], plan.method, 0)


def compared(plans: Sequence[Plan], groups: Mapping[str, Group], cost: float) -> Comparison | None:
    """The openings' comparisons as one, in hours. `cost` is that of the plans themselves."""
    each = [plan.comparison for plan in plans if plan.comparison]
    if not each or len(each) < len(plans):
        return None
    arrivals = np.array([plan.overall.arrivals for plan in plans])
    weights = arrivals / (arrivals.sum() or 1)
    gain = {g: float(weights @ [c.gain[g] for c in each]) for g in groups}
    errors = [c.gain_stderr or dict.fromkeys(groups, 0.0) for c in each]
    stderr = {g: float(np.linalg.norm(weights * [e[g] for e in errors])) for g in groups}
    # Where the service goes on, work after the last row counts in `Plan.cost` and not in `cost`.
    unpaid = sum(plan.cost for plan in plans) / HOUR - cost
    return Comparison(
        sum(c.apart for c in each) / HOUR - unpaid,
        sum(c.pooled for c in each) / HOUR - unpaid,
        gain,
        stderr if any(c.gain_stderr for c in each) else None,
        max(groups, key=lambda name: gain[name] / groups[name].cost),
    )
