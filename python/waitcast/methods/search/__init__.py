"""Staffing over any evaluator: for the models that the exact planner does not treat, and for the
plans of its own that need smoothing or a larger last crew."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.errors import InputError
from ...model.notes import Note, Setting, assumption, warning
from ...model.request import StaffingRequest, limits_on_servers
from ...model.results import Plan, overrun_of, with_notes
from ...model.threshold import Threshold
from .. import registry
from ..evaluator import Evaluator, judged_plan
from ..features import features_of
from ..progress import Progress, two_stages
from . import comparison, guesses, smoothness
from .driver import Search, quicker

_SEARCHING = 0.8  # of the time limit; the rest is for a system's comparison
_LAST_BLOCKS = 24  # that a larger last crew may relieve

_CONFIRMED = assumption(
    "confirmed",
    "The plan has a margin for sampling error, and was confirmed on random numbers that did not "
    "choose it. More {@replications} make the margin smaller.",
)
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


def staff(request: StaffingRequest, evaluator: Evaluator, progress: Progress) -> Plan:
    """The plan of a method that can evaluate, and has no planner of its own."""
    began, time_limit = time.monotonic(), request.time_limit or math.inf
    search = Search(request, evaluator, progress, began + _SEARCHING * time_limit)
    estimates = guesses.by_queue(request, _exact_plan)
    guess = guesses.first_guess(request, estimates)
    if len(guess) == 1 and all(each.smooth for each in estimates):
        plan = search.run(None if request.system else guess, smoothness.profile(request, guess))
    else:
        plan = search.run(guess)
        if _wants_smoothing(request, plan):
            plan = _smoothed(request, search, plan)
    if request.system is not None:
        plan = with_notes(plan, *comparison.unmet(request, evaluator, search.evaluation))
        if time.monotonic() - began < _SEARCHING * time_limit:
            plan = replace(plan, comparison=comparison.compare(request, evaluator, plan, estimates))
    if evaluator.is_sampled and plan.feasible:
        plan = with_notes(plan, _CONFIRMED)
    return _explained(request, plan)


def by_planner(
    planner: registry.Method,
    request: StaffingRequest,
    threshold: Threshold,
    options: Mapping[str, Any],
    progress: Progress,
) -> Plan:
    """A planner's plan, made to meet `clear_within` and `smooth`. Most need nothing more.

    Other plans than the exact one are what their rules give, unless `smooth` is True.
    """
    planning, finishing = two_stages(progress, 0.5)

    def search() -> Search:
        return Search(request, Evaluator.of_request(request, threshold, "exact"), finishing)

    if planner.name == "exact" and smoothness.is_certain(request):
        profile = smoothness.profile(request, guesses.in_steady_state(request))
        return _explained(request, search().run(None, profile))
    if planner.name == "exact" and smoothness.is_likely(request) and (like := quicker(request)):
        # The minimal plan is slow to find here, and a quicker model's shows its faults too.
        near = _exact_plan(like)
        if near.smooth:
            levels = near.servers[request.blocks][None]
            return _explained(request, search().run(levels, smoothness.profile(request, levels)))
    plan: Plan = planner.run(request, threshold, planning, **planner.taken(options))
    if planner.name != "exact":
        if request.smooth and not plan.smooth:
            plan = _smoothed_by_its_rule(request, plan, threshold, options, finishing)
    elif _wants_smoothing(request, plan):
        plan = _smoothed(request, search(), plan)
    elif _is_uncleared(request, plan):
        plan = _cleared(request, plan, threshold, finishing)
        if _wants_smoothing(request, plan):
            plan = _smoothed(request, search(), plan)
    return _explained(request, plan)


def _is_uncleared(request: StaffingRequest, plan: Plan) -> bool:
    limit = request.clear_within
    return limit is not None and overrun_of(plan).clearing_time > limit


def _cleared(
    request: StaffingRequest, plan: Plan, threshold: Threshold, progress: Progress
) -> Plan:
    """The planner has shown that no block can lose a server. A larger last crew changes that only
    near the end, so the rest are not tried again."""
    levels = plan.servers[request.blocks]
    fewest = request.fewest.copy()
    fewest[:-_LAST_BLOCKS] = levels[:-_LAST_BLOCKS]
    evaluator = Evaluator.of_request(request, threshold, "exact")
    return Search(replace(request, fewest=fewest), evaluator, progress).run(levels[None])


def _wants_smoothing(request: StaffingRequest, plan: Plan) -> bool:
    return smoothness.is_needed(request, plan) if request.smooth is None else request.smooth


def _exact_plan(request: StaffingRequest) -> Plan:
    planner = registry.choose("staff", "exact", features_of(request.model, request.start))
    return by_planner(planner, request, request.threshold(None), {}, None)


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
    smooth = _smoothed(known, Search(known, evaluator, progress), plan)
    judged = judged_plan(request, smooth.servers, threshold, plan.method, smooth.iterations, None)
    return replace(judged, smooth=True)


def _explained(request: StaffingRequest, plan: Plan) -> Plan:
    notes: list[Note] = []
    if plan.smooth:
        notes.append(_SMOOTH)
    elif request.smooth is False and smoothness.swings(request, plan):
        notes.append(_ZIGZAG)
    if _is_uncleared(request, plan):
        groups = plan.performance.groups.values()
        crews = [group.servers for group in groups] or plan.performance.servers
        reached = np.take(crews, request.blocks, axis=-1) == request.most
        reached[..., :-1] = False
        notes.append(
            warning(
                "not-cleared",
                "The last crew takes {time:time} to start everyone still waiting at the end, "
                "and may take {limit:time}. Raise {limits} or {@clear_within}.",
                time=overrun_of(plan).clearing_time,
                limit=request.clear_within,
                limits=limits_on_servers(request, reached),
            )
        )
    return with_notes(plan, *notes) if notes else plan
