"""Targets in one form: the logarithm of something bad, and how high it may be.

On that scale, service is close to a straight line in the number of servers.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...model.checks import Counts, Floats
from ...model.tally import Tally, measures, pooled
from ...model.threshold import Threshold
from .demand import Demand

_TIMES = ("asa", "mean_wait")
_NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class Goal:
    measure: str
    threshold: Threshold
    limit: float
    """The highest logarithm that meets the target."""
    groups: Counts | None
    """The group of each row, where the limit is for each group together. None: for each row."""
    chance: float | None = None

    @classmethod
    def of(cls, demand: Demand, index: int, reported: Threshold) -> "Goal":
        """From one of the demand's targets."""
        target = demand.runs[0].targets[index]
        bad = 1 - target._bound if target.measure == "service_level" else target._bound
        groups = demand.days_of(index) if target.over == "horizon" else None
        return cls(
            target.measure, target._threshold or reported, math.log(bad), groups, target.chance
        )

    def logarithms(self, tally: Tally, service_time: float) -> Floats:
        values = measures(tally, self.threshold.definition)[self.measure]
        if self.measure == "service_level":
            values = 1 - values
        elif self.measure == "occupancy":
            values = np.where(tally.server_time > 0, values, 2)  # Nobody on duty misses.
        unit = service_time if self.measure in _TIMES else 1.0
        return np.log(np.clip(values, min(_NOISE * unit, math.exp(self.limit) / 2), 1e9 * unit))


def pool(table: Floats, weights: Floats, groups: Counts, count: int) -> Tally:
    """The tally of each group of pieces, each counting for its weight; or, with none, its length.

    `table` has a tally's fields as its rows.
    """
    return pooled(Tally(*table), weights, groups, count)
