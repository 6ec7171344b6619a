"""The whole search, from demand and terms to a roster that has been judged."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...methods import Progress, core
from ...model.checks import MAX_COUNT, Counts, Floats, frozen
from ...model.errors import InputError, NoRegimeError
from ...model.results import Performance, Plan
from ...model.runs import runs
from ...model.threshold import Threshold
from . import covering
from .clock import Clock
from .demand import Demand
from .goals import Goal, pool
from .judge import Judge, View, table_of
from .layout import Layout
from .problem import Problem, Trial
from .search import Search
from .slots import slots_of
from .terms import Terms


@dataclass(frozen=True)
class Solution:
    problem: Problem
    trial: Trial
    rounds: int = 0
    gap: float | None = None
    timed_out: bool = False
    erlang_c: "Solution | None" = None
    """The cheapest cover of Erlang C's need with the same shifts."""

    @property
    def layout(self) -> Layout:
        return self.problem.layout

    @property
    def seeks_targets(self) -> bool:
        """With a budget, or with no choice, the targets are only reported."""
        return self.problem.budget is None and not self.layout.slots.are_fixed

    @property
    def uncovered(self) -> list[tuple[float, float]]:
        """The periods with arrivals in which the shifts can put nobody on duty."""
        layout = self.layout
        bare = ~self.problem.judge.covered & (layout.arrivals > 0)
        times = map(layout.demand.wall.readings, (layout.begins, layout.ends))
        return [
            (float(begins[span][0]), float(ends[span][-1]))
            for own, begins, ends in zip(*map(layout.by_run, (bare, *times)), strict=True)
            for span in runs(own)
        ]

    def by_row(self, by_block: Counts) -> Floats:
        """Averaged over each row."""
        layout = self.layout
        lengths = layout.ends - layout.begins
        means = np.bincount(layout.row, lengths * by_block[layout.block]) / np.bincount(
            layout.row, lengths
        )
        return means.round(9)

    @property
    def leaving(self) -> Counts:
        """Those who end a shift or start a break in each row."""
        leavers = self.layout.by_piece(self.trial.servers, self.trial.leaving)[1]
        return np.bincount(self.layout.row, leavers).astype(np.int64)

    @cached_property
    def plans(self) -> list[Plan]:
        """For each run, by its own rows and not by their pieces."""
        judge, trial, layout = self.problem.judge, self.trial, self.layout
        results = dict(trial.outcome.performances)

        def at(view: View) -> list[Performance]:
            if view not in results:
                results[view] = judge.evaluate(trial.servers, trial.leaving, view)
            return results[view]

        plans, servers = [], np.rint(self.by_row(trial.servers)).astype(np.int64)
        for index, (run, rows) in enumerate(
            zip(layout.demand.runs, layout.by_run(layout.row), strict=True)
        ):
            own = frozen(servers[rows[0] : rows[-1] + 1])
            met = np.empty((len(run.targets), own.size), bool)
            for verdicts, target in zip(met, run.targets, strict=True):
                view = judge.view(target._threshold or judge.reported, target.chance)
                tally = _joined(at(view)[index], rows - rows[0], own)._tally
                verdicts[:] = core.verdicts(
                    target, run.queue, np.ascontiguousarray(np.transpose(tally))
                )
            performance = _joined(at((judge.reported, None))[index], rows - rows[0], own)
            plans.append(Plan(own, performance, run.targets, frozen(met), "shifts", self.rounds))
        return plans


def solve(demand: Demand, terms: Terms, reported: Threshold, progress: Progress) -> Solution:
    clock = Clock(terms.time_limit, progress)
    problem, erlang_c = _problem(demand, terms, reported), None
    if problem.layout.slots.are_fixed and terms.budget is None:
        trial = problem.trial(covering.cover(problem, problem.fewest))
    elif terms.budget is None:
        first = covering.cover(problem, covering.steady_need(problem, patient=False))
        trial = covering.raised_until_met(problem, first, keep=False)
        with suppress(NoRegimeError):
            people = covering.cover(problem, covering.steady_need(problem, patient=True))
            erlang_c = Solution(problem, problem.trial(people))
            if problem.holds(erlang_c.trial):
                trial = min(trial, erlang_c.trial, key=problem.rank)
    else:
        _check_affords(
            problem, float(problem.layout.slots.lengths @ covering.cover(problem, problem.fewest))
        )
        trial = problem.trial(covering.within_budget(problem, terms.budget))
    problem.settle_for(trial)
    search = Search(problem, trial, clock)
    search.run()
    if problem.overspent(search.best):
        search.best = _cut_to_budget(problem, search.best)
    gap = None if clock.ran_out else search.gap
    return Solution(problem, search.best, search.rounds, gap, clock.ran_out, erlang_c)


def _problem(demand: Demand, terms: Terms, reported: Threshold) -> Problem:
    slots = slots_of(terms.shifts, demand)
    layout = Layout(demand, slots, terms.present)
    goals = [Goal.of(demand, index, reported) for index in range(len(demand.runs[0].targets))]
    if terms.budget is not None:
        everything = np.zeros(demand.arrivals.size, np.int64)
        goals = [Goal(terms.best or "service_level", reported, 0.0, everything)]
    most = np.full(
        layout.blocks.size, MAX_COUNT if terms.max_servers is None else terms.max_servers
    )
    rate = terms.overtime_premium * float(slots.costs.sum() / slots.lengths.sum())
    fewest = np.minimum(terms.min_servers, layout.reach)
    return Problem(Judge(layout, goals, reported), fewest, most, rate, terms.budget)


def _cut_to_budget(problem: Problem, trial: Trial) -> Trial:
    """Where the search could not get within the budget, as when time ran out."""
    assert problem.budget is not None
    lengths, spare = problem.layout.slots.lengths, 0.0
    for _ in range(8):
        spare = 2 * spare + trial.paid_time - problem.budget
        hours = min(float(lengths @ trial.people), problem.budget) - spare
        trial = problem.trial(covering.within_budget(problem, max(hours, 0)))
        if not problem.overspent(trial):
            return trial
    least = problem.trial(covering.cover(problem, problem.fewest))
    _check_affords(problem, least.paid_time)
    return least


def _check_affords(problem: Problem, least: float) -> None:
    if problem.budget is not None and least > problem.budget * (1 + 1e-12):
        hour = problem.layout.demand.hour
        raise InputError(
            "The budget is too small: the fewest people and servers allowed take at least "
            f"{least / hour:,.6g}{' hours' * (hour != 1)}. Raise it, or lower min_servers."
        )


def _joined(result: Performance, rows: Counts, servers: Counts) -> Performance:
    """With the pieces of each row pooled."""
    if rows.size == servers.size:
        return result
    queue, firsts = result.queue, np.unique(rows, return_index=True)[1]
    whole = queue.replace(
        edges=np.append(queue.edges[firsts], queue.edges[-1]),
        arrival_rate=queue.arrival_rate[firsts],
        service_time=queue.service_time[firsts],
    )
    tally = pool(table_of([result]), queue.arrivals, rows, servers.size)
    joined = Performance._from_tally(tally, whole, servers, result._threshold, result.method)
    return replace(joined, bad_day=result.bad_day and _joined(result.bad_day, rows, servers))
