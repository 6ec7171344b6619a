"""One plan, simulated for each of its targets."""

from ...model.results import Performance
from ...model.sampled import Sampling
from ...model.scenario import Scenario
from ...model.targets import Target
from ...model.threshold import Threshold
from .. import Progress, volumes
from .experiment import Experiment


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
