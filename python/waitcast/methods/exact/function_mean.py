"""The exact mean of a user's function of the wait."""

import numpy as np

from ... import _core
from ...model.checks import Floats
from ...model.scenario import Scenario
from ...model.threshold import Threshold
from ...model.wait_function import WaitFunction
from .. import Progress, core, volumes
from ..volumes import Rule


def function_means(scenario: Scenario, function: WaitFunction) -> Floats:
    if not scenario.queue.forecast_error:
        return exact_means(scenario, function)
    at_once = Threshold.checked(0)

    def totals(factor: float) -> Floats:
        known = volumes.at_volume(scenario, factor)
        (table,) = _core.exact.evaluate(core.schedule(known), core.threshold(at_once), [], None)
        admitted = factor * core.tally(table).admitted
        return np.array([admitted * exact_means(known, function), admitted])

    def differ(coarse: Floats, fine: Floats) -> float:
        return float(np.abs(coarse[0] - fine[0]).max() / (np.abs(fine[0]).max() or 1))

    total, admitted = volumes.average(totals, differ, Rule.first(scenario.queue))[0]
    means: Floats = total / np.where(admitted > 0, admitted, 1)
    return means


def exact_means(scenario: Scenario, function: WaitFunction, progress: Progress = None) -> Floats:
    """By interval, over those admitted (0 with none). It raises where it does not converge."""
    return _core.case.exact_means(core.schedule(scenario), function, progress)
