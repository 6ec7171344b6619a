"""Judging a plan by simulation."""

from dataclasses import replace

import numpy as np

from ...model.checks import Counts, frozen
from ...model.request import StaffingRequest
from ...model.results import Performance, Plan
from ...model.sampled import Sampling
from ...model.scenario import Scenario
from ...model.targets import Target
from ...model.threshold import Threshold
from .. import Progress, core, volumes
from .experiment import EVALUATION, Experiment


def simulated_plan(
    request: StaffingRequest,
    servers: Counts,
    threshold: Threshold,
    method: str,
    iterations: int,
    progress: Progress,
    how: Sampling | None,
) -> Plan:
    queue = request.queue
    scenario = Scenario(queue, frozen(servers), request.start)
    experiment = Experiment(scenario)
    how = how or EVALUATION.sampling(experiment.steps, None, 0, None)
    trial = Trial(scenario, how)
    performance = trial.figures(threshold, progress=progress)
    met = np.empty((len(request.targets), queue.intervals), bool)
    for row, target in zip(met, request.targets, strict=True):
        result = trial.for_target(target, threshold)
        # By the customers who came, as in the result's `overall`.
        seen = np.where(queue.arrivals > 0, result._weights, 0) / queue.lengths
        row[:] = core.verdicts(target, queue.replace(arrival_rate=seen), np.array(result._tally).T)
    if queue.forecast_error:
        performance = replace(performance, bad_day=trial.figures(threshold, volumes.BAD_DAY))
    return Plan(scenario.servers, performance, request.targets, frozen(met), method, iterations)


class Trial:
    """One plan, simulated once for each way in which its targets count."""

    def __init__(self, scenario: Scenario, how: Sampling) -> None:
        self._scenario = scenario
        self._how = how
        self._results: dict[tuple[Threshold, float | None, bool], Performance] = {}

    def for_target(
        self, target: Target, otherwise: Threshold, progress: Progress = None
    ) -> Performance:
        chance = target.chance if self._scenario.queue.forecast_error else None
        return self.figures(
            target._threshold or otherwise, chance, target.over == "start", progress
        )

    def figures(
        self,
        threshold: Threshold,
        chance: float | None = None,
        at_starts: bool = False,
        progress: Progress = None,
    ) -> Performance:
        """With a `chance`, for a day whose volume is at that quantile."""
        key = threshold, chance, at_starts
        if key not in self._results:
            day = self._scenario
            if chance is not None:
                day = volumes.at_volume(day, volumes.quantile(day.queue, chance))
            self._results[key] = Experiment(day).performance(
                threshold, self._how, progress, at_starts=at_starts
            )
        return self._results[key]
