"""From a first roster to a good one. Slopes and the solver propose, and the evaluator decides."""

from contextlib import suppress
from itertools import islice

import numpy as np

from ...methods.progress import Progress
from ...model.checks import Counts, Flags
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
_SLOTS_AT_ONCE = 400


class RosterSearch:
    def __init__(self, problem: RosterProblem, first: Candidate, deadline: Deadline) -> None:
        self.problem, self.best, self._deadline = problem, first, deadline
        self.rounds = 0
        self.gap: float | None = None
        self._differences = FiniteDifferences(problem.evaluator, deadline)
        self._linear: LinearModel | None = None

    def run(self, progress: Progress) -> None:
        problem = self.problem
        if problem.layout.slots.are_fixed or not any(c.weights.any() for c in problem.criteria):
            self.gap = 0.0
            return
        with suppress(OutOfTime):
            for roots in (_WIDE, _NARROW):
                while self.rounds < _MOST_ROUNDS and self._round(roots, progress):
                    pass
            if self._polish() and problem.budget is not None:
                self._polish()
            self._round(_WIDE, progress)

    def mend(self) -> None:
        """Make the best roster hold again, now that the problem has other random numbers."""
        with suppress(OutOfTime, NoRegimeError):
            self._repair(self.best, (self._linear or self._here()).slopes)
        self._raise(self.best)

    def _here(self) -> LinearModel:
        if self._linear is None or self._linear.around is not self.best:
            self._linear = LinearModel(self.problem, self.best, self._differences(self.best))
        return self._linear

    def _round(self, roots: float, progress: Progress) -> bool:
        """Whether it gained enough for another."""
        problem, before, linear = self.problem, self.best, self._here()
        self.rounds += 1
        if progress is not None:
            progress(0.95 * (1 - 0.75**self.rounds))
        step = best_step(linear, _radius(before, roots), self._deadline, self._free())
        if step is not None and not np.array_equal(step.people, before.people):
            with suppress(NoRegimeError):
                self._repair(self._keep(problem.candidate(step.people)), linear.slopes)
        if not problem.holds(before):
            return self.best is not before
        objective = problem.objective(self.best)
        if step is not None and roots == _WIDE:
            matters = objective > (0 if problem.budget is None else _AS_GOOD_AS_NONE)
            self.gap = min(max(1 - step.bound / objective, 0), 1) if matters else 0.0
        return objective < (1 - _WORTH_A_ROUND * problem.leverage) * problem.objective(before)

    def _free(self) -> Flags:
        """A long horizon falls into parts where a seam of slots is held. The seams move."""
        slots = self.problem.layout.slots
        free = np.ones(len(slots), bool)
        is_chained = self.problem.budget is not None or len(slots) < len(slots.duties)
        if is_chained or len(slots) < 2 * _SLOTS_AT_ONCE:
            return free
        width = slots.lengths.max() + self._differences.reach
        stride = max(np.ptp(slots.starts) * _SLOTS_AT_ONCE / len(slots), 4 * width)
        free &= (
            (slots.starts - slots.starts[0]) / stride + 0.382 * self.rounds
        ) % 1 > width / stride
        return free

    def _repair(self, candidate: Candidate, slopes: Slopes) -> None:
        """The slopes are not exact, so a long step leaves small misses for short ones to mend."""
        problem, layout = self.problem, self.problem.layout
        for _ in range(_MOST_REPAIRS):
            if problem.holds(candidate):
                return
            missed = problem.missed(candidate) | (problem.overspent(candidate) > 0)
            near = layout.cover.T @ layout.highest(missed) > 0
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
