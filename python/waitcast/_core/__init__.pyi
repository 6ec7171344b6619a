import numpy as np
from numpy.typing import NDArray

from . import case as case
from . import erlang as erlang
from . import exact as exact
from . import laplace as laplace
from . import live as live
from . import matrix as matrix
from . import networks as networks
from . import patience as patience
from . import poisson as poisson
from . import priorities as priorities
from . import search as search
from . import simulation as simulation

TALLY_FIELDS: tuple[str, ...]
CUSTOMER_FIELDS: int
MEASURES: tuple[str, ...]

class Model:
    def __init__(
        self,
        edges: NDArray[np.float64],
        arrival_rate: NDArray[np.float64],
        service_rate: NDArray[np.float64],
        abandon_rate: float,
        shift_end: str,
        preempted_abandon_rate: float,
        capacity: int | None,
        /,
    ) -> None: ...

class Schedule:
    def __init__(
        self,
        model: Model,
        servers: NDArray[np.int64],
        leaving: NDArray[np.int64] | None,
        start: str,
        present: int,
        /,
    ) -> None: ...

class Threshold:
    def __init__(self, within: float, definition: str, short: float, /) -> None: ...

class Target:
    def __init__(
        self, measure: str, bound: float, threshold: Threshold, at_start: bool, days: list[int], /
    ) -> None: ...
    def slack(self, table: NDArray[np.float64], /) -> NDArray[np.float64]: ...

class StaffingRequest:
    def __init__(
        self,
        schedule: Schedule,
        targets: list[Target],
        blocks: NDArray[np.int64],
        fewest: NDArray[np.int64],
        most: NDArray[np.int64],
        /,
    ) -> None: ...

def measures(table: NDArray[np.float64], definition: str, /) -> NDArray[np.float64]: ...
def pool(
    table: NDArray[np.float64], weights: NDArray[np.float64], sets: NDArray[np.int64], count: int, /
) -> NDArray[np.float64]: ...
def instruction_set() -> str: ...
