"""Staffing over any evaluator: for the models that the exact planner does not treat, and for the
plans of its own that need smoothing or a larger last crew."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...model.errors import InputError
from ...model.notes import Note, Setting, assumption, warning
from ...model.request import StaffingRequest
from ...model.results import Plan
from ...model.threshold import Threshold
from .. import registry
from ..evaluator import Evaluator, judged_plan
from ..progress import Progress
from . import guesses, smoothness
from .driver import Search

_SMOOTH = assumption(
    "smooth",
    "Staffing rises and falls only as the load does. A plan with fewer {#servers} may exist, but "
    "would lean on overtime or on the next crew. For that one, give {@smooth=False}.",
)
_ZIGZAG = warning(
    "zigzag",
    "Staffing swings far more than demand, because a brief dip does little harm where waits or "
    "service outlast an interval. Leave out {@smooth=False}, or let it change less often, with "
    "{@every}.",
)


def staff(
    request: StaffingRequest,
    evaluator: Evaluator,
    progress: Progress,
    time_limit: float | None = None,
) -> Plan:
    """The plan of a method that can evaluate, and has no planner of its own."""
    search = Search(request, evaluator, progress, time_limit)
    guess, is_smooth = guesses.first_guess(request, _exact_plan)
    if is_smooth:
        plan = search.run(guess, smoothness.profile(request, guess))
    else:
        plan = search.run(guess)
        if request.smooth or (request.smooth is None and smoothness.is_needed(request, plan)):
            plan = _smoothed(request, search, plan)
    return _explained(request, plan)


def finish(
    request: StaffingRequest,
    plan: Plan,
    threshold: Threshold,
    options: Mapping[str, Any],
    progress: Progress,
) -> Plan:
    """A planner's plan, made to meet `clear_within` and `smooth`. Most need nothing.

    The plans of other rules than the exact one are what those rules give, unless `smooth` is True.
    """
    if plan.method != "exact":
        if request.smooth and not plan.smooth:
            return _smoothed_by_its_rule(request, plan, threshold, options, progress)
        return _explained(request, plan) if plan.smooth else plan

    def search() -> Search:
        return Search(request, Evaluator.of_request(request, threshold, "exact"), progress)

    # A deferred plan meets its targets, with little overtime.
    asks_more = request.clear_within or request.smooth is not None
    if plan._is_deferred and not asks_more and not smoothness.swings(request, plan):
        return plan
    if request.clear_within and plan.performance._tally.clearing_time[-1] > request.clear_within:
        if request.smooth is not False and smoothness.swings(request, plan):
            return _explained(request, _smoothed(request, search(), plan))
        plan = search().run(plan.servers[request.blocks][None])
    if request.smooth or (request.smooth is None and smoothness.is_needed(request, plan)):
        plan = _smoothed(request, search(), plan)
    elif request.smooth is None and plan.feasible:
        return plan
    return _explained(request, plan)


def _exact_plan(request: StaffingRequest) -> Plan:
    threshold = request.threshold(None)
    plan = registry.load("exact.staff")(request, threshold, None)
    return finish(request, plan, threshold, {}, None)


def _smoothed(request: StaffingRequest, search: Search, plan: Plan) -> Plan:
    return search.run(None, smoothness.profile(request, smoothness.worked(request, plan)))


def _smoothed_by_its_rule(
    request: StaffingRequest,
    plan: Plan,
    threshold: Threshold,
    options: Mapping[str, Any],
    progress: Progress,
) -> Plan:
    if plan.method not in registry.names("evaluate"):
        raise InputError.of(
            "cannot-smooth",
            "{method} follows a rule of its own. Leave out {@smooth=True}, or the method.",
            method=Setting("method", plan.method),
        )
    # The steady-state rules ignore forecast error, as their users do.
    known = request.with_model(request.queue.replace(forecast_error=0.0, forecast_days=()))
    known = replace(known, clear_within=None)
    evaluator = Evaluator.of_request(known, threshold, plan.method, options)
    found = _smoothed(known, Search(known, evaluator, progress), plan)
    judged = judged_plan(request, found.servers, threshold, plan.method, found.iterations, None)
    return _explained(request, replace(judged, smooth=True))


def _explained(request: StaffingRequest, plan: Plan) -> Plan:
    notes: list[Note] = []
    if plan.smooth:
        notes.append(_SMOOTH)
    elif request.smooth is False and smoothness.swings(request, plan):
        notes.append(_ZIGZAG)
    clearing_time = plan.performance._tally.clearing_time[-1]
    if request.clear_within and clearing_time > request.clear_within:
        notes.append(
            warning(
                "not-cleared",
                "The last crew takes {time:time} to start everyone still waiting at the end, "
                "and may take {limit:time}. Raise {@max_servers} or {@clear_within}.",
                time=float(clearing_time),
                limit=request.clear_within,
            )
        )
    return plan.with_notes(*notes)
