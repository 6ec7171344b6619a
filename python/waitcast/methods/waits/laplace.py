"""The wait at constant staffing, by inverting its Laplace transform (Liu and Zhang, Remark 2)."""

from typing import Any

import numpy as np

from ..._core import laplace
from ...model.arrivals import Arrivals
from ...model.errors import InputError
from ...model.scenario import Scenario
from ...model.waits import Wait
from .. import core
from ..exact.waits import distribution


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    _check_nobody_displaced(scenario, arrivals)
    return Wait(_LaplaceLaw(scenario, arrivals), arrivals, scenario.queue.patience, "laplace")


class _LaplaceLaw:
    def __init__(self, scenario: Scenario, arrivals: Arrivals) -> None:
        self._inputs = scenario, arrivals
        schedule = core.schedule(scenario)
        if arrivals.ahead is None:
            present = distribution(scenario, arrivals.at)
            waits = laplace.Waits.unobserved(schedule, arrivals.at, present)
        else:
            ahead = arrivals.ahead + arrivals.displaced
            waits = laplace.Waits.observed(schedule, arrivals.at, ahead)
        self.survival, self.quantile, self.moments = waits.survival, waits.quantile, waits.moments

    def __reduce__(self) -> tuple[Any, ...]:
        return _LaplaceLaw, self._inputs


def _check_nobody_displaced(scenario: Scenario, arrivals: Arrivals) -> None:
    """Displaced customers who leave at a rate of their own break the transform's product form."""
    queue, servers = scenario.queue, scenario.servers
    if not queue._counts_displaced:
        return
    if arrivals.ahead is not None:
        displaced = arrivals.displaced.any()
    elif scenario.start == "periodic":
        displaced = np.ptp(servers) > 0
    else:
        falls = queue.edges[1:-1][np.diff(servers) < 0]
        displaced = (arrivals.at >= falls.min(initial=np.inf) - 1e-9 * queue.lengths.min()).any()
    if displaced:
        raise InputError(
            'method="laplace" cannot treat displaced customers under shift_end="handoff", or with '
            'a preempted_patience of their own, and this wait may find some. Use method="exact".'
        )
