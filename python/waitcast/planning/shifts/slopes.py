"""How service and overtime answer to one more server, or one more leaver, in each block.

The slopes are differences of exact evaluations. A block matters only to the rows near it, so many
blocks far apart are changed in one evaluation, and a month takes no more evaluations than a day.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ...model.checks import MAX_COUNT, Counts, Floats
from ...model.errors import NoRegimeError
from .clock import Clock
from .judge import Judge, Outcome
from .problem import Trial

# In mean service times: how long a change is felt afterwards, and by arrivals before it.
_AFTER, _BEFORE = 4.0, 0.5
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class Slopes:
    """For each goal, a matrix by row and block. For overtime, a value for each block."""

    servers: list[Any]
    leaving: list[Any]
    overtime_by_servers: Floats
    overtime_by_leaving: Floats


class Prober:
    def __init__(self, judge: Judge, clock: Clock) -> None:
        self._judge, self._clock = judge, clock
        self._windows = list(_windows(judge))
        self._batches = _batches(self._windows, judge.rows)
        longest_row = max(run.queue.lengths.max() for run in judge.layout.demand.runs)
        self.reach = float(max(map(len, self._windows)) * longest_row)
        """No block affects a longer stretch of time."""

    def __call__(self, trial: Trial) -> Slopes:
        layout, servers, leaving = self._judge.layout, trial.servers, trial.leaving

        def with_people(change: Counts) -> tuple[Counts, Counts]:
            more = servers + change
            return more, layout.possible(more, leaving + np.roll(change, 1))

        here = _figures(self._judge(servers, leaving, roughly=True))
        up = self._differences(here, (servers < MAX_COUNT).astype(np.int64), with_people)
        if layout.runs[0].queue.shift_end == "finish":
            step = layout.possible(servers, leaving + 1) - leaving
            step = np.where(step == 0, layout.possible(servers, leaving - 1) - leaving, step)
            swaps = self._differences(here, step, lambda change: (servers, leaving + change))
            # The extra person in a block also left as the next one started.
            following = np.roll(np.arange(servers.size), -1)
            net = [own - swap[:, following] for own, swap in zip(up, swaps, strict=True)]
            return Slopes(net[:-1], swaps[:-1], net[-1].sum(axis=0), swaps[-1].sum(axis=0))

        # These rules see only net falls, each of which buys some overtime. Going both ways cancels
        # that, and overtime is then charged evenly to all who leave.
        down = self._differences(here, -(servers > 1).astype(np.int64), with_people)
        half = np.where(servers > 1, 0.5, 0)[None, :]
        both = [u.multiply(1 - half) + d.multiply(half) for u, d in zip(up, down, strict=True)]
        each = trial.outcome.overtime.sum() / max(leaving.sum(), 1)
        return Slopes(
            [matrix.tocsr() for matrix in both[:-1]],
            [sparse.csr_array(matrix.shape) for matrix in both[:-1]],
            np.zeros(servers.size),
            np.full(servers.size, each),
        )

    def _differences(
        self, here: Floats, step: Counts, moved: Callable[[Counts], tuple[Counts, Counts]]
    ) -> list[Any]:
        """For each goal, and last for overtime. A step is 1, -1 or 0."""
        rows, blocks, values = [np.zeros(0, int)], [np.zeros(0, int)], [here[:, :0]]
        for batch in self._batches:
            self._clock.check()
            chosen = np.zeros(step.size, np.int64)
            chosen[batch] = step[batch]
            if not chosen.any():
                continue
            try:
                change = _figures(self._judge(*moved(chosen), roughly=True)) - here
            except NoRegimeError:  # Only fewer servers can do that. Half the slope is then lost.
                continue
            for block in batch:
                near = self._windows[block]
                rows.append(near)
                blocks.append(np.full(near.size, block))
                values.append(change[:, near] * step[block])
        table, where = np.hstack(values), (np.concatenate(rows), np.concatenate(blocks))
        table[:-1][np.abs(table[:-1]) < _NEGLIGIBLE] = 0
        matrices = [sparse.csr_array((own, where), (here.shape[1], step.size)) for own in table]
        for matrix in matrices:
            matrix.eliminate_zeros()
        return matrices


def _figures(outcome: Outcome) -> Floats:
    return np.array([*outcome.by_row, outcome.overtime])


def _windows(judge: Judge) -> Iterator[Counts]:
    """The rows that each block can affect."""
    layout = judge.layout
    within = max(goal.threshold.within for goal in judge.goals)
    lasts = np.append(layout.blocks[1:], layout.row.size) - 1
    first_row = 0
    for run, pieces in zip(layout.demand.runs, layout.by_run(layout.block), strict=True):
        edges, rows = run.edges, run.queue.intervals
        service_time = np.average(run.queue.service_time, weights=run.queue.arrivals + 1e-300)
        if layout.demand.period is not None:
            period = edges[-1] - edges[0]
            edges = np.concatenate([edges[:-1] - period, edges[:-1], edges + period])
        for block in range(pieces[0], pieces[-1] + 1):
            since = layout.begins[layout.blocks[block]] - max(within, _BEFORE * service_time)
            until = layout.ends[lasts[block]] + _AFTER * service_time
            first, stop = np.searchsorted(edges, [since, until]).clip(1, edges.size - 1)
            yield first_row + np.arange(first - 1, stop)[:rows] % rows
        first_row += rows


def _batches(windows: list[Counts], rows: int) -> list[list[int]]:
    """Sets of blocks of which no two affect the same row."""
    batches: list[list[int]] = []
    taken: list[Any] = []
    for block, window in enumerate(windows):
        free = next((i for i, used in enumerate(taken) if not used[window].any()), len(taken))
        if free == len(taken):
            batches.append([])
            taken.append(np.zeros(rows, bool))
        batches[free].append(block)
        taken[free][window] = True
    return batches
