from ..methods.search.driver import Search
from ..model.checks import Counts, Floats

class Requirement:
    def __init__(
        self, groups: list[int], arrivals: Floats, deciders: Counts, days: Counts, /
    ) -> None: ...

def staff(
    source: Search,
    guess: Counts,
    *,
    edges: Floats,
    blocks: Counts,
    periodic: bool,
    memory: float,
    costs: Floats,
    fewest: Counts,
    most: Counts,
    requirements: list[Requirement],
    profile: Floats,
    approximate: bool,
    sampled: bool,
    budget: float,
    confirms: bool,
    seconds: float,
    most_evaluations: int,
) -> tuple[Counts, bool]: ...
def offered_load(
    edges: Floats, arrival_rate: Floats, service_time: Floats, start: str, present: int, /
) -> Floats: ...
def swings(servers: Counts, load: Floats, offered: Floats, periodic: bool, /) -> bool: ...
