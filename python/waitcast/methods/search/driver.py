"""Poses a request to the search in C++, and feeds it from an `Evaluator`."""

import math
import time
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ... import _core
from ...model import checks
from ...model.checks import Counts, Floats
from ...model.errors import InputError, NoRegimeError
from ...model.queue import Queue, is_exponential
from ...model.request import StaffingRequest, day_bounds
from ...model.results import Plan
from ...model.system import at_deviate, queues_of, skill_table
from ...model.targets import ClearingTime, bound_of
from .. import core, volumes
from ..evaluator import Evaluation, Evaluator
from ..progress import Progress
from ..requirements import Requirement
from . import smoothness, timing

# The work of sampling, in simulated customers.
_ONE_EVALUATION = 1.5e7
_ONE_EVALUATION_OF_GROUPS = 5e6  # A mix of groups gains more from trials than from precision.
_LARGEST_EVALUATION = 1.5e8
_WHOLE_SEARCH = 1.6e8
_USUAL_REPLICATIONS = 700  # at least, unless that is past the largest evaluation
_FEWEST_REPLICATIONS = 20
_MOST_REPLICATIONS = 10_000
_FEWEST_EVALUATIONS = 9  # of full size, whose work a search may take

_NO_LIMIT = 2**60
_MOST_SWEPT_OVERTIME = 0.04
_CORRECTIONS = 2
_USUAL_DEVIATE = 0.3  # Service on average is about that at a volume so far above the median.


def quicker(request: StaffingRequest) -> StaffingRequest | None:
    """A like request without what makes evaluation slow, or None if it has nothing of the kind."""
    model = request.model
    if model.forecast_error:
        chances = [target.chance for target in request.targets]
        model = at_deviate(model, max(volumes.deviate(c) if c else _USUAL_DEVIATE for c in chances))
    if isinstance(model, Queue) and model.shift_end == "handoff" and is_exponential(model):
        # In a period shorter than a service, the pre-empted may take for ever to settle.
        is_brief = request.start == "periodic" and np.ptp(model.edges) < model.service_time.min()
        model = model if is_brief else model.replace(shift_end="preempt")
    return None if model is request.model else request.with_model(model)


class Reading(NamedTuple):
    """As in cpp/search/problem.hpp."""

    slack: Floats
    error: Floats
    own_slack: Floats
    overtime: Floats


class Search:
    """Levels are by group and block; a lone queue has one group."""

    evaluation: Evaluation
    """Of the plan that was last returned."""

    def __init__(
        self,
        request: StaffingRequest,
        evaluator: Evaluator,
        progress: Progress = None,
        deadline: float = math.inf,
    ) -> None:
        self._request, self._progress = request, progress
        self._original = self._evaluator = evaluator
        self._deadline = deadline  # on the monotonic clock
        self._arrivals = np.array([queue.arrivals for queue in queues_of(request.model)])
        self._customers = float(self._arrivals.sum()) + self._arrivals.size
        if request.start in ("steady", "periodic"):
            self._customers *= 2  # for the warm-up
        self.replications: int | None = evaluator.options.get("replications")
        self.history: list[Counts] = []
        """The levels of each evaluation."""
        self._kept: dict[bytes, Evaluation] = {}  # the last, and the last that held
        self._work = 0.0  # in full evaluations
        self.correction: Floats | None = None
        """By requirement and interval: a factor on the share of the allowance that is used."""
        self._share = 1.0
        self._has_confirmed = False

    def run(
        self,
        guess: Counts | None,
        profile: Floats | None = None,
        *,
        most_evaluations: int = _NO_LIMIT,
        confirm: bool = True,
    ) -> Plan:
        """With a `profile` the plan is smooth, and needs no guess.

        Without `confirm`, a sampled plan is only a quick estimate.
        """
        request, evaluator = self._request, self._original
        fewest, most = np.atleast_2d(request.fewest), self._ceilings()
        budget = math.inf
        near = None if profile is None else self._nearly_smooth(guess, profile)
        if near is not None:  # The search then only raises what misses.
            guess, most_evaluations = near, 0
        if evaluator.is_sampled:
            self.replications = self.replications or self._affordable_replications(guess, most)
            budget = max(_WHOLE_SEARCH / self._customers / self.replications, _FEWEST_EVALUATIONS)
        levels, finished = _core.search.staff(
            self,
            np.empty(0, np.int64) if guess is None else guess,
            edges=request.queue.edges,
            blocks=request.blocks,
            periodic=request.start == "periodic",
            memory=timing.memory(request),
            costs=request.costs,
            fewest=fewest,
            most=most,
            requirements=[self._posed(each) for each in evaluator.requirements],
            profile=np.empty(0) if profile is None else profile,
            approximate=evaluator.method.name == "redials",
            sampled=evaluator.is_sampled,
            budget=budget if confirm else 0,
            confirms=confirm,
            seconds=self._deadline - time.monotonic(),
            most_evaluations=most_evaluations,
        )
        evaluation = self._kept.get(levels.tobytes()) or self._evaluator(self._servers(levels))
        self.evaluation = evaluation
        plan = evaluator.as_plan(evaluation, evaluator.method.name, len(self.history) + 1)
        return replace(
            plan,
            converged=finished or near is not None,
            smooth=profile is not None,
            replications=self.replications,
            seed=evaluator.seed,
        )

    def evaluate(self, levels: Counts) -> Reading | None:
        """Called by the search."""
        self.history.append(levels)
        if self._progress is not None:
            self._progress(1 - math.exp(-self._work / 6))
        self._work += self._share if self._evaluator.is_sampled else 0.25
        known = None if self._evaluator.is_sampled else self._kept.get(levels.tobytes())
        try:
            evaluation = known or self._evaluator(self._servers(levels))
        except InputError as error:
            # Too few servers can be too many customers to solve. With the most, the fault is real.
            could_rise = (levels < self._ceilings()).any()
            if could_rise and (isinstance(error, NoRegimeError) or self._kept):
                return None
            raise
        held = [pair for pair in self._kept.items() if pair[1].met.all()]
        self._kept = dict([*held[-1:], (levels.tobytes(), evaluation)])
        own_slack = evaluation.slack.copy()
        for row, requirement in enumerate(self._evaluator.requirements):
            if requirement.target.over == "horizon":
                verdict = core.target(requirement.target, self._request.queue)
                own_slack[row] = verdict.slack(evaluation.tallies[row].table())
        errors = np.zeros_like(own_slack) if evaluation.stderr is None else evaluation.stderr
        slack = evaluation.slack
        if self.correction is not None:
            slack, own_slack = (1 - (1 - each) * self.correction for each in (slack, own_slack))
        return Reading(slack, errors, own_slack, evaluation.performance.overtime)

    def resample(self, share: float) -> None:
        """Called by the search."""
        full = self.replications or 1
        self._share = share
        self._evaluator = self._original.fresh(max(round(share * full), min(full, 8)))

    def resample_to_confirm(self) -> None:
        """Called by the search. The first confirmation has the user's own seed."""
        self.resample(1)
        if not self._has_confirmed:
            self._evaluator.options["seed"] = self._original.seed
        self._has_confirmed = True

    def _nearly_smooth(self, guess: Counts | None, profile: Floats) -> Counts | None:
        """A short cut to the smooth plan, where whole evaluations would be too slow."""
        request, evaluator = self._request, self._original
        has_planner = evaluator.method.target_tallies is not None and request.system is None
        if has_planner and self.correction is None and smoothness.is_sweepable(request, profile):
            from ..exact.staffing import sweep_smoothly  # late, like every method

            bounded = replace(request, most=self._ceilings()[0])
            with suppress(NoRegimeError):  # The profile may be too thin for a steady start.
                levels = sweep_smoothly(bounded, profile[0], self._progress)[None]
                reading = self.evaluate(levels)
                paid = self._servers(levels) @ request.queue.lengths
                # Unlike the search, the sweep does not weigh overtime.
                if reading is None or reading.overtime.sum() <= _MOST_SWEPT_OVERTIME * paid:
                    return levels
        like = None if evaluator.is_sampled else quicker(request)
        return None if like is None else self._through(like, guess, profile)

    def _through(
        self, like: StaffingRequest, guess: Counts | None, profile: Floats | None
    ) -> Counts:
        """Smooths a quicker model, which is corrected at each plan by how the true one differs."""
        request, evaluator = self._request, self._original
        stand_in = Search(
            like, Evaluator.of_request(like, evaluator.threshold, evaluator.method.name)
        )
        for corrections_left in range(_CORRECTIONS, -1, -1):
            result = stand_in.run(guess, profile).performance
            groups = list(result.groups.values()) or [result]
            levels = np.array([group.servers[request.blocks] for group in groups])
            is_corrected = guess is not None and stand_in.correction is not None
            settled = is_corrected and bool((levels == guess).all())
            guess = levels
            if settled or not corrections_left or (true := self.evaluate(levels)) is None:
                break
            # A share that is almost unused says little about the factor near the target.
            ratio = (1.05 - true.slack) / (1.05 - stand_in.evaluation.slack)
            stand_in.correction = ratio.clip(0.2, 5)
        self.history += stand_in.history
        return levels

    def _servers(self, levels: Counts) -> Counts:
        return self._request.by_interval(levels if self._request.system else levels[0])

    def _posed(self, requirement: Requirement) -> _core.search.Requirement:
        request, target = self._request, requirement.target
        arrivals = self._arrivals[list(requirement.queues)].sum(axis=0)
        if isinstance(target, ClearingTime):
            arrivals = (np.arange(arrivals.size) == arrivals.size - 1).astype(np.float64)
        return _core.search.Requirement(
            list(requirement.groups),
            arrivals,
            timing.deciding_blocks(request, requirement),
            day_bounds(request.queue, target),
        )

    def _ceilings(self) -> Counts:
        """The user's limits or, if lower, so many servers that hardly anyone ever waits."""
        request = self._request
        queues = queues_of(request.model)
        ample = []
        for queue, present in zip(queues, timing.backlogs(request), strict=True):
            busy = (
                queue.load.max()
                * (queue.slowdown or (1.0,))[-1]
                * math.exp(4 * queue.forecast_error)
            )
            ample.append(min(busy + present + 8 * math.sqrt(busy) + 8, queue.capacity or math.inf))
        serves = skill_table(request.model)
        occupancy = min(bound_of(t) if t.measure == "occupancy" else 1 for t in request.targets)
        useful = np.ceil(serves @ ample / occupancy).clip(max=checks.MAX_COUNT).astype(np.int64)
        fewest, most = np.atleast_2d(request.fewest, request.most)
        return np.clip(useful[:, None], fewest, most)

    def _affordable_replications(self, guess: Counts | None, most: Counts) -> int:
        work = _ONE_EVALUATION_OF_GROUPS if len(most) > 1 else _ONE_EVALUATION
        wanted = max(work / self._customers, _USUAL_REPLICATIONS)
        wanted = min(wanted, _LARGEST_EVALUATION / self._customers, _MOST_REPLICATIONS)
        if math.isfinite(self._deadline):
            began = time.monotonic()
            self._evaluator = self._original.fresh(_FEWEST_REPLICATIONS)
            self.evaluate(most if guess is None else np.minimum(guess, most))
            each = (time.monotonic() - began) / _FEWEST_REPLICATIONS
            wanted = min(wanted, (self._deadline - began) / each / (_FEWEST_EVALUATIONS + 2))
        return int(float(f"{max(wanted, _FEWEST_REPLICATIONS):.2g}"))
