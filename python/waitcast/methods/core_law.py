"""A `WaitLaw` over one of the core's `Waits` classes."""

from collections.abc import Callable
from typing import Any

from ..model.arrivals import Arrivals
from ..model.scenario import Scenario
from ..model.waits import WaitLaw
from . import core


class CoreLaw:
    """It pickles as its inputs. `options` follow the customers in the call of `kind`."""

    def __init__(
        self, kind: Callable[..., WaitLaw], scenario: Scenario, arrivals: Arrivals, *options: Any
    ) -> None:
        self._inputs = kind, scenario, arrivals, *options
        schedule = core.schedule(scenario)
        waits = kind(schedule, arrivals.at, arrivals.ahead, arrivals.displaced, *options)
        self.survival, self.quantile, self.moments = waits.survival, waits.quantile, waits.moments

    def __reduce__(self) -> tuple[Any, ...]:
        return CoreLaw, self._inputs
