"""The iterative staffing algorithm of Feldman, Mandelbaum, Massey and Whitt, "Staffing of
Time-Varying Queues to Achieve Time-Stable Performance", extended to every target.

Their iteration reads the delay probability off the simulated number in the system. Other measures
follow from that number only for exponential times and constant staffing, so here its plan is a
first guess, which the general search corrects against the simulated measures themselves.
"""

from dataclasses import replace

import numpy as np

from ...model import checks
from ...model.checks import at_least_one, frozen
from ...model.request import StaffingRequest
from ...model.results import Plan
from ...model.scenario import Scenario
from ...model.threshold import Threshold
from .. import Progress
from ..evaluator import Evaluator
from ..progress import open_stages
from ..search import smoothness
from ..search.driver import Search
from ..simulation.experiment import Budget, Experiment
from . import fixed_point
from .grid import TimeCells

_BUDGET = Budget(steps=1e7, most_replications=5000)


def staff(
    request: StaffingRequest,
    threshold: Threshold,
    progress: Progress,
    *,
    replications: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    refine: bool = True,
    max_iterations: int = 60,
) -> Plan:
    checks.flag("refine", refine)
    most = at_least_one("max_iterations", max_iterations, fixed_point.MOST_ITERATIONS)
    improve = fixed_point.Step(request, TimeCells.checked(request.queue, None), pooled=True)
    history = [fixed_point.ample(request)]
    steps = Experiment(Scenario(request.queue, history[0], request.start)).steps
    sampling = _BUDGET.sampling(steps, replications, seed, threads)

    stages = open_stages(progress)
    converged, oscillation, swing = False, 0, np.inf
    while len(history) <= most and not (converged or oscillation):
        history.append(improve(history[-1], sampling, next(stages)))
        before, swing = swing, fixed_point.change(history)
        converged = swing <= 1
        oscillation = 0 if converged else fixed_point.cycle(history)
        if refine and len(history) > 3 and 1.5 * swing > before:
            break  # It is settling slowly, and the search will be quicker.

    servers = np.max(history[-(oscillation or 1) :], axis=0)
    refined = None
    if refine:
        # Of two plans that alternate, the larger is staffed for the smaller's whole backlog.
        guess = (servers if converged else np.min(history[-2:], axis=0))[request.blocks][None]
        converged, oscillation, left = False, 0, most + 1 - len(history)
        if left:
            simulator = Evaluator.of_request(request, threshold, "simulation", sampling._asdict())
            search = Search(request, simulator, next(stages))
            profile = smoothness.profile(request, guess) if request.smooth else None
            refined = search.run(None if request.smooth else guess, profile, most_evaluations=left)
            servers, converged = refined.servers, refined.converged
            tried = [request.by_interval(levels[0]) for levels in search.history[1:-1]]
            history += [*tried[: left - 1], servers]

    iterations = len(history) - 1
    judge = Evaluator.of_request(request, threshold, options=sampling._asdict())
    if refined is not None and judge.is_sampled:
        plan = replace(refined, method="isa", iterations=iterations)
    else:
        plan = judge.plan(servers, "isa", iterations, next(stages))
    return replace(
        plan,
        converged=converged,
        smooth=refined is not None and refined.smooth,
        oscillation=oscillation,
        history=frozen(np.array(history)),
        replications=sampling.replications,
        seed=sampling.seed,
    )
