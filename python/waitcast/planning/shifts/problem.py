"""What is asked, and how well a roster answers it."""

import math
from dataclasses import dataclass

import numpy as np

from ...model.checks import Counts, Flags, Floats
from ..study import Study
from .evaluation import RosterEvaluator, RosterService
from .layout import Layout
from .options import objective_of


@dataclass(frozen=True)
class Candidate:
    """A roster with its evaluation. People are by slot, and servers and leavers by post."""

    people: Counts
    servers: Counts
    leaving: Counts
    service: RosterService
    cost: float
    paid_time: float
    """Both count overtime, and the work after closing."""


class RosterProblem:
    """With a budget, the only criterion has no limit to meet, and is to be made lowest."""

    def __init__(self, layout: Layout, study: Study) -> None:
        self.layout, self.budget = layout, study.budget
        self.evaluator = RosterEvaluator(layout, objective_of(study))
        self.criteria = self.evaluator.criteria
        requests, slots = [run.request for run in layout.demand.runs], layout.slots
        floors = np.hstack([request.fewest for request in requests])[..., layout.row]
        ceilings = np.hstack([request.most for request in requests])[..., layout.row]
        self.most = -layout.highest(-ceilings)
        self.fewest = np.minimum(layout.highest(floors), np.minimum(layout.reach, self.most))
        """Servers, at each post: the tightest limits of its rows."""
        costs = np.bincount(slots.groups, slots.costs, len(layout.posts))
        lengths = np.bincount(slots.groups, slots.lengths, len(layout.posts))
        self.overtime_rates = study.overtime_premium * (costs / np.maximum(lengths, math.ulp(0)))
        """By group: the cost of a unit of overtime."""
        self.binding = [
            (np.bincount(each.scopes, each.weights) > 0) & (self.budget is None)
            for each in self.criteria
        ]
        """For each criterion, where it must hold: not without arrivals, nor out of reach."""

    def candidate(self, people: Counts) -> Candidate:
        servers, leaving = self.layout.staffing(people)
        return self.costed(people, servers, leaving, self.evaluator(servers, leaving))

    def costed(
        self, people: Counts, servers: Counts, leaving: Counts, service: RosterService
    ) -> Candidate:
        slots = self.layout.slots
        overtime = service.overtime.sum(axis=1) + service.work_left.sum(axis=1)
        cost = float(slots.costs @ people + self.overtime_rates @ overtime)
        paid_time = float(slots.lengths @ people + overtime.sum())
        return Candidate(people, servers, leaving, service, cost, paid_time)

    def excesses(self, candidate: Candidate) -> list[Floats]:
        """For each criterion, how far above its limit it is wherever it binds."""
        return [
            np.where(binds, values.clip(0), 0)
            for values, binds in zip(candidate.service.by_scope, self.binding, strict=True)
        ]

    def missed(self, candidate: Candidate) -> Flags:
        """By group and piece: whether its customers miss a criterion, alone or with their day."""
        rows = np.zeros((len(self.layout.posts), self.layout.demand.rows), bool)
        for criterion, excess in zip(self.criteria, self.excesses(candidate), strict=True):
            rows[list(criterion.groups)] |= (excess[criterion.scopes] > 0) & (criterion.weights > 0)
        return rows[:, self.layout.row]

    def settle_for(self, candidate: Candidate) -> None:
        """Give up what this roster misses with all that the limits allow, but keep its servers."""
        stuck, servers = self.layout.highest(self.missed(candidate)), candidate.servers
        self.fewest = np.where(stuck, servers, np.minimum(self.fewest, servers))
        for binds, excess in zip(self.binding, self.excesses(candidate), strict=True):
            binds &= excess == 0

    def overspent(self, candidate: Candidate) -> float:
        return 0 if self.budget is None else max(candidate.paid_time - self.budget * (1 + 1e-12), 0)

    def objective(self, candidate: Candidate) -> float:
        return candidate.cost if self.budget is None else math.exp(candidate.service.by_scope[0][0])

    @property
    def leverage(self) -> float:
        """About how many percent of the objective are worth one percent of the staff."""
        return 1.0 if self.budget is None else 4.0

    def rank(self, candidate: Candidate) -> tuple[float, ...]:
        """Lower is better."""
        excess = sum(float(each.sum()) for each in self.excesses(candidate))
        return self.overspent(candidate), excess, self.objective(candidate), candidate.cost

    def holds(self, candidate: Candidate) -> bool:
        return self.rank(candidate)[:2] == (0, 0)

    def allows(self, people: Counts) -> bool:
        """Whether the limits on people and servers are kept."""
        servers = self.layout.staffing(people)[0]
        in_range = ((self.fewest <= servers) & (servers <= self.most)).all()
        return bool(in_range) and self.layout.slots.allow(people)
