"""From a first roster to a good one. Slopes and the solver propose; the exact engine decides."""

from contextlib import suppress
from itertools import islice

import numpy as np

from ...model.checks import Counts, Flags
from ...model.errors import NoRegimeError
from . import covering, moves
from .clock import Clock, OutOfTime
from .linear import Linear
from .problem import Problem, Trial
from .slopes import Prober, Slopes
from .step import best_step

# How far the servers of a block may move in one step, in square roots of their number.
_WIDE, _NARROW = 1.0, 0.25
_MOST_ROUNDS = 14
_MOST_REPAIRS = 4
_WORTH_A_ROUND = 1e-3
_AS_GOOD_AS_NONE = 1e-6  # Of what a budget is to lower.
_MOST_MOVES = 400
# Fruitless moves in a row. With forecast error, each takes dozens of evaluations.
_MOST_FAILURES, _MOST_FAILURES_IF_UNCERTAIN = 30, 4
_SLOTS_AT_ONCE = 400


class Search:
    def __init__(self, problem: Problem, first: Trial, clock: Clock) -> None:
        self.problem, self.best, self.clock = problem, first, clock
        self.rounds = 0
        self.gap: float | None = None
        self._probe = Prober(problem.judge, clock)
        self._linear: Linear | None = None

    def run(self) -> None:
        if self.problem.layout.slots.are_fixed or not self.problem.judge.arrivals.any():
            self.gap = 0.0
            return
        with suppress(OutOfTime):
            for roots in (_WIDE, _NARROW):
                while self.rounds < _MOST_ROUNDS and self._round(roots):
                    pass
            if self._polish() and self.problem.budget is not None:
                self._polish()
            self._round(_WIDE)

    def _here(self) -> Linear:
        if self._linear is None or self._linear.around is not self.best:
            self._linear = Linear(self.problem, self.best, self._probe(self.best))
        return self._linear

    def _round(self, roots: float) -> bool:
        """Whether it gained enough for another."""
        problem, before, linear = self.problem, self.best, self._here()
        self.rounds += 1
        self.clock.report(0.95 * (1 - 0.75**self.rounds))
        step = best_step(linear, _radius(before, roots), self.clock, self._free())
        if step is not None and not np.array_equal(step.people, before.people):
            with suppress(NoRegimeError):
                self._repair(self._keep(problem.trial(step.people)), linear.slopes)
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
        if self.problem.budget is not None or len(slots) < 2 * _SLOTS_AT_ONCE:
            return free
        width = slots.lengths.max() + self._probe.reach
        stride = max(np.ptp(slots.starts) * _SLOTS_AT_ONCE / len(slots), 4 * width)
        free &= (
            (slots.starts - slots.starts[0]) / stride + 0.382 * self.rounds
        ) % 1 > width / stride
        return free

    def _repair(self, trial: Trial, slopes: Slopes) -> None:
        """The slopes are not exact, so a long step leaves small misses for short ones to mend."""
        problem, layout = self.problem, self.problem.layout
        for _ in range(_MOST_REPAIRS):
            if problem.holds(trial):
                return
            missed = problem.missed(trial) | (problem.overspent(trial) > 0)
            near = layout.cover.T @ layout.highest(missed[layout.row]) > 0
            linear, radius = Linear(problem, trial, slopes), _radius(trial, _NARROW) + 1
            step = best_step(linear, radius, self.clock, near, repairing=True)
            if step is None or np.array_equal(step.people, trial.people):
                break
            trial = self._keep(problem.trial(step.people))
        if problem.budget is None and not problem.holds(trial):
            self._keep(covering.raised_until_met(problem, trial.people, keep=True))

    def _polish(self) -> bool:
        """One person at a time, for what the slopes are too coarse to see. Whether it gained."""
        problem, first, slopes = self.problem, self.best, self._here().slopes
        tries = _MOST_FAILURES_IF_UNCERTAIN if problem.judge.is_uncertain else _MOST_FAILURES
        for _ in range(_MOST_MOVES):
            before = self.best
            for people in islice(moves.promising(Linear(problem, before, slopes)), tries):
                self.clock.check()
                with suppress(NoRegimeError):
                    if self._keep(problem.trial(people)) is self.best:
                        break
            if self.best is before:
                break
        return self.best is not first

    def _keep(self, trial: Trial) -> Trial:
        if self.problem.rank(trial) < self.problem.rank(self.best):
            self.best = trial
        return trial


def _radius(trial: Trial, roots: float) -> Counts:
    return np.maximum(np.ceil(roots * np.sqrt(trial.servers)), 1).astype(np.int64)
