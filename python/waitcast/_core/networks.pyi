from ..model.checks import Counts, Floats
from ..model.sampled import Sampling
from . import Schedule, Threshold

class Delays:
    def __init__(
        self, schedule: Schedule, at: Floats, mean: Floats, variance: Floats, crosses: bool, /
    ) -> None: ...
    def survival(self, customers: Counts, times: Floats, abandon_rate: float, /) -> Floats: ...
    def quantile(self, customers: Counts, shares: Floats, abandon_rate: float, /) -> Floats: ...
    def moments(self, customers: Counts, abandon_rate: float, /) -> tuple[Floats, Floats]: ...
    def limits(self, /) -> tuple[Floats, Floats]: ...

def follow_orbit(
    schedule: Schedule, probability: float, rate: float, threshold: Threshold, /
) -> dict[str, Floats]: ...
def simulate_paths(
    edges: Floats,
    start: Floats,
    jumps: Floats,
    base: Floats,
    transitions: Counts,
    counted: Floats,
    weights: Floats,
    levels: Floats,
    times: Floats,
    sampling: Sampling,
    /,
) -> Floats: ...
def sample_delays(
    schedule: Schedule, elapsed: Floats, present: Floats, sampling: Sampling, /
) -> Floats: ...
