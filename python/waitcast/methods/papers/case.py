"""Liu and Zhang's estimators that condition on the queue length, and the fluid model."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._core import case
from ...model import sampled
from ...model.errors import InputError
from ...model.results import Performance
from ...model.sampled import Sampling
from ...model.scenario import Scenario
from ...model.threshold import Threshold
from ...model.wait_function import WaitFunction, WaitKind
from .. import Progress, core

_GAUSSIAN_CAVEAT = (
    "G-CASE takes the number in system as Gaussian. Its standard errors cover sampling error only, "
    "not the bias of that approximation."
)
_FLUID_CAVEAT = "The fluid model leaves out chance: nobody waits unless the servers are overloaded."


def evaluate_q(
    scenario: Scenario,
    threshold: Threshold,
    progress: Progress,
    *,
    replications: int = 1000,
    seed: int | None = None,
    threads: int | None = None,
    function: Callable[[Any], Any] | None = None,
    function_of: WaitKind = "potential",
) -> Performance:
    own = WaitFunction.checked(function, function_of)
    sampling = Sampling.checked(replications, seed, threads)
    estimates = case.q_case(
        core.schedule(scenario), core.threshold(threshold), own, sampling, progress
    )
    return sampled.performance(
        estimates, scenario, threshold, "q-case", sampling, has_function=bool(own), has_spread=False
    )


def evaluate_g(
    scenario: Scenario,
    threshold: Threshold,
    progress: Progress,
    *,
    replications: int = 1000,
    seed: int | None = None,
    threads: int | None = None,
    antithetic: bool = True,
    function: Callable[[Any], Any] | None = None,
    function_of: WaitKind = "potential",
) -> Performance:
    own = WaitFunction.checked(function, function_of)
    sampling = Sampling.checked(replications, seed, threads)
    if not isinstance(antithetic, bool | np.bool_):
        raise InputError(f"antithetic is {antithetic!r}. Give True or False.")
    _check_has_fluid_limit(scenario, "g-case")
    estimates = case.g_case(
        core.schedule(scenario),
        core.threshold(threshold),
        own,
        sampling,
        bool(antithetic),
        progress,
    )
    return sampled.performance(
        estimates,
        scenario,
        threshold,
        "g-case",
        sampling,
        has_function=bool(own),
        has_spread=False,
        approximate=True,
        caveats=(_GAUSSIAN_CAVEAT,),
    )


def evaluate_fluid(
    scenario: Scenario,
    threshold: Threshold,
    progress: Progress,
    *,
    function: Callable[[Any], Any] | None = None,
    function_of: WaitKind = "potential",
) -> Performance:
    own = WaitFunction.checked(function, function_of)
    _check_has_fluid_limit(scenario, "fluid")
    table, means = case.fluid(core.schedule(scenario), core.threshold(threshold), own, progress)
    return Performance._from_tally(
        core.tally(table),
        scenario.queue,
        scenario.servers,
        threshold,
        "fluid",
        approximate=True,
        function_mean=means if own else None,
        caveats=(_FLUID_CAVEAT,),
    )


def _check_has_fluid_limit(scenario: Scenario, method: str) -> None:
    """The paper's equations 13 and 22 have no capacity, and pre-empt when staffing falls."""
    queue, servers = scenario.queue, scenario.servers
    others = 'method="q-case" or "exact"'
    if queue.capacity is not None:
        raise InputError(f'method="{method}" cannot treat a capacity. Use {others}.')
    if not queue._counts_displaced and queue.shift_end == "preempt":
        return
    ends = np.roll(servers, 1) > servers
    if scenario.leaving is not None and queue.shift_end == "finish":
        ends = scenario.leaving > 0
    ends[0] &= scenario.start == "periodic"
    if ends.any():
        raise InputError(
            f'method="{method}" treats the end of a shift only as shift_end="preempt" with no '
            f"preempted_patience, and servers leave at time {queue.edges[ends.argmax()]:g}. "
            f"Use that rule, or {others}."
        )
