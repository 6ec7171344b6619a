"""How callers and agents behave, apart from any demand."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import checks
from .distributions import Distribution, Fixed, Gamma, LogNormal
from .queue import Queue, Redials, ShiftEnd

_SHAPES = {"lognormal": LogNormal, "gamma": Gamma}


@dataclass(frozen=True, kw_only=True)
class Behaviour:
    """How callers and agents behave, whatever the demand. Times are seconds.

    Attributes:
        aht_cv: The coefficient of variation of single handle times. None: they are exponential.
        aht_shape: Their distribution, where `aht_cv` is above 0: "lognormal" or "gamma".

    The other attributes are as in `Queue`.
    """

    patience: float | Distribution | None = None
    aht_cv: float | None = None
    aht_shape: Literal["lognormal", "gamma"] = "lognormal"
    shift_end: ShiftEnd = "finish"
    preempted_patience: float | None = None
    capacity: int | None = None
    redials: Redials | None = None
    concurrency: int = 1
    slowdown: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        checks.choice("aht_shape", self.aht_shape, _SHAPES)
        if self.aht_cv is not None:
            checks.one("aht_cv", checks.non_negative("aht_cv", self.aht_cv))
        self.queue([0, 1], 0, 1)  # `Queue` checks the rest.

    @property
    def mean_patience(self) -> float | None:
        """None where nobody hangs up after waiting."""
        return self.queue([0, 1], 0, 1).patience

    @property
    def hangs_up(self) -> bool:
        return isinstance(self.patience, Distribution) or self.mean_patience is not None

    def replace(self, **changes: Any) -> "Behaviour":
        """A copy with some attributes changed."""
        for name in changes:
            checks.choice("The keyword", name, vars(self))
        return dataclasses.replace(self, **changes) if changes else self

    def queue(self, edges: ArrayLike, rates: ArrayLike, aht: ArrayLike, **others: Any) -> Queue:
        """The queue with this demand, and perhaps other arguments of `Queue`."""
        service_time = aht if self.aht_cv is None else with_spread(aht, self.aht_cv, self.aht_shape)
        shared = {name: value for name, value in vars(self).items() if not name.startswith("aht_")}
        return Queue(edges, rates, service_time, **shared, **others)


def with_spread(mean: ArrayLike, cv: float, shape: str) -> Distribution:
    """Times with this mean and coefficient of variation."""
    return _SHAPES[shape](mean, cv) if cv else Fixed(mean)
