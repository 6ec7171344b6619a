"""Algorithm 1 of Konrad and Liu, "Achieving Stable Service-Level Targets in Time-Varying Queueing
Systems: A Simulation-Based Offline Learning Staffing Algorithm"."""

from dataclasses import replace
from typing import Literal, TypeAlias, get_args

import numpy as np

from ...model import checks
from ...model.checks import at_least_one, frozen
from ...model.request import StaffingRequest
from ...model.results import Plan
from ...model.sampled import Sampling
from ...model.scenario import Scenario
from ...model.threshold import Threshold
from .. import Progress
from ..evaluator import judged_plan
from ..progress import open_stages
from ..simulation.experiment import Budget, Experiment
from . import fixed_point
from .grid import TimeCells

Distributions: TypeAlias = Literal["sampled", "exact"]

_BUDGET = Budget(steps=5e7, most_replications=5000)


def staff(
    request: StaffingRequest,
    threshold: Threshold,
    progress: Progress,
    *,
    replications: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    distributions: Distributions = "sampled",
    step: float | None = None,
    tolerance: int = 1,
    max_iterations: int = 30,
) -> Plan:
    checks.choice("distributions", distributions, get_args(Distributions))
    tolerance = checks.one("tolerance", checks.counts("tolerance", tolerance))
    most = at_least_one("max_iterations", max_iterations, fixed_point.MOST_ITERATIONS)
    improve = fixed_point.Step(request, TimeCells.checked(request.queue, step), pooled=False)
    history = [fixed_point.ample(request)]

    # One seed serves every iteration, so plans differ only by what the servers change.
    sampling: Sampling | None = None
    if distributions == "sampled":
        steps = Experiment(Scenario(request.queue, history[0], request.start)).steps
        sampling = _BUDGET.sampling(steps, replications, seed, threads)

    stages = open_stages(progress)
    converged, oscillation = False, 0
    while len(history) <= most and not (converged or oscillation):
        history.append(improve(history[-1], sampling, next(stages)))
        converged = fixed_point.change(history) <= tolerance
        oscillation = 0 if converged else fixed_point.cycle(history)

    servers = np.max(history[-(oscillation or 1) :], axis=0)
    plan = judged_plan(request, servers, threshold, "solsa", len(history) - 1, next(stages))
    return replace(
        plan,
        converged=converged,
        oscillation=oscillation,
        history=frozen(np.array(history)),
        replications=sampling and sampling.replications,
        seed=sampling and sampling.seed,
    )
