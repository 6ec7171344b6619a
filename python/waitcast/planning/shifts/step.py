"""The integer programme for the best roster near a given one. Its variables are changes."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from ...model.checks import Counts, Flags, Floats
from .clock import Clock
from .linear import Linear
from .solver import Programme

# Prices, in units of what one shift adds to the objective.
_MISSING = 300.0  # by one server's worth
_OVERSPENDING = 1e5  # by one shift
_MOVING = 0.05  # one person


@dataclass(frozen=True)
class Step:
    people: Counts
    bound: float
    """The solver's proof: by the slopes, no roster in range has a lower objective."""


def best_step(
    linear: Linear, radius: Counts, clock: Clock, free: Flags, *, repairing: bool = False
) -> Step | None:
    """The best roster whose servers are within `radius` of the given one's, in each block.

    Only the `free` slots change and, when `repairing`, by no more people than they must.
    """
    problem, around = linear.problem, linear.around
    slots = problem.layout.slots
    builder = _Builder(linear, radius, free)
    if repairing:
        builder.discourage_moves(free)
    for g, binds in enumerate(problem.binding):
        if binds.any():
            builder.require_goal(g)
    if problem.budget is None:
        shifts = around.cost / float(slots.costs.max())
        builder.minimise_cost()
    else:
        shifts = around.paid_time / float(slots.lengths.max())
        builder.serve_best(problem.budget, max(shifts, 1))
    found = builder.programme.solve(clock, offset=shifts * problem.leverage)
    if found is None:
        return None
    change = np.rint(found.values[: len(slots)]).astype(np.int64)
    bound = problem.objective(around) * (1 + found.bound / max(shifts, 1e-30))
    return Step(around.people + change, bound)


class _Builder:
    def __init__(self, linear: Linear, radius: Counts, free: Flags) -> None:
        problem, around, layout = linear.problem, linear.around, linear.problem.layout
        self.linear, self.programme, self.slots = linear, Programme(), layout.slots
        low, high = (
            (limit - around.people) * free for limit in (self.slots.fewest, self.slots.most)
        )
        self.people = self.programme.variables(free.size, 0, low, high, whole=True)
        self.radius = radius * (layout.cover @ free > 0)
        low = np.maximum(problem.fewest - around.servers, -self.radius)
        high = np.minimum(problem.most - around.servers, self.radius)
        self.servers = self.programme.variables(radius.size, 0, low, high, whole=True)
        # Servers are the people on duty, less shrinkage, rounded down.
        top, bottom = layout.present.as_integer_ratio()
        left_over = layout.cover @ around.people * top % bottom
        terms = {self.people: layout.cover * (top / bottom), self.servers: -_each(radius.size)}
        self.programme.require(-left_over / bottom, terms, (bottom - 1 - left_over) / bottom)

    def discourage_moves(self, free: Flags) -> None:
        moved, each = self.programme.variables(free.size, _MOVING, 0, _open(free)), _each(free.size)
        for sign in (1, -1):
            self.programme.require(0, {moved: each, self.people: sign * each}, np.inf)

    def require_goal(self, g: int) -> None:
        """Constraints are scaled to count servers, and may be broken only where they are now."""
        linear, problem = self.linear, self.linear.problem
        goal, slopes = problem.judge.goals[g], linear.slopes.servers[g]
        room = goal.limit - linear.around.outcome.asked[g]
        terms = {
            self.servers: slopes,
            self.people: linear.through_leaving(linear.slopes.leaving[g]),
        }
        if goal.groups is not None:
            terms, room, slopes = self._pooled(g), np.expm1(room), linear.shares[g] @ slopes
        binds = np.flatnonzero(problem.binding[g])
        scale = np.maximum(abs(slopes).max(axis=1).toarray().ravel(), 1e-6)
        rows = sparse.diags(1 / scale).tocsr()[binds]
        misses = problem.excesses(linear.around)[g][binds] > 0
        slack = self.programme.variables(binds.size, _MISSING, 0, _open(misses))
        terms = {first: rows @ matrix for first, matrix in terms.items()}
        room = np.where(misses, rows @ room - 1e-3, np.maximum(rows @ room, 0))
        self.programme.require(-np.inf, terms | {slack: -_each(binds.size)}, room)

    def minimise_cost(self) -> None:
        rate, costs = self.linear.problem.overtime_rate, self.slots.costs
        for first, prices in self._paid(costs, rate).items():
            self.programme.charge(first, prices / costs.max())

    def serve_best(self, budget: float, shifts: float) -> None:
        for first, matrix in self._pooled(0).items():
            self.programme.charge(first, shifts * matrix.toarray()[0])
        longest = self.slots.lengths.max()
        terms = {
            first: row[None, :] / longest
            for first, row in self._paid(self.slots.lengths, 1).items()
        }
        left = (budget - self.linear.around.paid_time) / longest
        over = self.programme.variables(1, _OVERSPENDING, 0, _open(left < 0))
        self.programme.require(-np.inf, terms | {over: [[-1]]}, left - 1e-5 * (left < 0))

    def _paid(self, by_slot: Floats, overtime_rate: float) -> dict[int, Floats]:
        slopes = self.linear.slopes
        overtime = self.linear.through_leaving(slopes.overtime_by_leaving)
        return {
            self.people: by_slot + overtime_rate * overtime,
            self.servers: overtime_rate * slopes.overtime_by_servers,
        }

    def _pooled(self, g: int) -> dict[int, Any]:
        """The relative change in each group's figure, as a convex curve for each block.

        A row's figure changes by exp(sum of slope * servers). Jensen's inequality bounds that by a
        sum with one term a block, which is exact when the blocks move together, and which the
        solver finds far easier.
        """
        linear = self.linear
        shares, slopes = linear.shares[g], linear.slopes.servers[g].tocoo()
        total = np.bincount(slopes.row, np.abs(slopes.data), slopes.shape[0])[slopes.row]
        weights = shares.sum(axis=0)[slopes.row] * np.abs(slopes.data) / total
        groups = np.asarray(linear.problem.judge.goals[g].groups)[slopes.row]
        pairs, pair = np.unique(groups * slopes.shape[1] + slopes.col, return_inverse=True)
        group, block = np.divmod(pairs, slopes.shape[1])
        size = np.maximum(np.bincount(pair, weights * total, pairs.size), 1e-12)

        def curve(change: int) -> Floats:
            exponents = np.minimum(np.sign(slopes.data) * total * change, 12)
            return np.bincount(pair, weights * np.expm1(exponents), pairs.size) / size

        places, reach = np.arange(pairs.size), self.radius[block]
        heights = self.programme.variables(pairs.size, 0, -_open(reach > 0), _open(reach > 0))
        bends = [2**power for power in range(int(self.radius.max(initial=1)).bit_length() + 1)]
        for left, right in pairwise(sorted([0, *bends, *(-bend for bend in bends)])):
            slope, used = (
                (curve(right) - curve(left)) / (right - left),
                min(abs(left), abs(right)) < reach,
            )
            chord = sparse.csr_array((-slope, (places, block)), (pairs.size, slopes.shape[1]))
            terms = {heights: _each(pairs.size)[used], self.servers: chord[used]}
            self.programme.require((curve(left) - slope * left)[used], terms, np.inf)
        return {
            heights: sparse.csr_array((size, (group, places)), (shares.shape[0], pairs.size)),
            self.people: shares @ linear.through_leaving(linear.slopes.leaving[g]),
        }


def _each(count: int) -> Any:
    return sparse.csr_array(sparse.eye(count))


def _open(where: Any) -> Floats:
    return np.where(where, np.inf, 0)
