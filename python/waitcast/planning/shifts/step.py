"""The integer program for the best roster in a trust region. Its variables are changes."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from ...model.checks import Counts, Flags, Floats
from .slopes import LinearModel
from .solver import Deadline, IntegerProgram, identity, unbounded

# Prices, in units of what one shift adds to the objective.
_MISSING = 300.0  # by one server's worth
_OVERSPENDING = 1e5  # by one shift
_MOVING = 0.05  # one person


@dataclass(frozen=True)
class Proposal:
    people: Counts
    bound: float
    """The solver's proof: by the slopes, no roster in range has a lower objective."""


def best_step(
    linear: LinearModel, radius: Counts, deadline: Deadline, free: Flags, *, repairing: bool = False
) -> Proposal | None:
    """The best roster whose servers are within `radius` of the given one's, at each post.

    Only the `free` slots change and, when `repairing`, by no more people than they must.
    """
    problem, around = linear.problem, linear.around
    slots = problem.layout.slots
    builder = _StepProgram(linear, radius, free)
    if repairing:
        builder.discourage_moves(free)
    for c, binds in enumerate(problem.binding):
        if binds.any():
            builder.require(c)
    if problem.budget is None:
        shifts = around.cost / float(slots.costs.max())
        builder.minimise_cost()
    else:
        shifts = around.paid_time / float(slots.lengths.max())
        builder.serve_best(problem.budget, max(shifts, 1))
    optimum = builder.program.solve(deadline, offset=shifts * problem.leverage)
    if optimum is None:
        return None
    change = np.rint(optimum.values[: len(slots)]).astype(np.int64)
    bound = problem.objective(around) * (1 + optimum.bound / max(shifts, 1e-30))
    return Proposal(around.people + change, bound)


class _StepProgram:
    def __init__(self, linear: LinearModel, radius: Counts, free: Flags) -> None:
        problem, around, layout = linear.problem, linear.around, linear.problem.layout
        self.linear, self.program = linear, IntegerProgram()
        self.slots = slots = layout.slots
        low, high = (slots.fewest - around.people) * free, (slots.most - around.people) * free
        self.people = self.program.variables(free.size, 0, low, high, whole=True)
        together = slots.quotas @ around.people
        self.program.require(
            slots.quota_fewest - together, {self.people: slots.quotas}, slots.quota_most - together
        )
        self.radius = radius * (layout.cover @ free > 0)
        low = np.maximum(problem.fewest - around.servers, -self.radius)
        high = np.minimum(problem.most - around.servers, self.radius)
        self.servers = self.program.variables(radius.size, 0, low, high, whole=True)
        # Servers are the people on duty, less absence and shrinkage, rounded down.
        top, bottom = layout.present.as_integer_ratio()
        left_over = (layout.cover @ around.people - layout.absent).clip(0) * top % bottom
        terms = {self.people: layout.cover * (top / bottom), self.servers: -identity(radius.size)}
        self.program.require(-left_over / bottom, terms, (bottom - 1 - left_over) / bottom)

    def discourage_moves(self, free: Flags) -> None:
        moved = self.program.variables(free.size, _MOVING, 0, unbounded(free))
        each = identity(free.size)
        for sign in (1, -1):
            self.program.require(0, {moved: each, self.people: sign * each}, np.inf)

    def require(self, c: int) -> None:
        """Constraints are scaled to count servers, and may be broken only where they are now."""
        linear, problem = self.linear, self.linear.problem
        criterion, slopes = problem.criteria[c], linear.slopes.servers[c]
        room = -linear.around.service.by_scope[c]
        if criterion.measure == "clearing_time" and (abs(slopes) @ self.radius < room).all():
            return  # It is seldom anywhere near its limit.
        terms = {
            self.servers: slopes,
            self.people: linear.through_leaving(linear.slopes.leaving[c]),
        }
        if criterion.days is not None:
            terms, room, slopes = self._pooled(c), np.expm1(room), linear.shares[c] @ slopes
        binds = np.flatnonzero(problem.binding[c])
        scale = np.maximum(abs(slopes).max(axis=1).toarray().ravel(), 1e-6)
        rows = sparse.diags(1 / scale).tocsr()[binds]
        misses = problem.excesses(linear.around)[c][binds] > 0
        slack = self.program.variables(binds.size, _MISSING, 0, unbounded(misses))
        terms = {first: rows @ matrix for first, matrix in terms.items()}
        room = np.where(misses, rows @ room - 1e-3, np.maximum(rows @ room, 0))
        self.program.require(-np.inf, terms | {slack: -identity(binds.size)}, room)

    def minimise_cost(self) -> None:
        rates, costs = self.linear.problem.overtime_rates, self.slots.costs
        for first, prices in self._paid(costs, rates).items():
            self.program.charge(first, prices / costs.max())

    def serve_best(self, budget: float, shifts: float) -> None:
        for first, matrix in self._pooled(0).items():
            self.program.charge(first, shifts * matrix.toarray()[0])
        longest = self.slots.lengths.max()
        each_group = np.ones(len(self.linear.problem.layout.posts))
        terms = {
            first: row[None, :] / longest
            for first, row in self._paid(self.slots.lengths, each_group).items()
        }
        left = (budget - self.linear.around.paid_time) / longest
        over = self.program.variables(1, _OVERSPENDING, 0, unbounded(left < 0))
        self.program.require(-np.inf, terms | {over: [[-1]]}, left - 1e-5 * (left < 0))

    def _paid(self, by_slot: Floats, overtime_rates: Floats) -> dict[int, Floats]:
        slopes = self.linear.slopes
        overtime = self.linear.through_leaving(slopes.overtime_by_leaving)
        return {
            self.people: by_slot + overtime_rates @ overtime,
            self.servers: overtime_rates @ slopes.overtime_by_servers,
        }

    def _pooled(self, c: int) -> dict[int, Any]:
        """The relative change in each day's figure, as a convex curve for each post.

        A row's figure changes by exp(sum of slope * servers). Jensen's inequality bounds that by a
        sum with one term a post, which is exact when the posts move together, and which the
        solver finds far easier.
        """
        linear = self.linear
        shares, slopes = linear.shares[c], linear.slopes.servers[c].tocoo()
        total = np.bincount(slopes.row, np.abs(slopes.data), slopes.shape[0])[slopes.row]
        weights = shares.sum(axis=0)[slopes.row] * np.abs(slopes.data) / total
        days = linear.problem.criteria[c].scopes[slopes.row]
        pairs, pair = np.unique(days * slopes.shape[1] + slopes.col, return_inverse=True)
        day, post = np.divmod(pairs, slopes.shape[1])
        size = np.maximum(np.bincount(pair, weights * total, pairs.size), 1e-12)

        def curve(change: int) -> Floats:
            exponents = np.minimum(np.sign(slopes.data) * total * change, 12)
            return np.bincount(pair, weights * np.expm1(exponents), pairs.size) / size

        places, reach = np.arange(pairs.size), self.radius[post]
        heights = self.program.variables(pairs.size, 0, -unbounded(reach > 0), unbounded(reach > 0))
        bends = [2**power for power in range(int(self.radius.max(initial=1)).bit_length() + 1)]
        for left, right in pairwise(sorted([0, *bends, *(-bend for bend in bends)])):
            slope = (curve(right) - curve(left)) / (right - left)
            used = min(abs(left), abs(right)) < reach
            chord = sparse.csr_array((-slope, (places, post)), (pairs.size, slopes.shape[1]))
            terms = {heights: identity(pairs.size)[used], self.servers: chord[used]}
            self.program.require((curve(left) - slope * left)[used], terms, np.inf)
        return {
            heights: sparse.csr_array((size, (day, places)), (shares.shape[0], pairs.size)),
            self.people: shares @ linear.through_leaving(linear.slopes.leaving[c]),
        }
