"""Konrad and Liu's DETS: the wait as a product of matrix exponentials."""

from .. import _core
from ..model.arrivals import Arrivals
from ..model.scenario import Scenario
from ..model.waits import Wait
from .core_law import CoreLaw


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    law = CoreLaw(_core.matrix.Waits, scenario, arrivals, False)
    return Wait(law, arrivals, scenario.queue.patience, "matrix")
