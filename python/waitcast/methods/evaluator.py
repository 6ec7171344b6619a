"""Servers in; service and verdicts out, for any model, target and method."""

import copy
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from .. import _core
from ..model.assembly import parts_of, together
from ..model.checks import Counts, Flags, Floats, frozen
from ..model.errors import NoRegimeError
from ..model.pieces import Pieces
from ..model.request import StaffingRequest, day_bounds
from ..model.results import Performance, Plan, tally_of, weights_of
from ..model.sampled import Pool, checked_seed
from ..model.scenario import Scenario, Start
from ..model.system import Model, queue_and_system, queues_of
from ..model.tally import Tally, merged
from ..model.targets import ClearingTime, ServiceLevel, Target, bound_of, threshold_of
from ..model.threshold import Threshold
from . import averaging, core, registry, volumes
from .features import features_of
from .progress import Progress, equal_stages
from .requirements import Requirement, requirements_of

_WORST_SLACK = -1e9

_Counted: TypeAlias = tuple[Tally, Floats, Floats | None]
"""By interval: a requirement's tally, the customers that it stands for, and its measure's error."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    performance: Performance
    tallies: tuple[Tally, ...]
    """For each requirement, by interval, as its target counts. A day's are not yet pooled."""
    slack: Floats
    """By requirement and interval: the unused share of the target's allowance, negative where it
    misses and 1 where nothing is asked. Each interval of a day has the whole day's."""
    stderr: Floats | None
    """Of the slack, where the method samples."""
    met: Flags
    """By target and interval."""


@dataclass
class _Run:
    """One call of the method, which serves every requirement that counts in its way."""

    chance: float | None
    at_start: bool
    thresholds: dict[int, Threshold] = field(default_factory=dict)
    """By queue, where a requirement needs one."""


class Evaluator:
    """Where the method samples, every call meets the same random numbers."""

    def __init__(
        self,
        model: Model,
        start: Start,
        targets: Sequence[Target],
        threshold: Threshold,
        method: str = registry.AUTO,
        options: Mapping[str, Any] | None = None,
        *,
        leaving: bool = False,
        waived: Flags | None = None,
    ) -> None:
        """The arguments have been checked. `leaving` says that calls will bring a roster's.

        `waived` marks, by queue and interval, the arrivals who count towards no target.
        """
        self.model, self.start, self.threshold = model, start, threshold
        self.targets = tuple(targets)
        self._asked_for = method, dict(options or {})
        self._choose(leaving)
        self.requirements = requirements_of(model, self.targets)
        self._queue, self._system = queue_and_system(model)
        self._runs = [_Run(None, False, {i: threshold.of(i) for i in range(len(queues_of(model)))})]
        self._run_of = [self._run_for(each) for each in self.requirements]
        self._days = [day_bounds(self._queue, target) for target in self.targets]
        self._arrivals = np.array([queue.arrivals for queue in queues_of(model)])
        self._waived = (self._arrivals > 0) & (False if waived is None else waived)
        self._renewals = 0

    @classmethod
    def of_request(
        cls,
        request: StaffingRequest,
        threshold: Threshold,
        method: str = registry.AUTO,
        options: Mapping[str, Any] | None = None,
    ) -> "Evaluator":
        return cls(request.model, request.start, request.all_targets, threshold, method, options)

    @property
    def is_sampled(self) -> bool:
        return self.method.is_sampled

    @property
    def seed(self) -> int | None:
        return self.options.get("seed")

    def fresh(self, replications: int | None = None) -> "Evaluator":
        """One with new random numbers, which follow from the seed so that a whole run repeats."""
        if self.seed is None:
            return self
        self._renewals += 1
        seed = np.random.SeedSequence([self.seed, self._renewals]).generate_state(1, np.uint64)
        other = copy.copy(self)
        other.options = self.options | {"seed": int(seed[0]) >> 16}
        if replications is not None:
            other.options["replications"] = replications
        return other

    def for_targets(self, targets: Sequence[Target]) -> "Evaluator":
        """One with the same method and random numbers, which waives nothing."""
        asked = self.model, self.start, targets, self.threshold, self._asked_for[0], self.options
        return Evaluator(*asked, leaving="leaving" in self.method.treats)

    def __call__(
        self,
        servers: Counts,
        leaving: Counts | None = None,
        progress: Progress = None,
        *,
        rough: bool = False,
    ) -> Evaluation:
        """`rough` averages forecast error over only three volumes, which is enough for slopes."""
        if leaving is not None and "leaving" not in self.method.treats:
            self._choose(leaving=True)
        on_duty = frozen(np.array(servers, np.int64))
        scenario = Scenario(self._queue, on_duty, self.start, leaving, self._system)
        rough = rough and self._queue.forecast_error > 0 and not self.is_sampled
        counted: list[_Counted]
        if self.method.target_tallies and not (rough or self._system or self.options):
            solve = registry.load(self.method.target_tallies)
            result, tallies = solve(scenario, self.threshold, self.targets, progress)
            counted = [(tally, self._queue.arrivals, None) for tally in tallies]
        elif self.method.pooled_estimates and self.options.keys() <= registry.SAMPLING:
            result, counted = self._sampled(scenario, self.method.pooled_estimates, progress)
        else:
            stages = equal_stages(progress, len(self._runs))
            results = [self._solve(scenario, run, next(stages), rough) for run in self._runs]
            result = results[0]
            counted = [
                self._counted(each, results[run], self._runs[run].at_start)
                for each, run in zip(self.requirements, self._run_of, strict=True)
            ]
        return self._judged(result, counted)

    def plan(
        self, servers: Counts, method: str, iterations: int, progress: Progress = None
    ) -> Plan:
        """These servers as the plan that `method` made, with what they really deliver."""
        return self.as_plan(self(servers, None, progress), method, iterations)

    def as_plan(self, evaluation: Evaluation, method: str, iterations: int) -> Plan:
        """A miss of `clear_within` counts against every target in the last interval."""
        shown = np.array([not isinstance(target, ClearingTime) for target in self.targets], bool)
        met = evaluation.met[shown] & evaluation.met[~shown].all(axis=0)
        targets = tuple(target for target, keep in zip(self.targets, shown, strict=True) if keep)
        result = evaluation.performance
        return Plan(result.servers, result, targets, frozen(met), method, iterations)

    def _choose(self, leaving: bool) -> None:
        name, options = self._asked_for
        features = features_of(self.model, self.start, leaving=leaving)
        self.method = registry.choose("evaluate", name, features, options)
        self.options = self.method.taken(options)
        if self.is_sampled:
            self.options["seed"] = checked_seed(options.get("seed"))

    def _run_for(self, requirement: Requirement) -> int:
        """The first run that can also serve this requirement, or else a new one."""
        target = requirement.target
        kind = target.chance if self._queue.forecast_error else None, target.over == "start"
        threshold = threshold_of(target)
        needed = dict.fromkeys(requirement.queues, threshold) if threshold else {}
        for index, run in enumerate([*self._runs, _Run(*kind)]):
            agrees = all(run.thresholds.get(i, each) == each for i, each in needed.items())
            if agrees and (run.chance, run.at_start) == kind:
                run.thresholds.update(needed)
                self._runs[index : index + 1] = [run]
                return index
        raise AssertionError("A new run serves any requirement.")

    def _threshold_of(self, run: _Run) -> Threshold:
        queues = range(len(self._arrivals))
        return Threshold.of_queues(run.thresholds.get(i, self.threshold.of(i)) for i in queues)

    def _sampled(
        self, scenario: Scenario, function: str, progress: Progress
    ) -> tuple[Performance, list[_Counted]]:
        """Each requirement is its own pool, by interval and by day, so its errors are right."""
        stages, counted = equal_stages(progress, len(self._runs)), {}
        for index, run in enumerate(self._runs):
            rows = [row for row, each in enumerate(self._run_of) if each == index]
            pools = []
            for each in (self.requirements[row] for row in rows):
                days = self._days[each.index]
                pools.append(Pool(each.queues, each.groups))
                pools += [Pool(each.queues, each.groups, days)] if days.size else []
            result, estimates = registry.load(function)(
                scenario,
                self._threshold_of(run),
                pools,
                next(stages),
                run.chance,
                run.at_start,
                index == 0,
                **self.options,
            )
            if index == 0:
                reported, self.options["replications"] = result, result.replications
            for row in rows:
                by_interval = estimates.pop(0)
                weights, errors = by_interval.weights, by_interval.errors
                if (days := self._days[self.requirements[row].index]).size:
                    errors = np.repeat(estimates.pop(0).errors[:-1], np.diff(days), axis=0)
                measure = _core.MEASURES.index(self.requirements[row].target.measure)
                counted[row] = (
                    Tally.of(by_interval.table),
                    weights,
                    np.nan_to_num(errors[: weights.size, measure], posinf=0),
                )
        return reported, [counted[row] for row in range(len(counted))]

    def _solve(self, scenario: Scenario, run: _Run, progress: Progress, rough: bool) -> Performance:
        threshold = self._threshold_of(run)

        def evaluate(case: Scenario, reporting: Progress = None) -> Performance:
            result: Performance = self.method.run(case, threshold, reporting, **self.options)
            if self.is_sampled:  # The default number may depend on the servers.
                self.options["replications"] = result.replications
            return result

        if run.at_start:
            scenario = Pieces.even(scenario.queue.edges, 1, instants=True).scenario(scenario)
        if run.chance is not None:
            return evaluate(scenario.at_deviate(volumes.deviate(run.chance)), progress)
        if rough:
            with suppress(NoRegimeError):  # A busy day may pass, where a run of them would not.
                return averaging.averaged(evaluate, scenario, averaging.ROUGH, progress)
        return evaluate(scenario, progress)

    def _counted(self, requirement: Requirement, result: Performance, at_start: bool) -> _Counted:
        measure, parts = requirement.target.measure, [result]
        if self._system is not None and measure == "occupancy":
            parts = [parts_of(result)[len(result.queues) + g] for g in requirement.groups]
        elif self._system is not None and len(requirement.queues) < len(result.queues):
            parts = [parts_of(result)[i] for i in requirement.queues]
        tally, weights = tally_of(parts[0]), [weights_of(part) for part in parts]
        if len(parts) > 1 and measure == "occupancy":
            tally = merged([tally_of(part) for part in parts], weights)
        elif len(parts) > 1:
            tally = together(parts).tally
        rows = slice(None, None, 2 if at_start else 1)
        errors = None
        if self.is_sampled:
            days = self._days[requirement.index]
            each = [_errors(part, measure, days) for part in parts]
            errors = np.average(each, axis=0, weights=np.array(weights) + 1e-300)[rows]
        return Tally(*np.array(tally)[:, rows]), np.sum(weights, axis=0)[rows], errors

    def _judged(self, result: Performance, counted: Sequence[_Counted]) -> Evaluation:
        intervals = self._queue.intervals
        slack = np.ones((len(counted), intervals))
        stderr = np.zeros_like(slack)
        met = np.ones((len(self.targets), intervals), bool)
        for row, (tally, weights, errors) in enumerate(counted):
            requirement = self.requirements[row]
            index, target = requirement.index, requirement.target
            waived = self._waived[list(requirement.queues)].any(axis=0)
            asked = self._asked(requirement, result) & ~waived
            room = core.slack(target, self._queue, tally, weights, waived)
            slack[row, asked] = np.fmax(room, _WORST_SLACK)[asked]
            met[index] &= slack[row] >= 0
            if errors is not None:
                allowance = (
                    1 - target.goal if isinstance(target, ServiceLevel) else bound_of(target)
                )
                stderr[row, asked] = errors[asked] / allowance
        tallies = tuple(tally for tally, _, _ in counted)
        return Evaluation(result, tallies, slack, stderr if self.is_sampled else None, frozen(met))

    def _asked(self, requirement: Requirement, result: Performance) -> Flags:
        """The intervals with first calls. One stray redial must not need staff all night."""
        queues = list(requirement.queues)
        asked: Flags = self._arrivals[queues].max(axis=0) > 0
        if isinstance(requirement.target, ClearingTime):
            return np.arange(asked.size) >= asked.size - 1
        if self._system is None or requirement.target.measure != "occupancy":
            return asked
        # A group may be off duty, so long as others cover its queues.
        servers = np.array([part.servers for part in parts_of(result)])
        uncovered = ((self._arrivals > 0) & (servers[: len(result.queues)] == 0))[queues].any(
            axis=0
        )
        on_duty = servers[len(result.queues) :][list(requirement.groups)].any(axis=0)
        asked &= on_duty | uncovered
        return asked


def judged_plan(
    request: StaffingRequest,
    servers: Counts,
    threshold: Threshold,
    method: str,
    iterations: int,
    progress: Progress,
    options: Mapping[str, Any] | None = None,
) -> Plan:
    """Any planner's servers, with what the best method for the model says that they deliver.

    Without `options` a simulation takes seed 0, so that a planner that draws nothing repeats.
    """
    evaluator = Evaluator.of_request(request, threshold, registry.AUTO, options or {"seed": 0})
    return evaluator.plan(servers, method, iterations, progress)


def _errors(result: Performance, measure: str, days: Counts) -> Floats:
    """By interval: the standard error of a measure, or of its value for the interval's day."""
    errors: Floats = np.nan_to_num(
        getattr(result.stderr, measure, 0 * weights_of(result)), posinf=0
    )
    if not days.size or result.stderr is None:
        return errors
    # Were a day's intervals to move as one, its error would be their mean. The horizon's own error
    # shows how far they do, taking the days as independent.
    weights = weights_of(result) + 1e-300
    as_one = np.add.reduceat(errors * weights, days[:-1]) / np.add.reduceat(weights, days[:-1])
    shares = np.add.reduceat(weights, days[:-1]) / weights.sum()
    expected = math.hypot(*(as_one * shares).tolist())
    overall = getattr(result.stderr.overall, measure)
    scale = overall / expected if expected > 0 and math.isfinite(overall) else 1.0
    return np.repeat(as_one * scale, np.diff(days))
