from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..methods import Progress
from ..model.checks import Counts, Floats
from ..model.sampled import Sampling
from . import Schedule, StaffingRequest, Target, Threshold

class Law:
    def __init__(
        self, kind: str, cv: float, times: Floats, shares: Floats, balking: float, /
    ) -> None: ...
    @property
    def given_mean(self) -> float: ...
    def survival(self, times: Floats, /) -> Floats: ...

OUTCOMES: tuple[str, ...]

class Estimates(NamedTuple):
    table: Floats
    weights: Floats
    function_mean: Floats
    errors: Floats
    spreads: Floats

class Outputs:
    def __init__(
        self,
        function: Callable[[Floats], Floats] | None,
        of_actual_wait: bool,
        origin: float,
        expected_records: Sequence[float],
        /,
    ) -> None: ...
    def records(self) -> list[dict[str, Any]]: ...

class Setup:
    def __init__(
        self,
        schedule: Schedule,
        service: Law,
        patience: Law,
        preempted_patience: Law,
        forecast_error: Floats,
        day_of: Counts,
        replayed: Floats | None,
        /,
    ) -> None: ...
    @property
    def warm_up(self) -> float: ...
    @property
    def steps(self) -> float: ...
    def choose_warm_up(self, most_volume: float, /) -> None: ...
    def evaluate(
        self,
        threshold: Threshold,
        probes: Counts,
        weights: Floats,
        at_starts: bool,
        pools: Sequence[Sequence[int]],
        outputs: Outputs,
        sampling: Sampling,
        progress: Progress,
        /,
    ) -> list[Estimates]: ...
    def waits(
        self, times: Floats, ahead: Counts | None, displaced: Counts, sampling: Sampling, /
    ) -> tuple[Floats, Floats, int]: ...

class QueueSetup:
    def __init__(
        self,
        setup: Setup,
        head_start: float,
        slowdown: Sequence[float],
        redial_probability: float,
        redial_time: float,
    ) -> None: ...

class Skill:
    def __init__(self, queue: int, level: int, reserve: int) -> None: ...

class GroupSetup:
    def __init__(self, staffing: Schedule, skills: Sequence[Skill], /) -> None: ...

class Pool:
    def __init__(
        self,
        queues: Sequence[int],
        groups: Sequence[int],
        bounds: Counts,
        first_calls: bool,
        redials: bool,
        /,
    ) -> None: ...

class SystemSetup:
    def __init__(self, queues: Sequence[QueueSetup], groups: Sequence[GroupSetup], /) -> None: ...
    @property
    def warm_up(self) -> float: ...
    @property
    def steps(self) -> float: ...
    @property
    def lead_time(self) -> float: ...
    def choose_warm_up(self, busiest_deviate: float, /) -> None: ...
    def evaluate(
        self,
        thresholds: Sequence[Threshold],
        probes: Counts,
        arrivals: Floats,
        at_starts: bool,
        pools: Sequence[Pool],
        deviate: float | None,
        outputs: Outputs,
        sampling: Sampling,
        progress: Progress,
        /,
    ) -> tuple[list[Estimates], int]: ...
    def counts(self, times: Floats, sampling: Sampling, /) -> Floats: ...
    def waits(
        self,
        queue: int,
        times: Floats,
        ahead: Counts | None,
        displaced: Counts,
        sampling: Sampling,
        /,
    ) -> tuple[Floats, Floats, int]: ...

class Populations:
    def __init__(self, groups: int, /) -> None: ...
    def sample(
        self, setup: Setup, times: Floats, groups: Counts, sampling: Sampling, progress: Progress, /
    ) -> None: ...
    def add(self, table: Floats, groups: Counts, /) -> None: ...
    def servers_needed(
        self, request: StaffingRequest, target: Target, intervals: Counts, /
    ) -> Counts: ...

def draw_only(customers: int, /) -> float: ...
