"""The virtual delay of Massey's fluid and diffusion limits, as a wait."""

import warnings
from typing import get_args

import numpy as np

from ...fluid.delay import DelayLaw
from ...fluid.equations import Closure
from ...fluid.limits import PRE_EMPTS, check_no_capacity, check_one_patience
from ...fluid.lingering import LingeringWarning
from ...fluid.models import many_server
from ...fluid.solution import Solution
from ...model import checks
from ...model.arrivals import Arrivals
from ...model.checks import Floats
from ...model.scenario import Scenario
from ...model.waits import Wait
from ..exact.waits import distribution

_SUBJECT = 'method="diffusion"'


def wait(scenario: Scenario, arrivals: Arrivals, *, closure: Closure = "fluid") -> Wait:
    checks.choice("closure", closure, get_args(Closure))
    queue, caveats = scenario.queue, [PRE_EMPTS] * (scenario.queue.shift_end != "preempt")
    check_one_patience(queue, _SUBJECT)
    mean = variance = np.zeros(arrivals.at.size)
    if arrivals.ahead is not None:
        on_duty = scenario.servers[np.searchsorted(queue.edges[1:-1], arrivals.at, side="right")]
        mean = (on_duty + arrivals.displaced + arrivals.ahead).astype(float)
    elif arrivals.at.size:
        check_no_capacity(queue, f"Without ahead, {_SUBJECT}")
        solution = _solve(scenario, arrivals.at, closure)
        mean, variance = solution.mean[:, 0], solution.variance[:, 0]
        for caveat in solution.caveats:
            warnings.warn(caveat, LingeringWarning, stacklevel=3)
            caveats.append(caveat)
    law = DelayLaw(scenario, arrivals.at, mean, variance, closure)
    return Wait(law, arrivals, queue.patience, "diffusion", True, tuple(caveats))


def _solve(scenario: Scenario, times: Floats, closure: Closure) -> Solution:
    queue = scenario.queue
    mean, variance = float(scenario.start if isinstance(scenario.start, int) else 0), 0.0
    if scenario.start in ("steady", "periodic"):
        regime = Scenario(queue.replace(shift_end="preempt"), scenario.servers, scenario.start)
        chances = distribution(regime, queue.edges[:1])[0]
        counts = np.arange(chances.size)
        mean = max(float(chances @ counts), 0)
        variance = float(chances @ (counts - mean) ** 2)
    system = many_server(queue, scenario.servers, start=mean)._system
    return Solution(system._replace(start_variance=variance), times, closure)
