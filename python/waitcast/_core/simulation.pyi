from collections.abc import Callable

from ..methods import Progress
from ..model.checks import Counts, Floats
from ..model.sampled import Estimates, Sampling
from . import Schedule, StaffingRequest, Target, Threshold

class Law:
    def __init__(
        self, kind: str, cv: float, times: Floats, shares: Floats, balking: float, /
    ) -> None: ...
    @property
    def given_mean(self) -> float: ...
    def survival(self, times: Floats, /) -> Floats: ...

class Setup:
    def __init__(
        self,
        schedule: Schedule,
        service: Law,
        patience: Law,
        preempted_patience: Law,
        forecast_error: float,
        replayed: Floats | None,
        most_volume: float | None,
        /,
    ) -> None: ...
    @property
    def warm_up(self) -> float: ...
    @property
    def steps(self) -> float: ...

class Populations:
    def __init__(self, groups: int, /) -> None: ...
    def sample(
        self, setup: Setup, times: Floats, groups: Counts, how: Sampling, progress: Progress, /
    ) -> None: ...
    def add(self, table: Floats, groups: Counts, /) -> None: ...
    def servers_needed(
        self, request: StaffingRequest, target: Target, intervals: Counts, /
    ) -> Counts: ...

def evaluate(
    setup: Setup,
    threshold: Threshold,
    probes: Counts,
    weights: Floats,
    at_starts: bool,
    recording: bool,
    function: Callable[[Floats], Floats] | None,
    of_actual_wait: bool,
    how: Sampling,
    progress: Progress,
    /,
) -> tuple[Estimates, Floats]: ...
def waits(
    setup: Setup, times: Floats, ahead: Counts | None, displaced: Counts, how: Sampling, /
) -> tuple[Floats, Floats]: ...
def draw_only(customers: int, /) -> float: ...
