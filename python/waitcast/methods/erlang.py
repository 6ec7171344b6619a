"""The steady-state baselines, which treat each interval as if it lasted for ever."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from ..model import checks
from ..model.assembly import performance_of
from ..model.checks import Counts, Floats
from ..model.notes import assumption
from ..model.queue import Queue, is_exponential
from ..model.request import StaffingRequest
from ..model.results import Performance, Plan, deferred_plan
from ..model.scenario import Scenario
from ..model.tally import Tally
from ..model.threshold import Threshold
from . import Progress, core
from .deferral import may_defer
from .evaluator import judged_plan

_MOST_SERVERS = 10**12
_MEANS_ONLY = assumption(
    "means-only", "The Erlang formulas read only the means, and take the times as exponential."
)


def erlang_b(servers: ArrayLike, load: ArrayLike) -> Any:
    """The steady-state chance of being blocked, with no room to wait and `load` in Erlangs.

    The arguments broadcast, and two numbers give a float.
    """
    return _formula(_core.erlang.blocking, servers, load)


def erlang_c(servers: ArrayLike, load: ArrayLike) -> Any:
    """The steady-state chance of having to wait, when nobody hangs up; 1 in overload.

    The arguments broadcast, and two numbers give a float.
    """
    return _formula(_core.erlang.delay, servers, load)


def evaluate_a(scenario: Scenario, threshold: Threshold, progress: Progress) -> Performance:
    return _evaluate(scenario, scenario.queue, threshold, "erlang-a", progress)


def evaluate_c(scenario: Scenario, threshold: Threshold, progress: Progress) -> Performance:
    return _evaluate(scenario, _patient(scenario.queue), threshold, "erlang-c", progress)


def staff_a(request: StaffingRequest, threshold: Threshold, progress: Progress) -> Plan:
    return _plan(request, steady_servers(request), threshold, "erlang-a", progress)


def staff_c(request: StaffingRequest, threshold: Threshold, progress: Progress) -> Plan:
    servers = _core.erlang.staff(core.request(request, patient=True))
    return _plan(request, servers, threshold, "erlang-c", progress)


def steady_servers(request: StaffingRequest) -> Counts:
    """The fewest servers whose steady state meets the targets, in each interval."""
    return _core.erlang.staff(core.request(request))


def _plan(
    request: StaffingRequest, servers: Counts, threshold: Threshold, method: str, progress: Progress
) -> Plan:
    evaluated = partial(judged_plan, request, servers, threshold, method, 1, progress)
    # A plan that may be overloaded is evaluated now, since that may be refused.
    copes = request.queue.patience is not None or (servers < request.most.min()).all()
    if copes and may_defer(request, servers, progress):
        known = {"servers": checks.frozen(servers), "targets": request.targets}
        return deferred_plan(evaluated, None, **known, method=method, iterations=1)
    return evaluated()


def _patient(queue: Queue) -> Queue:
    return queue.replace(patience=None, preempted_patience=None)


def _evaluate(
    scenario: Scenario, treated: Queue, threshold: Threshold, method: str, progress: Progress
) -> Performance:
    schedule = core.schedule(replace(scenario, queue=treated))
    tally = Tally.of(_core.erlang.evaluate(schedule, core.threshold(threshold), progress))
    notes = () if is_exponential(treated) else (_MEANS_ONLY,)
    return performance_of(
        tally,
        scenario.queue,
        scenario.servers,
        threshold,
        method,
        approximate=True,
        notes=notes,
    )


def _formula(formula: Any, servers: ArrayLike, load: ArrayLike) -> Any:
    on_duty = checks.counts("servers", servers, _MOST_SERVERS)
    erlangs = checks.non_negative("load", load)
    shape = checks.common_shape(servers=on_duty, load=erlangs)
    values: Floats = formula(np.full(shape, on_duty).ravel(), np.full(shape, erlangs).ravel())
    return values.reshape(shape) if shape else float(values[0])
