from ..methods import Progress
from ..model.checks import Counts, Floats
from . import Schedule, StaffingRequest, Target, Threshold

class ForecastError:
    def __init__(
        self,
        days: list[int],
        errors: list[float],
        redrawn: bool,
        deviates: list[float],
        needs_average: bool,
        least_level: int,
        is_rough: bool,
        /,
    ) -> None: ...

class Waits:
    def __init__(
        self,
        schedule: Schedule,
        at: Floats,
        ahead: Counts | None,
        displaced: Counts,
        error: ForecastError,
        /,
    ) -> None: ...
    def survival(self, customers: Counts, times: Floats, abandon_rate: float, /) -> Floats: ...
    def quantile(self, customers: Counts, shares: Floats, abandon_rate: float, /) -> Floats: ...
    def moments(self, customers: Counts, abandon_rate: float, /) -> tuple[Floats, Floats]: ...

def evaluate(
    schedule: Schedule,
    threshold: Threshold,
    targets: list[Target],
    error: ForecastError,
    progress: Progress,
    /,
) -> tuple[list[list[Floats]], int]: ...
def check_size(request: StaffingRequest, /) -> None: ...
def staff(
    request: StaffingRequest, error: ForecastError, mixtures: list[int], progress: Progress, /
) -> tuple[Counts, int, int, bool, tuple[float, float, float] | None]: ...
def sweep_smoothly(
    request: StaffingRequest,
    error: ForecastError,
    mixtures: list[int],
    profile: Floats,
    progress: Progress,
    /,
) -> Counts: ...
def distribution(schedule: Schedule, times: Floats, error: ForecastError, /) -> Floats: ...
