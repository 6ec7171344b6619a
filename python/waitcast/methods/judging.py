"""What any method's plan really delivers: exactly where the model allows, else by simulation."""

from typing import TYPE_CHECKING

from ..model.checks import Counts
from ..model.request import StaffingRequest
from ..model.results import Plan
from ..model.threshold import Threshold
from . import Progress, exact

if TYPE_CHECKING:
    from ..model.sampled import Sampling


def judged_plan(
    request: StaffingRequest,
    servers: Counts,
    threshold: Threshold,
    method: str,
    iterations: int,
    progress: Progress,
    how: "Sampling | None" = None,
) -> Plan:
    """Without `how`, a simulation takes seed 0, so that a method that draws nothing repeats."""
    if request.queue._is_exponential:
        return exact.judged_plan(request, servers, threshold, method, iterations, progress)
    from .simulation.trial import simulated_plan  # late, which keeps `import waitcast` quick

    return simulated_plan(request, servers, threshold, method, iterations, progress, how)
