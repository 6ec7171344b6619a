"""The exact mean of a user's function of the wait."""

from .._core import case
from ..model.checks import Floats
from ..model.scenario import Scenario
from ..model.wait_function import WaitFunction
from . import Progress, core


def exact_means(scenario: Scenario, function: WaitFunction, progress: Progress = None) -> Floats:
    """By interval, over those admitted (0 with none). It raises where it does not converge."""
    return case.exact_means(core.schedule(scenario), function, progress)
