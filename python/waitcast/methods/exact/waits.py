"""The exact method's view of one moment: a customer's wait, and the number in system."""

import numpy as np

from ... import _core
from ...model.arrivals import Arrivals
from ...model.checks import Counts, Floats
from ...model.scenario import Scenario
from ...model.waits import Wait, WaitLaw
from .. import core, volumes
from ..volumes import Rule

_KNOWN_VOLUME = [_core.Volume(1.0, [1.0])]


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    rule = None
    if scenario.queue.forecast_error and arrivals.ahead is None:
        rule = _mean_distribution(scenario, arrivals.at)[1]
    law = core.Law(_core_waits, scenario, arrivals, rule)
    return Wait(law, arrivals, scenario.queue.patience, "exact")


def distribution(scenario: Scenario, times: Floats) -> Floats:
    if scenario.queue.forecast_error:
        return _mean_distribution(scenario, times)[0]
    return _core.exact.distribution(core.schedule(scenario), times)


def _core_waits(
    schedule: _core.Schedule, at: Floats, ahead: Counts | None, displaced: Counts, rule: Rule | None
) -> WaitLaw:
    mixture = _KNOWN_VOLUME
    if rule is not None:
        pairs = zip(rule.factors.tolist(), rule.weights.tolist(), strict=True)
        mixture = [_core.Volume(factor, [weight]) for factor, weight in pairs]
    return _core.exact.Waits(schedule, at, ahead, displaced, mixture)


def _mean_distribution(scenario: Scenario, times: Floats) -> tuple[Floats, Rule]:
    volumes.check_regime(scenario.queue, scenario.start)
    return volumes.average(
        lambda factor: distribution(volumes.at_volume(scenario, factor), times),
        lambda one, other: float(np.abs(np.cumsum(one - other, axis=-1)).max(initial=0)),
        Rule.first(scenario.queue),
    )
