"""`plan_shifts`: it checks its arguments, and takes a model or a forecast."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...api import either_bound
from ...methods import registry
from ...methods.progress import Progress, check_progress
from ...model import checks
from ...model.errors import InputError
from ...model.forecast import Forecast
from ...model.notes import Setting
from ...model.queue import Queue
from ...model.request import StaffingRequest
from ...model.sampled import checked_seed
from ...model.scenario import Servers, Start
from ...model.shift import Shift
from ...model.system import System
from ...model.targets import Target
from ..shrinkage import Shrinkage
from ..study import Study
from .demand import Demand, DemandRun
from .options import BEST, ShiftOptions, checked_shifts
from .roster import Roster, roster_of
from .rostering import Rostering
from .solution import solve


def plan_shifts(
    demand: Queue | System | Forecast | Mapping[str, Forecast],
    shifts: float | Shift | Iterable[Shift],
    *targets: Target,
    budget: float | None = None,
    best: str | None = None,
    day: float | None = None,
    every: float | None = None,
    unsocial_hours: tuple[float, float] | str | None = None,
    max_starts: int | None = None,
    same_days: str | Sequence[str | Sequence[int | str]] = (),
    stagger: float | None = None,
    min_servers: Servers | None = None,
    max_servers: Servers | None = None,
    shrinkage: float | None = None,
    shrinkage_includes_breaks: bool = False,
    absent: float = 0,
    overtime_premium: float = 1.0,
    clear_within: float | None = None,
    start: Start | str = "auto",
    method: str = "auto",
    time_limit: float | None = None,
    progress: Progress = None,
    **model: Any,
) -> Roster:
    """How many people should work each shift: to meet the targets at least cost, or in a budget.

    Args:
        demand: A `Queue`; a `System`, each of whose groups gets shifts; a `Forecast`, whose times
            are seconds; or by name the forecasts of queues that share agents, as in
            `staff_forecast`.
        shifts: The shifts allowed, or just a length, for shifts that may start at any time.
        targets: As in `staff`. For a `Forecast` they are as in `staff_forecast`.
        budget: Serve as well as can be within this much paid time, overtime included. The targets
            are then only reported.
        best: What a budget should make best over all arrivals: "service_level" (the default),
            "abandon_probability", "asa", "mean_wait" or "tail_probability".
        day: For a model: the length of a day, after which the shifts repeat. Time 0 begins a
            Monday. None: each shift starts once, on the model's own clock.
        every: How often a shift without a start may start. None: with each interval; for a
            `Forecast`, at most each half-hour.
        unsocial_hours: Two times of day, between which such a shift neither starts nor ends.
        max_starts: The most different times of day at which shifts may start.
        same_days: Weekdays that all get the same shifts, as "Mon-Fri" or [0, 1]; or a list of
            such sets.
        stagger: The solver may move each break that has a time by up to this much, either way.
        min_servers: The fewest serving, wherever shifts allow, as in `staff`. None: 0, or 1 for a
            `Forecast` with one group.
        max_servers: The most serving at once.
        shrinkage: The share of those on duty who are not serving, breaks apart.
        shrinkage_includes_breaks: Whether that share counts the shifts' breaks already.
        absent: So many of those on duty stay away or, below 1, this share.
        overtime_premium: The cost of overtime, as a multiple of the shifts' mean cost for as long.
        clear_within: The last crew must on average have started everyone so long after the end.
            None: no limit, or 15 minutes for a `Forecast`.
        start: As in `evaluate`, or "auto": periodic for a `Forecast` of whole days without a
            closing, else empty. In a periodic run, shifts wrap round the end.
        method: The one that judges rosters, as in `evaluate`.
        time_limit: After so many seconds, stop improving and give the best roster so far.
        progress: Called now and then with the share of the work done.
        model: The method's options, such as `seed`. For a `Forecast`, also any setting of
            `staff_forecast` for targets, callers, groups and what-ifs, such as `patience`.
    """
    check_progress(progress)
    min_servers = either_bound("min", min_servers, None, model.pop("min_agents", None))
    max_servers = either_bound("max", max_servers, None, model.pop("max_agents", None))
    if best is not None:
        checks.choice("best", best, BEST.values())
    study = Study("shifts", same_days=same_days or None, unsocial_hours=unsocial_hours)
    if all(len(days) == 1 for days in study.same_days):  # A plain list of days is one set.
        study = study.replace(same_days=[sum(study.same_days, ())] if study.same_days else None)
    shared: dict[str, Any] = {
        "budget": budget,
        "every": every,
        "max_starts": max_starts,
        "stagger": stagger,
        "shrinkage_includes_breaks": shrinkage_includes_breaks,
        "overtime_premium": overtime_premium,
    }
    if isinstance(demand, Forecast | Mapping):
        if day is not None:
            raise InputError.of("setting-unused", "A Forecast has its own days. Leave out {@day}.")
        study = study.replace(
            shift_list=checked_shifts(shifts),
            targets=targets or None,
            best={measure: name for name, measure in BEST.items()}.get(best or ""),
            shrinkage=shrinkage,
            absent=absent,
            clear_within=clear_within,
            start=start,
            method=method,
            time_limit=math.inf if time_limit is None else time_limit,
            **shared | {"min_agents": min_servers, "max_agents": max_servers} | model,
        )
        roster = Rostering(study, demand).roster(progress)
    elif isinstance(demand, Queue | System):
        options = ShiftOptions(
            checked_shifts(shifts),
            best=best,
            shrinkage=Shrinkage.checked(shrinkage, absent),
            time_limit=time_limit,
            same_days=study.same_days,
            unsocial_hours=study.unsocial_hours,
            **shared,
        )
        first: Any = "empty" if isinstance(start, str) and start == "auto" else start
        fewest = 0 if min_servers is None else min_servers
        request = StaffingRequest.checked(
            demand, targets, first, None, fewest, max_servers, clear_within=clear_within
        )
        solved = solve(_demand(request, options, day, method, model), options, progress)
        roster = roster_of(solved, lambda each: each.plans[0])
    else:
        raise InputError.of(
            "not-a-model",
            "demand must be a Queue, a System or a Forecast, not a {kind}.",
            kind=type(demand).__name__,
        )
    if progress is not None:
        progress(1.0)
    return roster


def _demand(
    request: StaffingRequest,
    options: ShiftOptions,
    day: float | None,
    method: str,
    method_options: dict[str, Any],
) -> Demand:
    if of_queue := method_options.keys() & vars(request.queue).keys():
        raise InputError.of(
            "part-of-queue",
            "With a Queue, {setting} is part of the queue. Leave it out here.",
            setting=Setting(min(of_queue)),
        )
    registry.check_options("evaluate", method, method_options)
    if "seed" in registry.options_of("evaluate", method):
        method_options = method_options | {"seed": checked_seed(method_options.get("seed"))}
    is_timed = any(hasattr(target, "within") for target in request.targets)
    if options.objective in ("service_level", "tail_probability") and not is_timed:
        raise InputError.of(
            "no-threshold",
            "A service level needs a threshold. Give a ServiceLevel target, or another {@best}.",
        )
    if day is not None:
        day = checks.one("day", checks.positive("day", day))
    weekday = None if day is None else lambda number: number % 7
    runs = (DemandRun(request, method_options),)
    return Demand(runs, request.threshold(None), method, day, weekday, options.every)
