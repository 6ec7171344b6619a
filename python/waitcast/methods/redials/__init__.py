"""Evaluating and staffing a queue whose lost callers try again.

These are public as names of `waitcast.networks`.
"""

from numpy.typing import ArrayLike

from ... import api
from ...fluid.limits import check_markovian
from ...fluid.orbit import Redialling
from ...model import checks
from ...model.errors import InputError
from ...model.queue import Queue
from ...model.request import StaffingRequest
from ...model.sampled import Sampling
from ...model.scenario import Scenario, Start
from ...model.targets import Target
from ...model.threshold import Definition, Threshold
from ..progress import Progress, check_progress
from . import service
from .results import RedialPerformance, RedialPlan
from .search import Search

__all__ = ["RedialPerformance", "RedialPlan", "evaluate_redials", "staff_redials"]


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

    The queue's own `shift_end` holds. Arguments not listed are as in `waitcast.evaluate`.

    Args:
        queue: The model. Its arrivals are the first calls alone.
        retry_probability: The chance of trying again, after each failed call.
        retry_time: The mean time until the next try.
        method: "redials", which is approximate, or "simulation".
        replications: For the simulation, as are `seed` and `threads`. None: 1,000.
    """
    scenario = Scenario.checked(queue, servers, start, leaving)
    check_markovian(queue, "The model of redials")
    redialling = Redialling.checked(retry_probability, retry_time)
    threshold = Threshold.checked(within, definition, short)
    checks.choice("method", method, (service.METHOD, "simulation"))
    check_progress(progress)
    if method == "simulation":
        sampling = Sampling.checked(1000 if replications is None else replications, seed, threads)
        result = service.simulate(scenario, redialling, threshold, sampling, progress)
    elif (replications, seed, threads) != (None, None, None):
        raise InputError('replications, seed and threads are for method="simulation".')
    else:
        result = service.Estimate(scenario, redialling, threshold).performance()
    api.conclude(result, progress)
    return result


def staff_redials(
    queue: Queue,
    *targets: Target,
    retry_probability: float,
    retry_time: float,
    within: float | None = None,
    every: ArrayLike | None = None,
    min_servers: ArrayLike = 0,
    max_servers: ArrayLike | None = None,
    start: Start = "empty",
    progress: Progress = None,
) -> RedialPlan:
    """The servers needed when callers redial, approximately.

    Targets count first calls and redials together, as a phone system does, in every interval that
    has first calls. The arguments are as in `waitcast.staff` and `evaluate_redials`.
    """
    request = StaffingRequest.checked(queue, targets, start, every, min_servers, max_servers)
    check_markovian(queue, "The model of redials")
    redialling = Redialling.checked(retry_probability, retry_time)
    if any(target.over not in ("interval", "start") for target in targets):
        raise InputError(
            'With redials, targets hold interval by interval. Leave out over="horizon".'
        )
    check_progress(progress)
    plan = Search(request, redialling, request.threshold(within), progress).plan()
    api.conclude(plan.performance, progress)
    return plan
