"""What a roster really delivers, by the exact engine."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...methods import exact, volumes
from ...model.checks import Counts, Flags, Floats
from ...model.results import Performance
from ...model.scenario import Scenario
from ...model.tally import CUSTOMER_FIELDS, Tally
from ...model.threshold import Threshold
from .goals import Goal, pool
from .layout import Layout

View: TypeAlias = tuple[Threshold, float | None]
"""How service is counted, and the chance whose volume is taken. None: the average."""

# Gauss's three points for the normal deviate, as chances. They serve only for slopes.
_ROUGH_RULE = {0.041632: 1 / 6, 0.5: 2 / 3, 0.958368: 1 / 6}


@dataclass(frozen=True)
class Outcome:
    performances: dict[View, list[Performance]]
    """For each run, by piece."""
    by_row: list[Floats]
    """For each goal, its logarithm in each row."""
    asked: list[Floats]
    """The same where the goal is asked: in each row, or in each group of rows."""
    overtime: Floats
    """By row."""


class Judge:
    """Only the pieces that some shift covers count towards a goal."""

    def __init__(self, layout: Layout, goals: Sequence[Goal], reported: Threshold) -> None:
        self.layout, self.goals, self.reported = layout, goals, reported
        self.covered: Flags = layout.reach[layout.block] > 0
        self.rows = layout.demand.arrivals.size
        self.arrivals = np.bincount(layout.row, layout.arrivals * self.covered, self.rows)
        self.is_uncertain = layout.runs[0].queue.forecast_error > 0
        self._service_time = float(np.mean([run.queue.service_time.mean() for run in layout.runs]))

    def __call__(self, servers: Counts, leaving: Counts, roughly: bool = False) -> Outcome:
        """`roughly` averages over forecast error with far fewer volumes."""
        layout, covered = self.layout, self.covered
        views: list[View] = [
            (self.reported, None),
            *(self.view(g.threshold, g.chance) for g in self.goals),
        ]
        results: dict[View, list[Performance]] = {}
        tables: dict[View, Floats] = {}
        for threshold, chance in dict.fromkeys(views):
            if roughly and self.is_uncertain and chance is None:
                tables[threshold, chance] = self._rough_table(servers, leaving, threshold)
            else:
                results[threshold, chance] = self.evaluate(servers, leaving, (threshold, chance))
                tables[threshold, chance] = table_of(results[threshold, chance])

        by_row, asked = [], []
        rows, weights = layout.row[covered], layout.arrivals[covered]
        for goal, view in zip(self.goals, views[1:], strict=True):
            table = tables[view][:, covered]
            own = goal.logarithms(pool(table, weights, rows, self.rows), self._service_time)
            by_row.append(own)
            if goal.groups is not None:
                tally = pool(table, weights, goal.groups[rows], int(goal.groups[-1]) + 1)
                own = goal.logarithms(tally, self._service_time)
            asked.append(own)
        overtime = np.bincount(layout.row, Tally(*tables[views[0]]).overtime, self.rows)
        return Outcome(results, by_row, asked, overtime.astype(float))

    def view(self, threshold: Threshold, chance: float | None) -> View:
        return threshold, chance if self.is_uncertain else None

    def evaluate(self, servers: Counts, leaving: Counts, view: View) -> list[Performance]:
        layout, (threshold, chance) = self.layout, view
        on_duty, leavers = map(layout.by_run, layout.by_piece(servers, leaving))
        found = []
        for run, own, gone in zip(layout.runs, on_duty, leavers, strict=True):
            scenario = Scenario(run.queue, own, run.start, gone)
            if chance is not None:
                scenario = volumes.at_volume(scenario, volumes.quantile(run.queue, chance))
            found.append(exact.evaluate(scenario, threshold, None))
        return found

    def _rough_table(self, servers: Counts, leaving: Counts, threshold: Threshold) -> Floats:
        total = np.zeros((len(Tally._fields), self.layout.row.size))
        for chance, weight in _ROUGH_RULE.items():
            table = table_of(self.evaluate(servers, leaving, (threshold, chance)))
            table[:CUSTOMER_FIELDS] *= volumes.quantile(self.layout.runs[0].queue, chance)
            total += weight * table
        return total


def table_of(performances: Iterable[Performance]) -> Floats:
    """The tallies' fields as rows."""
    return np.hstack([performance._tally for performance in performances])
