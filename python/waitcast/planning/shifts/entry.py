"""`plan_shifts`: it checks its arguments, and takes a model or a forecast."""

import math
from collections.abc import Iterable, Mapping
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
from ..entry import taking_settings
from ..settings import SHIFTS, fields_of
from ..study import Study
from .demand import Demand, DemandRun
from .options import BEST, check_options, objective_of
from .roster import Roster, roster_of
from .rostering import Rostering
from .solution import solve

_FIELDS = fields_of("shifts")
_SOURCES = {"shifts", "shift_list", "shift_length"}
_OF_SOURCES = {name for name, field in _FIELDS.items() if _SOURCES & {name, *field.needs}}
"""The settings that say what the shifts are, for which the argument `shifts` stands."""
_FOR_ANY_DEMAND = {
    name: field
    for name, field in _FIELDS.items()
    if field.section == SHIFTS or name in ("budget", "shrinkage", "absent", "method")
    if name not in _OF_SOURCES
}


@taking_settings(_FOR_ANY_DEMAND.values())
def plan_shifts(
    demand: Queue | System | Forecast | Mapping[str, Forecast],
    shifts: float | Shift | Iterable[Shift],
    *targets: Target,
    budget: float | None = None,
    best: str | None = None,
    day: float | None = None,
    every: float | None = None,
    min_servers: Servers | None = None,
    max_servers: Servers | None = None,
    clear_within: float | None = None,
    start: Start | str = "auto",
    time_limit: float | None = None,
    progress: Progress = None,
    **model: Any,
) -> Roster:
    """How many people should work each shift: to meet the targets at least cost, or in a budget.

    For a `Queue` or a `System`, times are numbers in its own unit. For a `Forecast` they are
    seconds, or text as in `staff_forecast`. `unsocial_hours` may be a pair of times of day.
    `same_days` is a set of weekdays, as "Mon-Fri" or [0, 1], or a list of such sets. `shrinkage`
    is a fraction, and so is `absent` if it is below 1.

    Args:
        demand: A `Queue`; a `System`, each of whose groups gets shifts; a `Forecast`; or by name
            the forecasts of queues that share agents, as in `staff_forecast`.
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
        min_servers: The fewest serving, wherever shifts allow, as in `staff`. None: 0, or 1 for a
            `Forecast` with one group.
        max_servers: The most serving at once.
        clear_within: The last crew must on average have started everyone so long after the end.
            None: no limit, or 15 minutes for a `Forecast`.
        start: As in `evaluate`, or "auto": periodic for a `Forecast` of whole days without a
            closing, else empty. In a periodic run, shifts wrap round the end.
        time_limit: After so many seconds, stop improving and give the best roster so far.
        progress: Called now and then with the share of the work done.
        model: The method's options, such as `seed`. For a `Forecast`, also any setting of
            `staff_forecast` for targets, callers, groups and what-ifs, such as `patience`.
    """
    check_progress(progress)
    fewest = either_bound("min", min_servers, None, model.pop("min_agents", None))
    most = either_bound("max", max_servers, None, model.pop("max_agents", None))
    settings = model | {"budget": budget, "every": every}
    settings["time_limit"] = math.inf if time_limit is None else time_limit
    if isinstance(demand, Forecast | Mapping):
        if day is not None:
            raise InputError.of("setting-unused", "A Forecast has its own days. Leave out {@day}.")
        settings |= {"targets": targets or None, "start": start, "clear_within": clear_within}
        study = _study(shifts, best, settings | {"min_agents": fewest, "max_agents": most})
        roster = Rostering(study, demand).roster(progress)
    elif isinstance(demand, Queue | System):
        shared = {name: settings.pop(name, None) for name in [*_FOR_ANY_DEMAND, *_OF_SOURCES]}
        _check_units(shared)
        study = _study(shifts, best, shared)
        first: Any = "empty" if isinstance(start, str) and start == "auto" else start
        request = StaffingRequest.checked(
            demand, targets, first, None, fewest, most, clear_within=clear_within
        )
        check_options(study)
        solved = solve(_demand(request, study, day, settings), study, progress)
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


def _study(shifts: object, best: str | None, settings: dict[str, Any]) -> Study:
    if rivals := [name for name in sorted(_OF_SOURCES) if settings.get(name) is not None]:
        raise InputError.of(
            "setting-unused",
            "Leave out {setting}, and describe the shifts with waitcast.Shift or read_shifts.",
            setting=Setting(rivals[0]),
        )
    names = {measure: name for name, measure in BEST.items()}
    if best is not None:
        checks.choice("best", best, names)
    own = {"shift_list": _checked_shifts(shifts), "best": best and names[best]}
    study = Study.from_keywords("shifts", **settings | own)
    if study.same_days and all(len(days) == 1 for days in study.same_days):
        return study.replace(same_days=[sum(study.same_days, ())])  # A plain list is one set.
    return study


def _checked_shifts(given: object) -> tuple[Shift, ...]:
    """From one shift, several, or just a length."""
    if isinstance(given, Shift):
        return (given,)
    if not isinstance(given, Iterable):
        return (Shift(None, checks.one("shifts", checks.positive("shifts", given))),)
    shifts = () if isinstance(given, str) else tuple(given)
    if not shifts or not all(isinstance(shift, Shift) for shift in shifts):
        raise InputError.of(
            "not-shifts",
            "shifts must be a length, a waitcast.Shift or a list of them, as from read_shifts.",
        )
    return shifts


def _check_units(settings: Mapping[str, Any]) -> None:
    """A study reads a time in text as seconds, and a model's unit may be any."""
    for name, value in settings.items():
        is_time = _FIELDS[name].kind.metavar in ("TIME", "HOURS", "FROM-TO")
        if is_time and isinstance(value, str) and name != "time_limit":
            raise InputError.of(
                "not-numbers",
                "With a Queue or a System, {setting} must be numbers in its unit, not {given}.",
                setting=Setting(name),
                given=repr(value),
            )


def _demand(
    request: StaffingRequest, study: Study, day: float | None, method_options: dict[str, Any]
) -> Demand:
    if of_queue := method_options.keys() & vars(request.queue).keys():
        raise InputError.of(
            "part-of-queue",
            "With a Queue, {setting} is part of the queue. Leave it out here.",
            setting=Setting(min(of_queue)),
        )
    registry.check_options("evaluate", study.method, method_options)
    if "seed" in registry.options_of("evaluate", study.method):
        method_options = method_options | {"seed": checked_seed(method_options.get("seed"))}
    is_timed = any(hasattr(target, "within") for target in request.targets)
    if objective_of(study) in ("service_level", "tail_probability") and not is_timed:
        raise InputError.of(
            "no-threshold",
            "A service level needs a threshold. Give a ServiceLevel target, or another {@best}.",
        )
    if day is not None:
        day = checks.one("day", checks.positive("day", day))
    weekday = None if day is None else lambda number: number % 7
    runs = (DemandRun(request, method_options),)
    return Demand(runs, request.threshold(None), study.method, day, weekday, study.every)
