from ..methods import Progress
from ..model.checks import Floats
from ..model.sampled import Estimates, Sampling
from ..model.waits import WaitFunction
from . import Schedule, Threshold
from .exact import ForecastError

def exact_means(
    schedule: Schedule, function: WaitFunction, error: ForecastError, progress: Progress, /
) -> list[Floats]: ...
def q_case(
    schedule: Schedule,
    threshold: Threshold,
    function: WaitFunction | None,
    sampling: Sampling,
    progress: Progress,
    /,
) -> Estimates: ...
def g_case(
    schedule: Schedule,
    threshold: Threshold,
    function: WaitFunction | None,
    sampling: Sampling,
    antithetic: bool,
    progress: Progress,
    /,
) -> Estimates: ...
def fluid(
    schedule: Schedule, threshold: Threshold, function: WaitFunction | None, progress: Progress, /
) -> tuple[Floats, Floats]: ...
