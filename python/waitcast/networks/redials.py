"""Redials by keyword. Each function is `waitcast`'s own, on a queue with `Redials`."""

from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from .. import api
from ..methods.progress import Progress, check_progress
from ..model import checks
from ..model.queue import Queue, Redials
from ..model.request import StaffingRequest
from ..model.results import Performance, Plan
from ..model.scenario import Scenario, Start, check_queue
from ..model.targets import Target
from ..model.threshold import Definition, Threshold


class RedialPerformance(Performance):
    """A `Performance` with redials: `queue` and `arrivals` include them."""


class RedialPlan(Plan):
    """A `Plan` that meets its targets for first calls and redials together."""


def evaluate_redials(
    queue: Queue,
    servers: ArrayLike,
    *,
    within: float,
    retry_probability: float,
    retry_time: float,
    start: Start = "empty",
    leaving: ArrayLike | None = None,
    definition: Definition = "offered",
    short: float | None = None,
    method: str = "redials",
    progress: Progress = None,
    replications: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> RedialPerformance:
    """The service that these servers give when callers who hang up, or are blocked, try again.

    Arguments not listed are as in `waitcast.evaluate`.

    Args:
        queue: The model. Its arrivals are the first calls alone.
        retry_probability: The chance of trying again, after each failed call.
        retry_time: The mean time until the next try.
        method: "redials", which is approximate; "simulation"; or "auto".
        replications: For the simulation, as are `seed` and `threads`. None: 1,000.
    """
    model = _with_redials(queue, retry_probability, retry_time)
    scenario = Scenario.checked(model, servers, start, leaving)
    threshold = Threshold.checked(within, definition, short)
    checks.choice("method", method, ("redials", "simulation", "auto"))
    check_progress(progress)
    given = {"replications": replications, "seed": seed, "threads": threads}
    options: dict[str, Any] = {} if method == "redials" else {"replications": 1000}
    options |= {name: value for name, value in given.items() if value is not None}
    result = api.evaluate_scenario(scenario, threshold, method, options, progress)
    api.conclude(result, progress)
    return RedialPerformance(**vars(result))


def staff_redials(
    queue: Queue,
    *targets: Target,
    retry_probability: float,
    retry_time: float,
    within: float | None = None,
    every: ArrayLike | None = None,
    min_servers: ArrayLike = 0,
    max_servers: ArrayLike | None = None,
    smooth: bool | None = None,
    start: Start = "empty",
    progress: Progress = None,
) -> RedialPlan:
    """The servers needed when callers redial.

    Targets count first calls and redials together, as a phone system does, in every interval that
    has first calls. The arguments are as in `waitcast.staff` and `evaluate_redials`.
    """
    model = _with_redials(queue, retry_probability, retry_time)
    request = StaffingRequest.checked(
        model, targets, start, every, min_servers, max_servers, smooth
    )
    check_progress(progress)
    plan = api.staff_request(request, request.threshold(within), progress=progress)
    api.conclude(plan.performance, progress)
    return replace(
        RedialPlan(**vars(plan)), performance=RedialPerformance(**vars(plan.performance))
    )


def _with_redials(queue: Queue, probability: float, time: float) -> Queue:
    check_queue(queue)
    return queue.replace(redials=Redials(probability, time))
