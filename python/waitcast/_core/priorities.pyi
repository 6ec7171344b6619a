from ..methods.progress import Progress
from ..model.checks import Counts, Floats
from . import Schedule, Threshold

class Priorities:
    def __init__(
        self,
        schedule: Schedule,
        levels: list[int],
        rates: Floats,
        present: list[int],
        slowdown: list[float],
        /,
    ) -> None: ...

class Waits:
    def __init__(
        self,
        models: list[Priorities],
        weights: Floats,
        level: int,
        at: Floats,
        ahead: Counts | None,
        /,
    ) -> None: ...
    def survival(self, customers: Counts, times: Floats, abandon_rate: float, /) -> Floats: ...
    def quantile(self, customers: Counts, shares: Floats, abandon_rate: float, /) -> Floats: ...
    def moments(self, customers: Counts, abandon_rate: float, /) -> tuple[Floats, Floats]: ...

def evaluate(
    model: Priorities, thresholds: list[Threshold], progress: Progress, /
) -> list[Floats]: ...
