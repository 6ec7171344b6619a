"""`plan_shifts`: it checks its arguments, and takes a queue or a forecast."""

from collections.abc import Iterable
from typing import Any

from ...methods import Progress
from ...methods.progress import check_progress
from ...model.errors import InputError
from ...model.queue import Queue
from ...model.request import StaffingRequest
from ...model.shift import Shift
from ...model.targets import Target
from ...readers import Forecast
from ..shrinkage import Shrinkage
from ..study import Study
from .demand import Demand
from .roster import Roster
from .rostering import Rostering
from .solution import solve
from .terms import Terms, checked_shifts


def plan_shifts(
    demand: Queue | Forecast,
    shifts: float | Shift | Iterable[Shift],
    *targets: Target,
    budget: float | None = None,
    best: str | None = None,
    day: float | None = None,
    every: float | None = None,
    min_servers: int | None = None,
    max_servers: int | None = None,
    shrinkage: float | None = None,
    shrinkage_includes_breaks: bool = False,
    overtime_premium: float = 1.0,
    start: str | int = "auto",
    time_limit: float | None = None,
    progress: Progress = None,
    **model: Any,
) -> Roster:
    """How many people should work each shift: to meet the targets at least cost, or in a budget.

    Args:
        demand: A `Queue`, or a `Forecast`, whose times are seconds.
        shifts: The shifts allowed, or just a length, for shifts that may start at any time.
        targets: As in `staff`. For a `Forecast` they are as in `staff_forecast`.
        budget: Serve as well as can be within this much paid time, overtime included. The targets
            are then only reported.
        best: What a budget should make best over all arrivals: "service_level" (the default),
            "abandon_probability", "asa", "mean_wait" or "tail_probability".
        day: For a `Queue`: the length of a day, after which the shifts repeat. Time 0 begins a
            Monday. None: each shift starts once, on the queue's own clock.
        every: How often a shift without a start may start. None: with each interval; for a
            `Forecast`, at most each half-hour.
        min_servers: The fewest serving, wherever shifts allow. None: 0, or 1 for a `Forecast`.
        max_servers: The most serving at once.
        shrinkage: The share of those on duty who are not serving, breaks apart.
        shrinkage_includes_breaks: Whether that share counts the shifts' breaks already.
        overtime_premium: The cost of overtime, as a multiple of the shifts' mean cost for as long.
        start: As in `evaluate`, or "auto": periodic for a `Forecast` of whole days without a
            closing, else empty. In a periodic run, shifts wrap round the end.
        time_limit: After so many seconds, stop improving and give the best roster so far.
        progress: Called now and then with the share of the work done.
        model: For a `Forecast`: `patience`, `shift_end`, `preempted_patience`, `capacity`,
            `forecast_error`, `volume_change` and `aht_change`, as in `staff_forecast`.
    """
    if not isinstance(demand, Queue | Forecast):
        raise InputError(f"demand must be a Queue or a Forecast, not a {type(demand).__name__}.")
    check_progress(progress)
    terms = Terms(
        checked_shifts(shifts),
        budget,
        best,
        every,
        int(isinstance(demand, Forecast)) if min_servers is None else min_servers,
        max_servers,
        Shrinkage.checked(shrinkage, 0).share,
        shrinkage_includes_breaks,
        overtime_premium,
        time_limit,
    )
    if isinstance(demand, Forecast):
        if day is not None:
            raise InputError("A Forecast has its own days. Leave out day.")
        study = Study(
            "shifts",
            targets=targets or None,
            shrinkage=shrinkage,
            start=start,
            min_agents=terms.min_servers,
            max_agents=terms.max_servers,
            **model,
        )
        roster = Rostering(study, demand, terms=terms).roster(progress)
    elif model:
        raise InputError(f"With a Queue, {min(model)} is part of the queue. Leave it out here.")
    else:
        roster = _for_queue(demand, targets, terms, day, start, progress)
    if progress is not None:
        progress(1.0)
    return roster


def _for_queue(
    queue: Queue,
    targets: tuple[Target, ...],
    terms: Terms,
    day: float | None,
    start: Any,
    progress: Progress,
) -> Roster:
    if not targets:
        raise InputError("plan_shifts needs a target, such as waitcast.ServiceLevel(0.8, 20).")
    start = "empty" if isinstance(start, str) and start == "auto" else start
    request = StaffingRequest.checked(queue, targets, start, None, 0, None)
    terms.check_against(queue, targets)
    timed = any(target._threshold for target in targets)
    if terms.budget and terms.best in (None, "service_level", "tail_probability") and not timed:
        raise InputError(
            "A service level needs a threshold. Give a ServiceLevel target, or another best."
        )
    found = solve(
        Demand.of_queue(request, day, terms.every), terms, request.threshold(None), progress
    )
    return Roster._of(found, lambda solution: solution.plans[0])
