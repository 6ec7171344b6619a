"""The virtual delay of Massey's fluid and diffusion limits, as a wait."""

import warnings
from typing import get_args

import numpy as np

from ...fluid.delay import DelayLaw
from ...fluid.equations import Closure
from ...fluid.limits import PRE_EMPTS, check_no_capacity
from ...fluid.models import many_server
from ...fluid.network import dynamics_of
from ...fluid.solution import LingeringWarning, NetworkSolution
from ...model import checks
from ...model.arrivals import Arrivals
from ...model.checks import Floats
from ...model.notes import phrase
from ...model.scenario import Scenario
from ...model.waits import Wait
from ..exact.waits import distribution


def wait(scenario: Scenario, arrivals: Arrivals, *, closure: Closure = "fluid") -> Wait:
    checks.choice("closure", closure, get_args(Closure))
    queue = scenario.queue
    notes = [] if queue.shift_end == "preempt" else [PRE_EMPTS]
    mean = variance = np.zeros(arrivals.at.size)
    if arrivals.ahead is not None:
        on_duty = scenario.servers[np.searchsorted(queue.edges[1:-1], arrivals.at, side="right")]
        mean = (on_duty + arrivals.displaced + arrivals.ahead).astype(float)
    elif arrivals.at.size:
        check_no_capacity(queue, phrase("Without {@ahead}, {@method=diffusion}"))
        solution = _solve(scenario, arrivals.at, closure)
        mean, variance = solution.mean[:, 0], solution.variance[:, 0]
        for note in solution.notes:
            warnings.warn(str(note), LingeringWarning, stacklevel=3)
            notes.append(note)
    law = DelayLaw(scenario, arrivals.at, mean, variance, closure)
    return Wait(law, arrivals, queue.patience, "diffusion", True, tuple(notes))


def _solve(scenario: Scenario, times: Floats, closure: Closure) -> NetworkSolution:
    queue = scenario.queue
    mean, variance = float(scenario.start if isinstance(scenario.start, int) else 0), 0.0
    if scenario.start in ("steady", "periodic"):
        regime = Scenario(queue.replace(shift_end="preempt"), scenario.servers, scenario.start)
        chances = distribution(regime, queue.edges[:1])[0]
        counts = np.arange(chances.size)
        mean = max(float(chances @ counts), 0)
        variance = float(chances @ (counts - mean) ** 2)
    dynamics = dynamics_of(many_server(queue, scenario.servers, start=mean))
    return NetworkSolution(dynamics._replace(start_variance=variance), times, closure)
