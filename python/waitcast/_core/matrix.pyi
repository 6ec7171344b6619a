from ..model.checks import Counts, Floats
from . import Schedule

class Waits:
    def __init__(
        self,
        schedule: Schedule,
        at: Floats,
        ahead: Counts | None,
        displaced: Counts,
        myopic: bool,
        /,
    ) -> None: ...
    def survival(self, customers: Counts, times: Floats, abandon_rate: float, /) -> Floats: ...
    def quantile(self, customers: Counts, shares: Floats, abandon_rate: float, /) -> Floats: ...
    def moments(self, customers: Counts, abandon_rate: float, /) -> tuple[Floats, Floats]: ...
