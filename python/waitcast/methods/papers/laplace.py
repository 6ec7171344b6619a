"""The wait at constant staffing, by inverting its Laplace transform (Liu and Zhang, Remark 2)."""

from ... import _core
from ...model.arrivals import Arrivals
from ...model.scenario import Scenario
from ...model.waits import Wait
from .. import core


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    law = core.Law(_core.laplace.Waits, scenario, arrivals)
    return Wait(law, arrivals, scenario.queue.patience, "laplace")
