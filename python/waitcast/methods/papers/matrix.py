"""Konrad and Liu's DETS: the wait as a product of matrix exponentials, and its myopic rival."""

from ... import _core
from ...model.arrivals import Arrivals
from ...model.notes import assumption
from ...model.scenario import Scenario
from ...model.waits import Wait
from .. import core

_MYOPIC = assumption(
    "myopic", "It takes the {#servers} and their speed at the time of arrival to last for ever."
)


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    law = core.Law(_core.matrix.Waits, scenario, arrivals, False)
    return Wait(law, arrivals, scenario.queue.patience, "matrix")


def wait_myopic(scenario: Scenario, arrivals: Arrivals) -> Wait:
    law = core.Law(_core.matrix.Waits, scenario, arrivals, True)
    return Wait(law, arrivals, scenario.queue.patience, "myopic", True, (_MYOPIC,))
