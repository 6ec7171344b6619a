"""Service and cost near one roster, as the slopes there predict them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...model.checks import Counts, Floats
from .judge import Outcome
from .problem import Problem, Trial
from .slopes import Slopes


@dataclass(frozen=True)
class Linear:
    problem: Problem
    around: Trial
    slopes: Slopes

    def predict(self, people: Counts) -> Trial:
        """What an exact evaluation should find."""
        judge, around, slopes = self.problem.judge, self.around, self.slopes
        servers, leaving = judge.layout.staffing(people)
        added, left = servers - around.servers, leaving - around.leaving
        asked = []
        for g, goal in enumerate(judge.goals):
            change = slopes.servers[g] @ added + slopes.leaving[g] @ left
            if goal.groups is not None:
                change = np.log(np.maximum(self.shares[g] @ np.exp(change.clip(max=50)), 1e-300))
            asked.append(around.outcome.asked[g] + change)
        overtime = slopes.overtime_by_servers @ added + slopes.overtime_by_leaving @ left
        outcome = Outcome({}, [], asked, np.append(around.outcome.overtime, overtime))
        return self.problem.costed(people, servers, leaving, outcome)

    def through_leaving(self, by_leaving: Any) -> Any:
        """Slopes by each block's leavers, as slopes by each slot's people."""
        layout = self.problem.layout
        return by_leaving @ layout.leavers * float(layout.present)

    @cached_property
    def shares(self) -> list[Any]:
        """For each goal, by group and row: how much of what is bad in the group is in the row."""
        judge, layout = self.problem.judge, self.problem.layout
        server_time = (layout.ends - layout.begins) * self.around.servers[layout.block]
        found = []
        for goal, logs in zip(judge.goals, self.around.outcome.by_row, strict=True):
            groups = np.arange(judge.rows) if goal.groups is None else goal.groups
            by_time = goal.measure == "occupancy"
            bad = np.exp(logs) * (
                np.bincount(layout.row, server_time) if by_time else judge.arrivals
            )
            shares: Floats = bad / np.maximum(np.bincount(groups, bad), math.ulp(0))[groups]
            found.append(sparse.csr_array((shares, (groups, np.arange(groups.size)))))
        return found
