"""The whole search, from demand and options to a roster that has been confirmed."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...methods.progress import Progress
from ...methods.search import timing
from ...model.errors import InputError, NoRegimeError
from ...model.intervals import runs
from ...model.results import Plan
from ...model.system import queues_of
from ..study import Study
from ..workings import WorkedShifts
from . import covering
from .demand import Demand
from .evaluation import RosterEvaluator
from .layout import Layout
from .options import objective_of
from .problem import Candidate, RosterProblem
from .search import RosterSearch
from .slots import Slots
from .solver import Deadline

_MOST_CONFIRMATIONS = 10


@dataclass(frozen=True)
class SolvedRoster:
    problem: RosterProblem
    chosen: Candidate
    rounds: int = 0
    gap: float | None = None
    timed_out: bool = False
    erlang_c: "SolvedRoster | None" = None
    """The cheapest cover of Erlang C's need with the same shifts."""

    @property
    def layout(self) -> Layout:
        return self.problem.layout

    @property
    def seeks_targets(self) -> bool:
        """With a budget, or with no choice, the targets are only reported."""
        return self.problem.budget is None and not self.layout.slots.are_fixed

    @property
    def follows_load(self) -> bool:
        return _must_follow_load(self.problem)

    @cached_property
    def plans(self) -> list[Plan]:
        """For each run."""
        return self.problem.evaluator.plans(self.chosen.servers, self.chosen.leaving, self.rounds)

    @property
    def worked(self) -> WorkedShifts:
        """Each duty that somebody works. The totals are left for a forecast's job to give."""
        duties = [duty for duty in self.layout.slots.duties if self.chosen.people[duty.slot]]
        return WorkedShifts(
            shifts=tuple(duty.shift for duty in duties),
            starts=np.array([duty.start for duty in duties], float),
            people=self.chosen.people[[duty.slot for duty in duties]],
            lengths=np.array([duty.length for duty in duties], float),
            costs=np.array([duty.cost for duty in duties], float),
            totals={},
        )

    @property
    def uncovered(self) -> list[tuple[float, float]]:
        """The periods with arrivals for whom the shifts can put nobody on duty."""
        layout = self.layout
        bare = (~layout.covered & (layout.arrivals > 0)).any(axis=0)
        begins, ends = map(layout.demand.wall.readings, (layout.begins, layout.ends))
        return [
            (float(begins[first + span.start]), float(ends[first + span.stop - 1]))
            for first, of_run in zip(layout.run_starts, layout.by_run(bare), strict=False)
            for span in runs(of_run)
        ]


def solve(demand: Demand, study: Study, progress: Progress) -> SolvedRoster:
    hangs_up = any(q.patience or q.patience_distribution for q in queues_of(demand.first.model))
    if objective_of(study) == "abandon_probability" and not hangs_up:
        raise InputError.of(
            "setting-needs",
            "Nobody hangs up, so there is no abandonment to cut. Give a {@patience}.",
        )
    deadline, problem = Deadline(study.time_limit), _problem(demand, study)
    if study.max_starts and np.unique(problem.layout.slots.clocks).size > study.max_starts:
        problem = _problem(demand, study, covering.best_clocks(problem, study.max_starts))
    original, problem.evaluator = problem.evaluator, problem.evaluator.for_search()
    if _must_follow_load(problem):
        smooth = np.minimum(covering.planned_need(problem, smooth=True), problem.layout.reach)
        problem.fewest = np.clip(smooth, problem.fewest, problem.most)
    first, erlang_c = _first_rosters(problem)
    problem.settle_for(first)
    search = RosterSearch(problem, first, deadline)
    search.run(progress)
    gap = search.gap  # Before any other random numbers judge the roster.
    if original.is_sampled:
        _confirm(search, original)
        erlang_c = erlang_c and problem.candidate(erlang_c.people)
    chosen = _cut_to_budget(problem, search.best) if problem.overspent(search.best) else search.best
    gap = None if deadline.has_passed else gap
    rival = SolvedRoster(problem, erlang_c) if erlang_c else None
    return SolvedRoster(problem, chosen, search.rounds, gap, deadline.has_passed, rival)


def _problem(demand: Demand, study: Study, clocks: Collection[int] | None = None) -> RosterProblem:
    slots = Slots(demand, study, clocks)
    if study.budget is not None or slots.are_fixed:  # Nobody can be added to clear the queue.
        free = [r._replace(request=replace(r.request, clear_within=None)) for r in demand.runs]
        demand = replace(demand, runs=tuple(free))
    return RosterProblem(Layout(demand, slots, study), study)


def _must_follow_load(problem: RosterProblem) -> bool:
    """Where customers may wait out a whole shift, all rosters that keep busy cost the same."""
    slots, request = problem.layout.slots, problem.layout.demand.first
    if problem.budget is not None or slots.are_fixed or request.system is not None:
        return False
    return min(timing.lags(request)) >= min(duty.length for duty in slots.duties)


def _first_rosters(problem: RosterProblem) -> tuple[Candidate, Candidate | None]:
    """Where the search starts, and the cover of Erlang C's need."""
    slots, request = problem.layout.slots, problem.layout.demand.first
    if problem.budget is not None:
        _check_affords(problem, float(slots.lengths @ covering.cover(problem, problem.fewest)))
        return problem.candidate(covering.within_budget(problem, problem.budget)), None
    if slots.are_fixed:
        return problem.candidate(covering.cover(problem, problem.fewest)), None
    need = covering.planned_need(problem) if request.system else covering.steady_need(problem)
    first = covering.raised_until_met(problem, covering.cover(problem, need), keep=False)
    # Erlang C is no fair rival for several queues, for chat or for work that carries over.
    if request.system or request.queue.concurrency > 1 or not problem.layout.demand.wraps:
        return first, None
    try:
        need = covering.steady_need(problem, patient=True)
        erlang_c = problem.candidate(covering.cover(problem, need))
    except NoRegimeError:
        return first, None
    if problem.holds(erlang_c):
        first = min(first, erlang_c, key=problem.rank)
    return first, erlang_c


def _confirm(search: RosterSearch, original: RosterEvaluator) -> None:
    """Judge the roster on random numbers that did not choose it, and raise it until it passes."""
    problem = search.problem
    for attempt in range(_MOST_CONFIRMATIONS):
        problem.evaluator = original.for_confirming(attempt)
        search.best = judged = problem.candidate(search.best.people)
        if problem.holds(judged) or attempt == _MOST_CONFIRMATIONS - 1:
            return
        search.mend()
        if np.array_equal(search.best.people, judged.people):
            return


def _cut_to_budget(problem: RosterProblem, candidate: Candidate) -> Candidate:
    """Where the search could not get within the budget, as when time ran out."""
    assert problem.budget is not None
    lengths, spare = problem.layout.slots.lengths, 0.0
    for _ in range(8):
        spare = 2 * spare + candidate.paid_time - problem.budget
        hours = min(float(lengths @ candidate.people), problem.budget) - spare
        candidate = problem.candidate(covering.within_budget(problem, max(hours, 0)))
        if not problem.overspent(candidate):
            return candidate
    least = problem.candidate(covering.cover(problem, problem.fewest))
    _check_affords(problem, least.paid_time)
    return least


def _check_affords(problem: RosterProblem, least: float) -> None:
    if problem.budget is not None and least > problem.budget * (1 + 1e-12):
        hour = problem.layout.demand.hour
        raise InputError.of(
            "budget-too-small",
            "The {@budget} is too small: the fewest people and {#servers} allowed take at least "
            "{least:,.6g}{unit}. Raise it, or lower {@min_servers}.",
            least=least / hour,
            unit="" if hour == 1 else " hours",
        )
