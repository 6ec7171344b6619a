"""Liu and Zhang's estimators that condition on the queue length, and the fluid model."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._core import case
from ...model import checks, sampled
from ...model.assembly import performance_of
from ...model.errors import InputError
from ...model.notes import Note, Setting, assumption
from ...model.queue import counts_displaced
from ...model.results import Performance
from ...model.sampled import Sampling
from ...model.scenario import Scenario
from ...model.tally import Tally
from ...model.threshold import Threshold
from ...model.waits import WaitFunction, WaitKind
from .. import Progress, core

_GAUSSIAN = assumption(
    "gaussian-count",
    "G-CASE takes the number in system as Gaussian. Its standard errors cover sampling error only, "
    "not the bias of that approximation.",
)
_FLUID = assumption(
    "no-chance",
    "The fluid model leaves out chance: nobody waits unless the {#servers} are overloaded.",
)
_NO_WORK_LEFT = assumption(
    "no-work-left",
    "This method leaves out the work after the last edge. {@method=exact} counts it.",
)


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
    of_wait = WaitFunction.checked(function, function_of)
    sampling = Sampling.checked(replications, seed, threads)
    estimates = case.q_case(
        core.schedule(scenario), core.threshold(threshold), of_wait, sampling, progress
    )
    return sampled.performance(
        estimates,
        scenario,
        threshold,
        "q-case",
        sampling,
        has_function=bool(of_wait),
        has_spread=False,
        notes=_notes(scenario),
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
    of_wait = WaitFunction.checked(function, function_of)
    sampling = Sampling.checked(replications, seed, threads)
    checks.flag("antithetic", antithetic)
    _check_has_fluid_limit(scenario, "g-case")
    estimates = case.g_case(
        core.schedule(scenario),
        core.threshold(threshold),
        of_wait,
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
        has_function=bool(of_wait),
        has_spread=False,
        approximate=True,
        notes=_notes(scenario, _GAUSSIAN),
    )


def evaluate_fluid(
    scenario: Scenario,
    threshold: Threshold,
    progress: Progress,
    *,
    function: Callable[[Any], Any] | None = None,
    function_of: WaitKind = "potential",
) -> Performance:
    of_wait = WaitFunction.checked(function, function_of)
    _check_has_fluid_limit(scenario, "fluid")
    table, means = case.fluid(core.schedule(scenario), core.threshold(threshold), of_wait, progress)
    return performance_of(
        Tally.of(table),
        scenario.queue,
        scenario.servers,
        threshold,
        "fluid",
        approximate=True,
        function_mean=means if of_wait else None,
        notes=_notes(scenario, _FLUID),
    )


def _notes(scenario: Scenario, *notes: Note) -> tuple[Note, ...]:
    return notes if scenario.start == "periodic" else (*notes, _NO_WORK_LEFT)


def _check_has_fluid_limit(scenario: Scenario, method: str) -> None:
    """The paper's equations 13 and 22 pre-empt when staffing falls."""
    queue, servers = scenario.queue, scenario.servers
    if not counts_displaced(queue) and queue.shift_end == "preempt":
        return
    ends = np.roll(servers, 1) > servers
    if scenario.leaving is not None and queue.shift_end == "finish":
        ends = scenario.leaving > 0
    ends[0] &= scenario.start == "periodic"
    if ends.any():
        raise InputError.of(
            "method-refuses",
            "{method} treats the end of a shift only as {@shift_end=preempt} with no "
            "{@preempted_patience}, and {#servers} leave at time {time:g}. Use that rule, or "
            "{@method=q-case} or {@method=exact}.",
            method=Setting("method", method),
            time=queue.edges[ends.argmax()],
        )
