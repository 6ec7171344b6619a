"""What is asked, and how well a roster answers it."""

import math
from dataclasses import dataclass, field

import numpy as np

from ...model.checks import Counts, Flags, Floats
from .judge import Judge, Outcome
from .layout import Layout

# Stricter than the engine's verdict, so that rounding cannot undo a roster.
_LENIENCY = 1e-10


@dataclass(frozen=True)
class Trial:
    """A roster with its exact evaluation. Servers and leavers are by block."""

    people: Counts
    servers: Counts
    leaving: Counts
    outcome: Outcome
    cost: float
    paid_time: float
    """Both count overtime."""


@dataclass
class Problem:
    judge: Judge
    fewest: Counts
    most: Counts
    """Servers, in each block."""
    overtime_rate: float
    """The cost of a unit of overtime."""
    budget: float | None
    """With one, the only goal has no limit to meet, and is to be made as low as it can be."""
    binding: list[Flags] = field(init=False)
    """For each goal, where it must hold: not without arrivals, nor where it is out of reach."""

    def __post_init__(self) -> None:
        judge = self.judge
        self.binding = [
            (judge.arrivals if goal.groups is None else np.bincount(goal.groups, judge.arrivals))
            > 0
            for goal in judge.goals
        ]
        if self.budget is not None:
            self.binding[0][:] = False

    @property
    def layout(self) -> Layout:
        return self.judge.layout

    def trial(self, people: Counts) -> Trial:
        servers, leaving = self.layout.staffing(people)
        return self.costed(people, servers, leaving, self.judge(servers, leaving))

    def costed(self, people: Counts, servers: Counts, leaving: Counts, outcome: Outcome) -> Trial:
        slots, overtime = self.layout.slots, float(outcome.overtime.sum())
        cost = float(slots.costs @ people) + self.overtime_rate * overtime
        return Trial(
            people, servers, leaving, outcome, cost, float(slots.lengths @ people) + overtime
        )

    def excesses(self, trial: Trial) -> list[Floats]:
        """For each goal, how far above its limit it is wherever it binds."""
        return [
            np.where(binds & (asked > goal.limit + _LENIENCY), asked - goal.limit, 0)
            for goal, asked, binds in zip(
                self.judge.goals, trial.outcome.asked, self.binding, strict=True
            )
        ]

    def missed(self, trial: Trial) -> Flags:
        """The rows that miss a goal, alone or with their group."""
        rows = np.zeros(self.judge.rows, bool)
        for goal, excess in zip(self.judge.goals, self.excesses(trial), strict=True):
            rows |= (excess if goal.groups is None else excess[goal.groups]) > 0
        return rows

    def settle_for(self, trial: Trial) -> None:
        """Give up what this roster misses with all that the limits allow, but keep its servers."""
        layout = self.layout
        stuck = layout.highest(self.missed(trial)[layout.row] & (layout.arrivals > 0))
        self.fewest = np.where(stuck, trial.servers, np.minimum(self.fewest, trial.servers))
        for binds, excess in zip(self.binding, self.excesses(trial), strict=True):
            binds &= excess == 0

    def overspent(self, trial: Trial) -> float:
        return 0 if self.budget is None else max(trial.paid_time - self.budget * (1 + 1e-12), 0)

    def objective(self, trial: Trial) -> float:
        return trial.cost if self.budget is None else math.exp(trial.outcome.asked[0][0])

    @property
    def leverage(self) -> float:
        """About how many percent of the objective are worth one percent of the staff."""
        return 1.0 if self.budget is None else 4.0

    def rank(self, trial: Trial) -> tuple[float, ...]:
        """Lower is better."""
        excess = sum(float(each.sum()) for each in self.excesses(trial))
        return self.overspent(trial), excess, self.objective(trial), trial.cost

    def holds(self, trial: Trial) -> bool:
        return self.rank(trial)[:2] == (0, 0)

    def allows(self, people: Counts) -> bool:
        """Whether the limits on people and servers are kept."""
        slots, servers = self.layout.slots, self.layout.staffing(people)[0]
        in_range = (slots.fewest <= people).all() and (people <= slots.most).all()
        return bool(in_range and (self.fewest <= servers).all() and (servers <= self.most).all())
