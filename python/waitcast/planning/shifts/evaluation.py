"""What a roster delivers: each run's `Evaluator`, read as the shift program needs it.

The program works on the logarithm of the share of a target's allowance that is used. It is 0 at the
limit, and close to a straight line in the number of servers.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...methods import registry, volumes
from ...methods.evaluator import Evaluation, Evaluator
from ...methods.requirements import Requirement
from ...methods.search.guesses import exponential
from ...model.assembly import summarize
from ...model.checks import Counts, Flags, Floats, frozen
from ...model.pieces import Pieces
from ...model.queue import Queue
from ...model.request import StaffingRequest, day_bounds
from ...model.results import Performance, Plan
from ...model.system import Model
from ...model.targets import ClearingTime, Target
from .layout import Layout

# Less of an allowance than this is rounding; or, in a sample, a handful of customers.
_LEAST_USED, _LEAST_USED_IN_SAMPLE = 1e-8, 1e-3
_MOST_USED = 1e9

# The search's sample, in customers and in replications. Slopes take less, and confirming more.
_SAMPLE = 2e6
_FEWEST_REPLICATIONS, _MOST_REPLICATIONS = 60, 2500
_SAMPLE_FACTOR = 4
_MARGIN = 1.0  # standard errors, which the search keeps in hand so that its roster is confirmed


@dataclass(frozen=True, eq=False)
class Criterion:
    """One of the evaluators' requirements over all runs, or the figure that a budget lowers."""

    measure: str
    groups: tuple[int, ...]
    """Those whose servers bear on it directly."""
    weights: Floats
    """By row: the customers whom it is asked for. Those whom no shift can serve are left out."""
    days: Counts | None
    """The day of each row, where each day is judged as a whole. None: each row by itself."""

    @property
    def scopes(self) -> Counts:
        """For each row, the number of the row or the day with which it is judged."""
        return np.arange(self.weights.size) if self.days is None else self.days


class RosterService(NamedTuple):
    by_row: list[Floats]
    """For each criterion, its logarithm in each row."""
    by_scope: list[Floats]
    """The same where the criterion is judged: in each row, or in each day."""
    overtime: Floats
    work_left: Floats
    """Both by group and row. Work is left only at a closing."""
    evaluations: Sequence[Evaluation] = ()
    """For each run, by piece."""


class RosterEvaluator:
    """With an `objective`, that measure is the only criterion, and no target is judged."""

    def __init__(
        self,
        layout: Layout,
        objective: str | None,
        evaluators: Sequence[Evaluator] | None = None,
        margin: float = 0.0,
    ) -> None:
        self.layout, self.objective, self._margin = layout, objective, margin
        self._evaluators = evaluators or self._made(layout.models, layout.demand.method)
        self.is_sampled = any(each.is_sampled for each in self._evaluators)
        self.is_uncertain = any(model.forecast_error for model in layout.models)
        # Most changes leave all runs but one as they were.
        self._evaluate = lru_cache(3 * len(layout.models))(self._evaluate_run)

        requirements = self._evaluators[0].requirements
        asked = [r for r in requirements if r.index < len(layout.demand.first.all_targets)]
        self.criteria = [self._criterion(each) for each in asked]
        if objective is not None:
            weights = layout.row_sums((layout.arrivals * layout.covered).sum(axis=0))
            groups, one_day = tuple(range(len(layout.posts))), np.zeros(weights.size, np.int64)
            self.criteria = [Criterion(objective, groups, weights, one_day)]
        self._at_starts = [r.target.over == "start" for r in requirements]

    def __call__(self, servers: Counts, leaving: Counts, rough: bool = False) -> RosterService:
        """`rough` is good enough for slopes."""
        layout = self.layout
        rough = rough and self.is_uncertain
        evaluations = [self._evaluate(*each, rough) for each in self._by_run(servers, leaving)]
        results = [each.performance for each in evaluations]
        logarithms = self._of_objective(results) if self.objective else self._of_slack(evaluations)
        groups = [list(result.groups.values()) or [result] for result in results]
        overtime = layout.row_sums(np.hstack([[g.overtime for g in run] for run in groups]))
        work_left = np.zeros_like(overtime)
        if layout.demand.closes:
            last_rows = layout.row[layout.run_starts[1:] - 1]
            work_left[:, last_rows] = np.transpose([[g.work_left for g in run] for run in groups])
            work_left[np.isinf(work_left)] = 0  # A steady state in overload has no figure.
        return RosterService(*logarithms, overtime, work_left, evaluations)

    def for_search(self) -> "RosterEvaluator":
        """If this samples: on other random numbers, the same for every roster, with a margin."""
        return self._resampled(self._replications, _MARGIN) if self.is_sampled else self

    def for_slopes(self) -> "RosterEvaluator":
        """The nearest model with exponential times or, failing that, a smaller sample."""
        models = self.layout.models
        queues = [m for m in models if isinstance(m, Queue) and m.concurrency == 1]
        nearest = list(map(exponential, queues))
        if queues and (self.is_sampled or nearest != queues):
            return RosterEvaluator(self.layout, self.objective, self._made(nearest, registry.AUTO))
        fewer = max(self._replications // _SAMPLE_FACTOR, _FEWEST_REPLICATIONS)
        return self._resampled(min(fewer, self._replications)) if self.is_sampled else self

    def for_confirming(self, attempt: int) -> "RosterEvaluator":
        """On random numbers that have chosen nothing. The first attempt has the user's own seed."""
        given = self.layout.demand.runs[0].method_options.get("replications")
        other = self._resampled(given or _SAMPLE_FACTOR * self._replications)
        if attempt == 0:
            for fresh, original in zip(other._evaluators, self._evaluators, strict=True):
                fresh.options |= {"seed": original.seed} if original.is_sampled else {}
        return other

    def plans(self, servers: Counts, leaving: Counts, rounds: int) -> list[Plan]:
        """For each run, by its own rows, with every target judged for every customer."""
        layout, plans = self.layout, []
        is_judged = self.objective is None and layout.covered.all()
        means = layout.by_run(np.rint(layout.row_means(servers)).astype(np.int64)[:, layout.row])
        for index, staffing in self._by_run(servers, leaving):
            run, pieces = layout.demand.runs[index], layout.pieces[index]
            evaluator = self._evaluators[index]
            if is_judged:
                evaluation = self._evaluate(index, staffing, False)
            else:
                evaluator = evaluator.for_targets(_on_pieces(run.request, pieces))
                evaluation = evaluator(*self._arrays(staffing))
            by_piece = evaluator.as_plan(evaluation, "shifts", rounds)
            plan = _on_rows(by_piece, run.request, pieces, means[index][:, pieces.firsts])
            if plan.performance.seed is not None:  # The whole search repeats from the first seed.
                seed, replications = run.method_options["seed"], plan.performance.replications
                plan = replace(plan, replications=replications, seed=seed)
            plans.append(plan)
        return plans

    def _made(self, models: Sequence[Model], method: str) -> list[Evaluator]:
        layout, demand = self.layout, self.layout.demand
        waived = layout.by_run(~layout.covered)
        evaluators = []
        for run, model, pieces, bare in zip(
            demand.runs, models, layout.pieces, waived, strict=True
        ):
            options = run.method_options
            if method != demand.method:
                options = {name: options[name] for name in options.keys() & registry.SAMPLING}
            targets = () if self.objective else _on_pieces(run.request, pieces)
            asked = model, run.request.start, targets, demand.threshold, method, options
            evaluators.append(Evaluator(*asked, leaving=True, waived=bare))
        return evaluators

    @property
    def _replications(self) -> int:
        """For the search."""
        demand = self.layout.demand
        customers = (self.layout.arrivals.sum() + demand.rows) * (2 if demand.is_periodic else 1)
        affordable = np.clip(_SAMPLE / customers, _FEWEST_REPLICATIONS, _MOST_REPLICATIONS)
        given: int | None = demand.runs[0].method_options.get("replications")
        return given or int(float(f"{affordable:.2g}"))

    def _resampled(self, replications: int, margin: float = 0.0) -> "RosterEvaluator":
        fresh = [evaluator.fresh(replications) for evaluator in self._evaluators]
        return RosterEvaluator(self.layout, self.objective, fresh, margin)

    def _criterion(self, requirement: Requirement) -> Criterion:
        layout, target, queues = self.layout, requirement.target, list(requirement.queues)
        arrivals, covered = layout.arrivals[queues], layout.covered[queues]
        weights = arrivals.sum(axis=0) * (covered | (arrivals == 0)).all(axis=0)
        if isinstance(target, ClearingTime):
            weights = np.isin(np.arange(weights.size), layout.run_starts - 1) * covered.all(axis=0)
        days = None
        if layout.demand.first.all_targets[requirement.index].over == "horizon":
            requests = [run.request for run in layout.demand.runs]
            sizes = [np.diff(day_bounds(r.queue, r.targets[requirement.index])) for r in requests]
            days = np.repeat(np.arange(sum(map(len, sizes))), np.concatenate(sizes))
        return Criterion(target.measure, requirement.groups, layout.row_sums(1.0 * weights), days)

    def _by_run(self, servers: Counts, leaving: Counts) -> list[tuple[int, bytes]]:
        """Each run's number, and its servers and leavers as a key for the cache."""
        layout = self.layout
        both = np.array([layout.by_piece(servers), layout.leavers_by_piece(leaving)], np.int64)
        return list(enumerate(part.tobytes() for part in layout.by_run(both)))

    def _arrays(self, staffing: bytes) -> tuple[Counts, Counts]:
        both = np.frombuffer(staffing, np.int64).reshape(2, len(self.layout.posts), -1)
        servers, leaving = both if self.layout.demand.first.system else both[:, 0]
        return servers, leaving

    def _evaluate_run(self, index: int, staffing: bytes, rough: bool) -> Evaluation:
        return self._evaluators[index](*self._arrays(staffing), rough=rough)

    def _of_slack(self, evaluations: Sequence[Evaluation]) -> tuple[list[Floats], list[Floats]]:
        slack = np.hstack(
            [e.slack - self._margin * (0 if e.stderr is None else e.stderr) for e in evaluations]
        )
        table = self._logarithms(1 - _by_row(slack, self.layout.rows, self._at_starts))
        twins = iter(table[len(self.criteria) :])  # As `_on_pieces` adds them.
        by_row, by_scope = [], []
        for criterion, values in zip(self.criteria, table, strict=False):
            if criterion.days is None:
                by_row.append(values)
                by_scope.append(values)
            else:
                by_row.append(next(twins))
                firsts = np.flatnonzero(np.diff(criterion.days, prepend=-1))
                by_scope.append(np.maximum.reduceat(values, firsts))
        return by_row, by_scope

    def _of_objective(self, results: Sequence[Performance]) -> tuple[list[Floats], list[Floats]]:
        layout, (criterion,) = self.layout, self.criteria
        counted = layout.covered.any(axis=0)
        overall = summarize(zip(results, layout.by_run(counted), strict=True))
        bad = np.hstack([getattr(each, criterion.measure) for each in (*results, overall)])
        if criterion.measure == "service_level":
            bad = 1 - bad
        elif criterion.measure in ("asa", "mean_wait"):
            bad = np.minimum(bad / layout.demand.first.queue.service_time.mean(), _MOST_USED)
        # Slopes need only each row's rough part in the whole.
        weights = layout.arrivals.sum(axis=0) * counted + 1e-300
        by_row = layout.row_sums(bad[:-1] * weights) / layout.row_sums(weights)
        return [self._logarithms(by_row)], [np.log(bad[-1:].clip(_LEAST_USED))]

    def _logarithms(self, used: Floats) -> Floats:
        least = _LEAST_USED_IN_SAMPLE if self.is_sampled else _LEAST_USED
        return np.log(np.clip(used, least, _MOST_USED))


def _on_pieces(request: StaffingRequest, pieces: Pieces) -> list[Target]:
    """The request's targets for its cut model, in which a row's pieces are judged together.

    After them each daily target comes again, by row, to show where its day falls short.
    """

    def by_row(target: Target) -> Target:
        if pieces.interval.size == pieces.firsts.size:
            return replace(target, over="interval", days=())
        return replace(target, over="horizon", days=request.queue.edges[1:-1].tolist())

    targets = [by_row(t) if t.over == "interval" else t for t in request.targets]
    twins = [by_row(t) for t in request.targets if t.over == "horizon"]
    return [*targets, *request.all_targets[len(targets) :], *twins]


def _on_rows(plan: Plan, request: StaffingRequest, pieces: Pieces, servers: Counts) -> Plan:
    """A plan for the cut model as one for the request. `servers` are by group and row."""
    result, met = plan.performance, plan.met[: len(request.targets)]
    if pieces.interval.size > pieces.firsts.size:
        whole = request.scenario(servers if request.system else servers[0])
        busy = whole.at_deviate(volumes.deviate(volumes.BAD_DAY))
        bad_day = result.bad_day and pieces.performance(result.bad_day, busy)
        result = replace(pieces.performance(result, whole), bad_day=bad_day)
        met = _by_row(met, pieces.firsts, [target.over == "start" for target in request.targets])
    return Plan(result.servers, result, request.targets, frozen(met), plan.method, plan.iterations)


def _by_row(by_piece: Floats | Flags, firsts: Counts, at_starts: Sequence[bool]) -> Any:
    """Slack or verdicts: the worst of a row's pieces, or for a target at its start the first."""
    worst = np.minimum.reduceat(by_piece, firsts, axis=1)
    return np.where(np.array(at_starts)[:, None], by_piece[:, firsts], worst)
