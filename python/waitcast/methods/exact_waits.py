"""The exact method's view of one moment: a customer's wait, and the number in system."""

from typing import Any

import numpy as np

from .. import _core
from ..model.arrivals import Arrivals
from ..model.checks import Floats
from ..model.scenario import Scenario
from ..model.waits import Wait
from . import core, volumes
from .volumes import Rule

_KNOWN_VOLUME = [_core.Volume(1.0, [1.0])]


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    return Wait(_ExactLaw(scenario, arrivals), arrivals, scenario.queue.patience, "exact")


def distribution(scenario: Scenario, times: Floats) -> Floats:
    if scenario.queue.forecast_error:
        return _mean_distribution(scenario, times)[0]
    return _core.exact.distribution(core.schedule(scenario), times)


class _ExactLaw:
    def __init__(self, scenario: Scenario, arrivals: Arrivals) -> None:
        self._inputs = scenario, arrivals
        mixture = _KNOWN_VOLUME
        if scenario.queue.forecast_error and arrivals.ahead is None:
            rule = _mean_distribution(scenario, arrivals.at)[1]
            pairs = zip(rule.factors.tolist(), rule.weights.tolist(), strict=True)
            mixture = [_core.Volume(factor, [weight]) for factor, weight in pairs]
        waits = _core.exact.Waits(
            core.schedule(scenario), arrivals.at, arrivals.ahead, arrivals.displaced, mixture
        )
        self.survival, self.quantile, self.moments = waits.survival, waits.quantile, waits.moments

    def __reduce__(self) -> tuple[Any, ...]:
        return _ExactLaw, self._inputs


def _mean_distribution(scenario: Scenario, times: Floats) -> tuple[Floats, Rule]:
    volumes.check_regime(scenario.queue, scenario.start)
    return volumes.average(
        lambda factor: distribution(volumes.at_volume(scenario, factor), times),
        lambda one, other: float(np.abs(np.cumsum(one - other, axis=-1)).max(initial=0)),
        Rule.first(scenario.queue),
    )
