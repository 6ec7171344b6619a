"""How service and overtime answer to one more server, or one more leaver, at each post.

The slopes are finite differences. A post matters only to the rows near it, so many posts far apart
are changed in one evaluation (a graph colouring), and a month takes no more evaluations than a day.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...model.checks import MAX_COUNT, Counts, Floats
from ...model.errors import NoRegimeError
from .evaluation import RosterEvaluator, RosterService
from .layout import Layout
from .problem import Candidate, RosterProblem
from .solver import Deadline

# In mean service times: how long a change is felt afterwards, and by arrivals before it.
_AFTER, _BEFORE = 4.0, 0.5
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class Slopes:
    servers: list[Any]
    leaving: list[Any]
    """For each criterion, a matrix by row and post."""
    overtime_by_servers: Floats
    overtime_by_leaving: Floats
    """By group and post, with the work after closing."""


@dataclass(frozen=True)
class LinearModel:
    """Service and cost near one roster, as slopes predict them."""

    problem: RosterProblem
    around: Candidate
    slopes: Slopes

    def predict(self, people: Counts) -> Candidate:
        """What an evaluation should find."""
        problem, around, slopes = self.problem, self.around, self.slopes
        servers, leaving = problem.layout.staffing(people)
        added, left = servers - around.servers, leaving - around.leaving
        by_scope = []
        for c, criterion in enumerate(problem.criteria):
            change = slopes.servers[c] @ added + slopes.leaving[c] @ left
            if criterion.days is not None:
                change = np.log(np.maximum(self.shares[c] @ np.exp(change.clip(max=50)), 1e-300))
            by_scope.append(around.service.by_scope[c] + change)
        more = slopes.overtime_by_servers @ added + slopes.overtime_by_leaving @ left
        overtime = np.column_stack([around.service.overtime, more])
        service = RosterService([], by_scope, overtime, around.service.work_left)
        return problem.costed(people, servers, leaving, service)

    def through_leaving(self, by_leaving: Any) -> Any:
        """Slopes by each post's leavers, as slopes by each slot's people."""
        layout = self.problem.layout
        return by_leaving @ layout.leavers * float(layout.present)

    @cached_property
    def shares(self) -> list[Any]:
        """For each criterion, by scope and row: how much of what is bad there is in the row."""
        layout, matrices = self.problem.layout, []
        server_time = (layout.ends - layout.begins) * layout.by_piece(self.around.servers)
        for criterion, logs in zip(self.problem.criteria, self.around.service.by_row, strict=True):
            scopes, weights = criterion.scopes, criterion.weights
            if criterion.measure == "occupancy":
                weights = layout.row_sums(server_time[list(criterion.groups)].sum(axis=0))
            bad = np.exp(logs) * weights
            shares = bad / np.maximum(np.bincount(scopes, bad), math.ulp(0))[scopes]
            matrices.append(sparse.csr_array((shares, (scopes, np.arange(scopes.size)))))
        return matrices


class FiniteDifferences:
    def __init__(self, evaluator: RosterEvaluator, deadline: Deadline) -> None:
        layout = self._layout = evaluator.layout
        self._evaluator, self._fallback = evaluator.for_slopes(), evaluator
        self._deadline = deadline
        self._windows = list(_windows(layout))
        self._batches = _batches(self._windows, layout.demand.rows)
        longest_row = max(run.request.queue.lengths.max() for run in layout.demand.runs)
        self.reach = float(max(map(len, self._windows)) * longest_row)
        """No block affects a longer stretch of time."""

    def __call__(self, candidate: Candidate) -> Slopes:
        layout, servers, leaving = self._layout, candidate.servers, candidate.leaving
        count, groups = len(self._evaluator.criteria), len(layout.posts)

        def with_people(change: Counts) -> tuple[Counts, Counts]:
            more = servers + change
            return more, layout.possible(more, leaving + change[layout.previous])

        def totals(matrices: list[Any]) -> Floats:
            """Overtime and work left, each by group and post."""
            return np.reshape([m.sum(axis=0) for m in matrices[count:]], (2, groups, -1))

        try:
            here = self._figures(servers, leaving)
        except NoRegimeError:  # The nearest model may lack a regime where ours has one.
            self._evaluator = self._fallback
            here = self._figures(servers, leaving)
        up = self._differences(here, (servers < MAX_COUNT).astype(np.int64), with_people)
        if layout.demand.first.queue.shift_end == "finish":
            step = layout.possible(servers, leaving + 1) - leaving
            step = np.where(step == 0, layout.possible(servers, leaving - 1) - leaving, step)
            swaps = self._differences(here, step, lambda change: (servers, leaving + change))
            # The extra person at a post also left as the next one started.
            net = [both - swap[:, layout.following] for both, swap in zip(up, swaps, strict=True)]
            return Slopes(
                net[:count], swaps[:count], *(totals(m).sum(axis=0) for m in (net, swaps))
            )

        # These rules see only net falls, each of which buys some overtime. Going both ways cancels
        # that, and a group's overtime is then charged evenly to all who leave it.
        down = self._differences(here, -(servers > 1).astype(np.int64), with_people)
        half = np.where(servers > 1, 0.5, 0)[None, :]
        both = [u.multiply(1 - half) + d.multiply(half) for u, d in zip(up, down, strict=True)]
        each = candidate.service.overtime.sum(axis=1) / leaving[layout.posts].sum(axis=1).clip(1)
        return Slopes(
            [matrix.tocsr() for matrix in both[:count]],
            [sparse.csr_array(matrix.shape) for matrix in both[:count]],
            totals(both)[1],
            np.repeat(np.diag(each), layout.blocks.size, axis=1),
        )

    def _figures(self, servers: Counts, leaving: Counts) -> Floats:
        """By figure and row: each criterion, then each group's overtime, then its work left."""
        service = self._evaluator(servers, leaving, rough=True)
        return np.vstack([*service.by_row, service.overtime, service.work_left])

    def _differences(
        self, here: Floats, step: Counts, moved: Callable[[Counts], tuple[Counts, Counts]]
    ) -> list[Any]:
        """For each figure, a matrix by row and post. A step is 1, -1 or 0."""
        rows, posts, values = [np.zeros(0, int)], [np.zeros(0, int)], [here[:, :0]]
        for of_group in self._layout.posts:
            for batch in self._batches:
                self._deadline.check()
                chosen = np.zeros(step.size, np.int64)
                chosen[of_group[batch]] = step[of_group[batch]]
                if not chosen.any():
                    continue
                try:
                    there = self._figures(*moved(chosen))
                except NoRegimeError:  # Only fewer servers can do that. Half the slope is lost.
                    continue
                # A steady-state method has no figure for overload.
                change = np.subtract(
                    there, here, out=np.zeros_like(here), where=np.isfinite(there + here)
                )
                for block, post in zip(batch, of_group[batch], strict=True):
                    near = self._windows[block]
                    rows.append(near)
                    posts.append(np.full(near.size, post))
                    values.append(change[:, near] * step[post])
        table, where = np.hstack(values), (np.concatenate(rows), np.concatenate(posts))
        of_service = table[: len(self._evaluator.criteria)]
        of_service[np.abs(of_service) < _NEGLIGIBLE] = 0
        matrices = [sparse.csr_array((each, where), (here.shape[1], step.size)) for each in table]
        for matrix in matrices:
            matrix.eliminate_zeros()
        return matrices


def _windows(layout: Layout) -> Iterator[Counts]:
    """The rows that each block can affect. A backlog may last as long as customers may wait."""
    demand = layout.demand
    within = max(getattr(target, "within", 0) for target in demand.first.targets)
    lasts = np.append(layout.blocks[1:], layout.row.size) - 1
    first_row = 0
    for run, blocks in zip(demand.runs, layout.by_run(layout.block), strict=True):
        edges, queue = run.edges, run.request.queue
        rows = queue.intervals
        service_time = np.average(queue.service_time, weights=queue.arrivals + 1e-300)
        if demand.is_periodic:
            period = edges[-1] - edges[0]
            edges = np.concatenate([edges[:-1] - period, edges[:-1], edges + period])
        for block in range(blocks[0], blocks[-1] + 1):
            since = layout.begins[layout.blocks[block]] - max(within, _BEFORE * service_time)
            until = layout.ends[lasts[block]] + max(within, _AFTER * service_time)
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
