"""What a system's plan costs beside other ways to organize it, and why it misses if it does."""

from dataclasses import replace

import numpy as np

from ...model import checks
from ...model.checks import Counts
from ...model.notes import Listed, Note, warning
from ...model.request import StaffingRequest
from ...model.results import Comparison, Plan
from ...model.system import Group, System, skill_table
from ...model.wording import counted, quoted
from ..evaluator import Evaluation, Evaluator
from . import guesses, smoothness, timing
from .driver import Search

_BATCHES = 4  # of paired runs, whose spread gives a standard error


def compare(
    request: StaffingRequest, evaluator: Evaluator, plan: Plan, apart: list[guesses.QueueGuess]
) -> Comparison:
    system = request.system
    assert system is not None
    cheapest = np.where(skill_table(system), request.costs[:, None], np.inf).min(axis=0)
    gains, errors = _gains(request, evaluator, plan)
    return Comparison(
        apart=float(cheapest @ [each.worked for each in apart]),
        pooled=plan.cost if len(system.groups) == 1 else _pooled_cost(request, evaluator, plan),
        gain=dict(zip(system.groups, gains, strict=True)),
        gain_stderr=dict(zip(system.groups, errors, strict=True)) if evaluator.is_sampled else None,
        best_group=list(system.groups)[int(np.argmax(gains / request.costs))],
    )


def unmet(request: StaffingRequest, evaluator: Evaluator, evaluation: Evaluation) -> list[Note]:
    """A warning for each target and queue that misses."""
    system = request.system
    assert system is not None
    queues, groups = list(system.queues), list(system.groups)
    servers = np.array([group.servers for group in evaluation.performance.groups.values()])
    at_limit = servers == request.by_interval(request.most)
    notes = []
    for requirement, slack in zip(evaluator.requirements, evaluation.slack, strict=True):
        missed = slack < 0
        if not missed.any() or requirement.index == len(request.targets):  # or it is clear_within
            continue
        limited = [groups[g] for g in requirement.groups if at_limit[g, missed].any()]
        names = [queues[i] for i in requirement.queues]
        if requirement.target.measure == "occupancy":
            names = [groups[g] for g in requirement.groups]
        fix = "More {#servers} did not help. Ease the target, or raise the queue's {@capacity}."
        if limited:
            fix = "Raise {@max_servers} for {limited}, give the skill to another group, or ease it."
        notes.append(
            warning(
                "target-out-of-reach",
                "The target for {names} is missed in {intervals}. " + fix,
                names=Listed([quoted(name) for name in names]),
                intervals=counted(int(missed.sum()), "interval"),
                limited=Listed([quoted(name) for name in limited], "or"),
                target=requirement.index,
            )
        )
    return notes


def _gains(
    request: StaffingRequest, evaluator: Evaluator, plan: Plan
) -> tuple[list[float], list[float]]:
    """By group: the rise in the overall service level from one more server, and its error."""
    servers = np.array([group.servers for group in plan.performance.groups.values()])
    plans = [servers, *(servers + one[:, None] for one in np.eye(len(servers), dtype=np.int64))]
    batches = _BATCHES if evaluator.is_sampled else 1
    # Together they take about the work of one evaluation of the plan.
    replications = max((plan.replications or 0) // (batches * len(plans)), 2)
    plain = Evaluator(
        request.model,
        request.start,
        (),
        evaluator.threshold,
        evaluator.method.name,
        evaluator.options,
    )
    levels = np.array(
        [
            [batch(each).performance.overall.service_level for each in plans]
            for batch in (plain.fresh(replications) for _ in range(batches))
        ]
    )
    gains = levels[:, 1:] - levels[:, :1]
    return gains.mean(axis=0).tolist(), (gains.std(axis=0) / max(batches - 1, 1) ** 0.5).tolist()


def _pooled_cost(request: StaffingRequest, evaluator: Evaluator, plan: Plan) -> float:
    """One group with every skill, which takes the queues with the shortest deadlines first."""
    system = request.system
    assert system is not None
    lags = dict(zip(system.queues, timing.deadlines(request), strict=True))
    skills = [[name for name in lags if lags[name] == lag] for lag in sorted(set(lags.values()))]
    everyone = {"all": Group(skills, cost=request.costs.max())}
    size = (1, request.blocks.size)
    pooled = replace(
        request.with_model(System(system.queues, everyone, system.head_start)),
        targets=tuple(
            replace(t, of=None) if t.measure == "occupancy" else t for t in request.targets
        ),
        fewest=np.zeros(size, np.int64),
        most=np.full(size, checks.MAX_COUNT),
        time_limit=None,
    )
    options = evaluator.options | {"replications": plan.replications}
    judge = Evaluator.of_request(pooled, evaluator.threshold, evaluator.method.name, options)
    guess: Counts = plan.performance.servers[request.blocks][None]
    profile = smoothness.profile(pooled, guess) if plan.smooth else None
    return Search(pooled, judge).run(None if plan.smooth else guess, profile, confirm=False).cost
