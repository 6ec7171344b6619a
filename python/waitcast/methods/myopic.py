"""Konrad and Liu's myopic predictor, which looks no further than the moment of arrival."""

from .. import _core
from ..model.arrivals import Arrivals
from ..model.scenario import Scenario
from ..model.waits import Wait
from .core_law import CoreLaw

_CAVEAT = "It takes the servers and their speed at the time of arrival to last for ever."


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    law = CoreLaw(_core.matrix.Waits, scenario, arrivals, True)
    return Wait(law, arrivals, scenario.queue.patience, "myopic", True, (_CAVEAT,))
