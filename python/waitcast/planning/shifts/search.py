"""From a first roster to a good one. Slopes and the solver propose, and the evaluator decides."""

import math
from contextlib import suppress
from itertools import islice

import numpy as np

from ...methods.progress import Progress
from ...model.checks import Counts
from ...model.errors import NoRegimeError
from . import covering, moves
from .problem import Candidate, RosterProblem
from .slopes import FiniteDifferences, LinearModel, Slopes
from .solver import Deadline, OutOfTime
from .step import best_step

# The trust region: how far a post's servers may move in one step, in square roots of their number.
_WIDE, _NARROW = 1.0, 0.25
_MOST_ROUNDS = 14
_MOST_REPAIRS = 4
_WORTH_A_ROUND = 1e-3
_AS_GOOD_AS_NONE = 1e-6  # Of what a budget is to lower.
_MOST_MOVES = 400
# Fruitless moves in a row. Sampling or a forecast error makes each dozens of times as slow.
_MOST_FAILURES, _MOST_SLOW_FAILURES = 30, 4

# A long horizon is solved in parts of about so many slots, with seams between them.
_SLOTS_AT_ONCE = 400
_SHORTEST_PART = 4  # seams
# With few people on each shift, even a week is too much for the solver's nodes, and its gap stays
# above this. Parts of the shortest length then do better, and get a second try with other seams.
_WIDE_GAP = 0.05


class RosterSearch:
    def __init__(self, problem: RosterProblem, first: Candidate, deadline: Deadline) -> None:
        self.problem, self.best, self._deadline = problem, first, deadline
        self.rounds = 0
        self._bound: float | None = None
        """The solver's, from the last wide round that was not in the shortest parts."""
        self._differences = FiniteDifferences(problem.evaluator, deadline)
        self._linear: LinearModel | None = None
        self._tried: set[tuple[float, bytes]] = set()
        """The radius and the free slots of each round that started from the best roster."""
        slots = problem.layout.slots
        self._seam = slots.lengths.max() + self._differences.reach
        """The time between starts after which two shifts no longer affect each other."""
        horizon, shortest = np.ptp(slots.starts), _SHORTEST_PART * self._seam
        can_split = problem.budget is None and len(slots) == len(slots.duties)
        self._part = self._shortest_part = math.inf
        """From one seam to the next: as a rule, and where the gap is wide. Endless: no seams."""
        if can_split and len(slots) >= 2 * _SLOTS_AT_ONCE:
            self._part = max(horizon * _SLOTS_AT_ONCE / len(slots), shortest)
        if can_split and horizon >= 2 * shortest:
            self._shortest_part = shortest

    def run(self, progress: Progress) -> None:
        problem = self.problem
        if problem.layout.slots.are_fixed or not any(c.weights.any() for c in problem.criteria):
            self._bound = problem.objective(self.best)
            return
        with suppress(OutOfTime):
            for roots in (_WIDE, _NARROW):
                self._descend(roots, progress)
            if self._polish() and problem.budget is not None:
                self._polish()
            if not self._is_hard:
                self._round(_WIDE, self._part, progress)

    @property
    def gap(self) -> float | None:
        """The share by which the bound is below the best roster's objective."""
        if self._bound is None:
            return None
        objective = self.problem.objective(self.best)
        matters = objective > (0 if self.problem.budget is None else _AS_GOOD_AS_NONE)
        return min(max(1 - self._bound / objective, 0), 1) if matters else 0.0

    def mend(self) -> None:
        """Make the best roster hold again, now that the problem has other random numbers."""
        with suppress(OutOfTime, NoRegimeError):
            self._repair(self.best, (self._linear or self._here()).slopes)
        self._raise(self.best)

    def _here(self) -> LinearModel:
        if self._linear is None or self._linear.around is not self.best:
            self._linear = LinearModel(self.problem, self.best, self._differences(self.best))
            self._tried.clear()
        return self._linear

    @property
    def _is_hard(self) -> bool:
        return (self.gap or 0) > _WIDE_GAP and self._shortest_part < self._part

    def _descend(self, roots: float, progress: Progress) -> None:
        """Rounds in one size of trust region, for as long as they gain."""
        failures = 0
        while self.rounds < _MOST_ROUNDS:
            part, tries = (self._shortest_part, 2) if self._is_hard else (self._part, 1)
            failures = 0 if self._round(roots, part, progress) else failures + 1
            if failures >= tries:
                return

    def _round(self, roots: float, part: float, progress: Progress) -> bool:
        """Whether it gained enough for another."""
        problem, before, linear = self.problem, self.best, self._here()
        self.rounds += 1
        if progress is not None:
            progress(0.95 * (1 - 0.75**self.rounds))
        parts = self._parts(part)
        free = parts >= 0
        if (roots, free.tobytes()) in self._tried:  # The solver would give the same answer.
            return False
        self._tried.add((roots, free.tobytes()))
        step = best_step(linear, _radius(before, roots), self._deadline, free)
        if step is not None and part == self._part:
            self._try(step.people, linear.slopes)
        elif step is not None:
            # Short parts are judged one by one, or a dear repair in one would undo another's gain.
            for number in np.unique(parts[free]):
                people = self.best.people + (step.people - before.people) * (parts == number)
                if problem.allows(people):
                    self._try(people, linear.slopes)
        if not problem.holds(before):
            return self.best is not before
        if step is not None and roots == _WIDE and part == self._part:
            self._bound = step.bound
        worthwhile = (1 - _WORTH_A_ROUND * problem.leverage) * problem.objective(before)
        return problem.objective(self.best) < worthwhile

    def _parts(self, length: float) -> Counts:
        """The number of each slot's part, or -1 in a seam, whose slots are held."""
        starts = self.problem.layout.slots.starts
        if math.isinf(length):
            return np.zeros(starts.size, np.int64)
        # The golden ratio keeps each round's seams away from the earlier ones.
        numbers, places = np.divmod((starts - starts[0]) / length + 0.382 * self.rounds, 1)
        return np.where(places > self._seam / length, numbers, -1).astype(np.int64)

    def _try(self, people: Counts, slopes: Slopes) -> None:
        if not np.array_equal(people, self.best.people):
            with suppress(NoRegimeError):
                self._repair(self._keep(self.problem.candidate(people)), slopes)

    def _repair(self, candidate: Candidate, slopes: Slopes) -> None:
        """The slopes are not exact, so a long step leaves small misses for short ones to mend."""
        problem, layout = self.problem, self.problem.layout
        for _ in range(_MOST_REPAIRS):
            if problem.holds(candidate):
                return
            missed = problem.missed(candidate) | (problem.overspent(candidate) > 0)
            near = layout.cover.T @ layout.highest(missed) > 0
            if self._is_hard:  # A person more is dear, so the neighbouring shifts may move too.
                near = layout.cover.T @ (layout.cover @ near) > 0
            linear, radius = LinearModel(problem, candidate, slopes), _radius(candidate, _NARROW)
            step = best_step(linear, radius + 1, self._deadline, near, repairing=True)
            if step is None or np.array_equal(step.people, candidate.people):
                break
            candidate = self._keep(problem.candidate(step.people))
        self._raise(candidate)

    def _raise(self, candidate: Candidate) -> None:
        if self.problem.budget is None and not self.problem.holds(candidate):
            self._keep(covering.raised_until_met(self.problem, candidate.people, keep=True))

    def _polish(self) -> bool:
        """One person at a time, for what the slopes are too coarse to see. Whether it gained."""
        problem, first, slopes = self.problem, self.best, self._here().slopes
        is_slow = problem.evaluator.is_uncertain or problem.evaluator.is_sampled
        tries = _MOST_SLOW_FAILURES if is_slow else _MOST_FAILURES
        for _ in range(_MOST_MOVES):
            before = self.best
            for people in islice(moves.promising(LinearModel(problem, before, slopes)), tries):
                self._deadline.check()
                with suppress(NoRegimeError):
                    if self._keep(problem.candidate(people)) is self.best:
                        break
            if self.best is before:
                break
        return self.best is not first

    def _keep(self, candidate: Candidate) -> Candidate:
        if self.problem.rank(candidate) < self.problem.rank(self.best):
            self.best = candidate
        return candidate


def _radius(candidate: Candidate, roots: float) -> Counts:
    return np.maximum(np.ceil(roots * np.sqrt(candidate.servers)), 1).astype(np.int64)
