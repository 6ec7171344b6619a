"""The exact method's view of one moment: a customer's wait, and the number in system."""

from ... import _core
from ...model.arrivals import Arrivals
from ...model.checks import Counts, Floats
from ...model.scenario import Scenario
from ...model.waits import Wait, WaitLaw
from .. import core, volumes


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    # The volume does not matter to a customer whose place in line is known.
    law = core.Law(_core_waits, scenario, arrivals, scenario if arrivals.ahead is None else None)
    return Wait(law, arrivals, scenario.queue.patience, "exact")


def distribution(scenario: Scenario, times: Floats) -> Floats:
    error = volumes.forecast_error(scenario.queue, scenario.start)
    return _core.exact.distribution(core.schedule(scenario), times, error)


def _core_waits(
    schedule: _core.Schedule,
    at: Floats,
    ahead: Counts | None,
    displaced: Counts,
    uncertain: Scenario | volumes.Rule | None,
) -> WaitLaw:
    error = volumes.KNOWN
    if isinstance(uncertain, Scenario):
        error = volumes.forecast_error(uncertain.queue, uncertain.start)
    elif uncertain is not None:
        error = _core.exact.ForecastError([0], [uncertain.error], False, [], True, 0, False)
    return _core.exact.Waits(schedule, at, ahead, displaced, error)
