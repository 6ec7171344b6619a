"""The ways in: each checks its arguments, and has the registry pick the method."""

import warnings
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from .methods import registry, search
from .methods.evaluator import Evaluator
from .methods.features import features_of
from .methods.progress import Progress, check_progress
from .methods.registry import AUTO
from .model.arrivals import Arrivals, checked_times
from .model.checks import Floats
from .model.errors import InputError, OvertimeWarning
from .model.notes import warning
from .model.queue import Queue
from .model.request import StaffingRequest
from .model.results import NOTABLE_OVERTIME, Performance, Plan, is_deferred
from .model.scenario import Scenario, Servers, Start
from .model.system import System
from .model.targets import Target
from .model.threshold import Definition, Threshold, Within
from .model.waits import Wait

_SAMPLED_CHANCES = warning(
    "sampled-distribution",
    "No exact method treats this model, so these chances are shares of simulated runs. Give "
    "{@method=simulation} to accept that, with replications and seed as you wish.",
)


def evaluate(
    queue: Queue | System,
    servers: Servers,
    *,
    within: Within,
    start: Start = "empty",
    leaving: Servers | None = None,
    definition: Definition = "offered",
    short: float | None = None,
    method: str = "auto",
    progress: Progress = None,
    **options: Any,
) -> Performance:
    """The service that these servers give, interval by interval.

    Args:
        queue: The model.
        servers: The number on duty: one number, or one for each interval. For a `System`, a
            dictionary with these for each group.
        within: The threshold of `service_level` and `tail_probability`: one, or one by queue.
        start: "empty", "steady" (the first interval's steady state), "periodic" (the horizon
            repeats for ever), or the number of customers there: for a `System`, by queue.
        leaving: From a roster: how many servers end their shift as each interval starts.
            None: only as many as staffing falls by, and idle ones first.
        definition: How the service level counts those who hang up: "offered", "exclude-short",
            "credit-short" or "answered".
        short: Under "exclude-short", hanging up within this time does not count. None: `within`.
        method: "auto" takes the first that treats the model: "exact"; a deterministic
            approximation, such as "redials"; or "simulation". `result.method` says which ran.
            Others are the steady-state "erlang-c" and "erlang-a", and Liu and Zhang's "q-case",
            "g-case" and "fluid".
        progress: Called now and then with the share of the work done.
        options: The method's own. Those that sample take `replications`, `seed` and `threads`,
            which "auto" always accepts. "simulation" also takes `arrival_times` to replay and
            `records=True`, and "g-case" `antithetic`. All but the steady-state methods take a
            `function` of the wait, to give its mean, with `function_of="potential"` or `"actual"`.
            With patience that is not exponential, "exact" takes the `accuracy` of its shares.
    """
    scenario = Scenario.checked(queue, servers, start, leaving)
    threshold = Threshold.for_model(queue, within, definition, short)
    check_progress(progress)
    result = evaluate_scenario(scenario, threshold, method, options, progress)
    conclude(result, progress)
    return result


def staff(
    queue: Queue | System,
    *targets: Target,
    within: Within | None = None,
    every: ArrayLike | None = None,
    min_servers: Servers = 0,
    max_servers: Servers | None = None,
    min_agents: Servers | None = None,
    max_agents: Servers | None = None,
    smooth: bool | None = None,
    clear_within: float | None = None,
    time_limit: float | None = None,
    start: Start = "empty",
    method: str = "auto",
    progress: Progress = None,
    **options: Any,
) -> Plan:
    """The servers needed to meet every target.

    In a feasible, exact plan that is not smooth, no interval can lose a server without a target
    being missed. A sampled plan is confirmed on fresh random numbers. Whichever method made
    the plan, its `performance` is what it really delivers.

    Args:
        queue: The model.
        targets: One or more of `ServiceLevel`, `TailProbability`, `Asa`, `MeanWait`,
            `Abandonment` and `Occupancy`. Each holds in every interval, unless its `over` says
            otherwise.
        within: The threshold to report by. None: that of the first target with one, else 0.
        every: Staffing changes only this often, counted from the first edge; or only at these
            times. None: in every interval.
        min_servers: The fewest servers: one number, or one for each interval. For a `System` it
            holds for each group, or is given by group.
        max_servers: The most servers, likewise. Intervals that then miss are in `plan.missed`.
        min_agents: Another name for `min_servers`.
        max_agents: Another name for `max_servers`.
        smooth: Whether staffing rises and falls only as the load does. None: where the minimal
            plan would lean on overtime, or dip without cause.
        clear_within: The last crew must, on average, have started everyone within this time of the
            last edge.
        time_limit: In seconds. Where a plan is searched for by repeated evaluation, as for a
            `System`, the best one that holds is returned after about this long.
        start: As in `evaluate`.
        method: "auto" or any other method of `evaluate`; or the papers' "solsa", "isa", "mol" or
            "ttga".
        progress: Called now and then with the share of the work done.
        options: The method's own. "solsa" and "isa" take `replications`, `seed`, `threads` and
            `max_iterations`. "solsa" also takes `distributions="sampled"` or `"exact"`, `step` and
            `tolerance`, and "isa" `refine`.
    """
    fewest = either_bound("min", min_servers, 0, min_agents)
    most = either_bound("max", max_servers, None, max_agents)
    request = StaffingRequest.checked(
        queue, targets, start, every, fewest, most, smooth, clear_within, time_limit
    )
    check_progress(progress)
    plan = staff_request(request, request.threshold(within), method, options, progress)
    if not is_deferred(plan):
        conclude(plan.performance, progress)
    return plan


def wait(
    queue: Queue | System,
    servers: Servers,
    *,
    at: ArrayLike,
    of: str | None = None,
    ahead: ArrayLike | None = None,
    displaced: ArrayLike = 0,
    start: Start = "empty",
    leaving: Servers | None = None,
    method: str = "auto",
    **options: Any,
) -> Wait:
    """The wait of a customer who arrives at a given time, through all later staffing changes.

    `at`, `ahead` and `displaced` broadcast, for many customers at once.

    Args:
        queue: The model.
        servers: As in `evaluate`.
        at: The time of arrival.
        of: In a `System`: the customer's queue.
        ahead: Every server is busy, and this many never-served customers would be served first.
            None: average over the queue's distribution at that time.
        displaced: Under "handoff" or "preempt", how many customers hold or await a server
            beyond those on duty.
        start: As in `evaluate`.
        leaving: As in `evaluate`.
        method: "auto", which takes "exact" if it can and else "simulation"; "matrix",
            "poisson-sums" or "laplace", which reach the exact figures by other routes; or the
            approximate "myopic" or "diffusion".
        options: The method's own. "simulation" takes `replications`, `seed` and `threads`;
            "poisson-sums" `bound="lower"` or `"upper"`, and `lookahead`; and "diffusion"
            `closure="fluid"` or `"gaussian"`.
    """
    scenario = Scenario.checked(queue, servers, start, leaving)
    arrivals = Arrivals.checked(scenario, at, ahead, displaced, of)
    chosen = _chosen("wait", method, scenario, options, observed=ahead is not None)
    result: Wait = chosen.run(scenario, arrivals, **chosen.taken(options))
    return result


def distribution(
    queue: Queue | System,
    servers: Servers,
    times: ArrayLike,
    *,
    start: Start = "empty",
    leaving: Servers | None = None,
    method: str = "auto",
    **options: Any,
) -> Floats:
    """The chance of each number of customers in the system, at each time.

    The last axis is the number, from 0 to the largest that matters; the others are those of
    `times`. The remaining arguments are as in `evaluate`. Where "exact" cannot treat the model,
    the chances are sampled, and a warning says so.
    """
    scenario = Scenario.checked(queue, servers, start, leaving)
    moments = checked_times("times", times, scenario)
    chosen = _chosen("distribution", method, scenario, options)
    table: Floats = chosen.run(scenario, moments.ravel(), **chosen.taken(options))
    if chosen.is_sampled and method == AUTO:
        warnings.warn(str(_SAMPLED_CHANCES), stacklevel=2)
    return table.reshape(*moments.shape, table.shape[-1])


def evaluate_scenario(
    scenario: Scenario,
    threshold: Threshold,
    method: str = AUTO,
    options: Mapping[str, Any] | None = None,
    progress: Progress = None,
) -> Performance:
    """`evaluate`, for arguments that have been checked. It gives no Python warning."""
    chosen = _chosen("evaluate", method, scenario, options or {})
    result: Performance = chosen.run(scenario, threshold, progress, **chosen.taken(options or {}))
    return result


def staff_request(
    request: StaffingRequest,
    threshold: Threshold,
    method: str = AUTO,
    options: Mapping[str, Any] | None = None,
    progress: Progress = None,
) -> Plan:
    """`staff`, likewise."""
    options = options or {}
    chosen = registry.choose("staff", method, features_of(request.model, request.start), options)
    if chosen.job == "evaluate":
        evaluator = Evaluator.of_request(request, threshold, method, options)
        return search.staff(request, evaluator, progress)
    return search.by_planner(chosen, request, threshold, options, progress)


def conclude(result: Performance, progress: Progress) -> None:
    """The last step of a public function that evaluates or staffs."""
    if progress is not None:
        progress(1.0)
    overtime, paid = result.overall.overtime, result.overall.server_time
    if paid > 0 and overtime > NOTABLE_OVERTIME * paid:
        note = warning(
            "overtime",
            "Overtime adds {share:.0%} to the server time, because service is long beside the time "
            "between staffing changes. Count overall.overtime as a cost, change staffing less "
            "often, or check {@shift_end}.",
            share=overtime / paid,
        )
        warnings.warn(str(note), OvertimeWarning, stacklevel=3)


def _chosen(
    job: registry.Job,
    method: str,
    scenario: Scenario,
    options: Mapping[str, Any],
    observed: bool = False,
) -> registry.Method:
    leaving = scenario.leaving is not None
    features = features_of(scenario.model, scenario.start, leaving=leaving, observed=observed)
    return registry.choose(job, method, features, options)


def either_bound(end: str, servers: Any, default: int | None, agents: Any) -> Any:
    """A bound that may be given under either of its names."""
    if agents is None:
        return servers
    if type(servers) is not type(default) or servers != default:
        raise InputError.of(
            "bound-twice",
            "{end}_servers and {end}_agents are the same bound. Give only one.",
            end=end,
        )
    return agents
