"""The ways in: each checks its arguments and picks the method."""

import warnings
from typing import Any

from numpy.typing import ArrayLike

from . import methods
from .methods import Progress
from .methods.exact import waits as exact_waits
from .methods.progress import check_progress
from .model.arrivals import Arrivals, checked_times
from .model.checks import Floats
from .model.errors import OvertimeWarning
from .model.queue import Queue
from .model.request import StaffingRequest
from .model.results import Performance, Plan
from .model.scenario import Scenario, Start
from .model.targets import Target
from .model.threshold import Definition, Threshold
from .model.waits import Wait

_NOTABLE_OVERTIME = 0.02


def evaluate(
    queue: Queue,
    servers: ArrayLike,
    *,
    within: float,
    start: Start = "empty",
    leaving: ArrayLike | None = None,
    definition: Definition = "offered",
    short: float | None = None,
    method: str = "exact",
    progress: Progress = None,
    **options: Any,
) -> Performance:
    """The service that these servers give, interval by interval.

    Args:
        queue: The model.
        servers: The number on duty: one number, or one for each interval.
        within: The threshold of `service_level` and `tail_probability`.
        start: "empty", "steady" (the first interval's steady state), "periodic" (the horizon
            repeats for ever), or the number of customers in the system.
        leaving: From a roster: how many servers end their shift as each interval starts.
            None: only as many as staffing falls by, and idle ones first.
        definition: How the service level counts those who hang up: "offered", "exclude-short",
            "credit-short" or "answered".
        short: Under "exclude-short", hanging up within this time does not count. None: `within`.
        method: "exact"; the steady-state "erlang-c" or "erlang-a"; "simulation", which takes any
            distribution; or Liu and Zhang's "q-case", "g-case" or "fluid".
        progress: Called now and then with the share of the work done.
        options: The method's own. Those that sample take `replications`, `seed` and `threads`.
            "simulation" also takes `arrival_times` to replay and `records=True`, and "g-case"
            `antithetic`. All but the steady-state methods take a `function` of the wait, to give
            its mean, with `function_of="potential"` or `"actual"`.
    """
    run = methods.find(methods.EVALUATE, method, options)
    scenario = Scenario.checked(queue, servers, start, leaving)
    methods.check_treats(method, queue)
    threshold = Threshold.checked(within, definition, short)
    check_progress(progress)
    result: Performance = run(scenario, threshold, progress, **options)
    conclude(result, progress)
    return result


def staff(
    queue: Queue,
    *targets: Target,
    within: float | None = None,
    every: ArrayLike | None = None,
    min_servers: ArrayLike = 0,
    max_servers: ArrayLike | None = None,
    start: Start = "empty",
    method: str = "exact",
    progress: Progress = None,
    **options: Any,
) -> Plan:
    """The servers needed to meet every target.

    In a feasible plan from the exact method, no interval can lose a server without some interval
    missing a target. Whichever method made the plan, its `performance` is what it really delivers.

    Args:
        queue: The model.
        targets: One or more of `ServiceLevel`, `TailProbability`, `Asa`, `MeanWait`,
            `Abandonment` and `Occupancy`. Each holds in every interval, unless its `over` says
            otherwise.
        within: The threshold to report by. None: that of the first target with one, else 0.
        every: Staffing changes only this often, counted from the first edge; or only at these
            times. None: in every interval.
        min_servers: The fewest servers: one number, or one for each interval.
        max_servers: The most servers, likewise. Intervals that then miss are in `plan.missed`.
        start: As in `evaluate`.
        method: "exact"; the steady-state "erlang-c" or "erlang-a"; or the papers' "solsa", "isa",
            "mol" or "ttga". Of these, "isa" staffs for any distribution.
        progress: Called now and then with the share of the work done.
        options: The method's own. "solsa" and "isa" take `replications`, `seed`, `threads` and
            `max_iterations`. "solsa" also takes `distributions="sampled"` or `"exact"`, `step` and
            `tolerance`, and "isa" `refine`.
    """
    run = methods.find(methods.STAFF, method, options)
    request = StaffingRequest.checked(queue, targets, start, every, min_servers, max_servers)
    # The steady-state plans ignore forecast error, as their users do; their judge does not.
    methods.check_treats(method, queue, reads_arrivals=not method.startswith("erlang"))
    check_progress(progress)
    plan: Plan = run(request, request.threshold(within), progress, **options)
    conclude(plan.performance, progress)
    return plan


def wait(
    queue: Queue,
    servers: ArrayLike,
    *,
    at: ArrayLike,
    ahead: ArrayLike | None = None,
    displaced: ArrayLike = 0,
    start: Start = "empty",
    leaving: ArrayLike | None = None,
    method: str = "exact",
    **options: Any,
) -> Wait:
    """The wait of a customer who arrives at a given time, through all later staffing changes.

    `at`, `ahead` and `displaced` broadcast, for many customers at once.

    Args:
        queue: The model.
        servers: As in `evaluate`.
        at: The time of arrival.
        ahead: Every server is busy, and this many never-served customers wait in front.
            None: average over the queue's distribution at that time.
        displaced: Under "handoff" or "preempt", how many customers hold or await a server
            beyond those on duty.
        start: As in `evaluate`.
        leaving: As in `evaluate`.
        method: "exact"; "matrix", "poisson-sums" or "laplace", which reach the same figures by
            other routes; the approximate "myopic" or "diffusion"; or "simulation".
        options: The method's own. "simulation" takes `replications`, `seed` and `threads`;
            "poisson-sums" `bound="lower"` or `"upper"`, and `lookahead`; and "diffusion"
            `closure="fluid"` or `"gaussian"`.
    """
    run = methods.find(methods.WAIT, method, options)
    scenario = Scenario.checked(queue, servers, start, leaving)
    methods.check_treats(method, queue, reads_arrivals=ahead is None)
    result: Wait = run(scenario, Arrivals.checked(scenario, at, ahead, displaced), **options)
    return result


def distribution(
    queue: Queue,
    servers: ArrayLike,
    times: ArrayLike,
    *,
    start: Start = "empty",
    leaving: ArrayLike | None = None,
) -> Floats:
    """The chance of each number of customers in the system, at each time.

    The last axis is the number, from 0 to the largest that matters; the others are those of
    `times`. The remaining arguments are as in `evaluate`.
    """
    scenario = Scenario.checked(queue, servers, start, leaving)
    methods.check_treats("exact", queue)
    moments = checked_times("times", times, scenario)
    table = exact_waits.distribution(scenario, moments.ravel())
    return table.reshape(*moments.shape, table.shape[-1])


def conclude(result: Performance, progress: Progress) -> None:
    """The last step of a public function that evaluates or staffs."""
    if progress is not None:
        progress(1.0)
    overtime, paid = result.overall.overtime, result.overall.server_time
    if paid > 0 and overtime > _NOTABLE_OVERTIME * paid:
        warnings.warn(
            f"Overtime adds {overtime / paid:.0%} to the server time, because service is long "
            "beside the time between staffing changes. Count overall.overtime as a cost, change "
            "staffing less often, or check shift_end.",
            OvertimeWarning,
            stacklevel=3,
        )
