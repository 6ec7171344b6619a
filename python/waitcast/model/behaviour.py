"""How callers and agents behave, apart from any demand."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import checks
from .distributions import Distribution, Fixed, Gamma, LogNormal
from .errors import InputError
from .queue import Queue, Redials, ShiftEnd, checked_behaviour

_SHAPES = {"lognormal": LogNormal, "gamma": Gamma}
_OF_QUEUE = (
    *("patience", "shift_end", "preempted_patience", "capacity"),
    *("redials", "concurrency", "slowdown"),
)


@dataclass(frozen=True, kw_only=True)
class Behaviour:
    """How callers and agents behave, whatever the demand. Times are seconds.

    Attributes:
        aht_cv: The coefficient of variation of single handle times. None: they are exponential.
        aht_shape: Their distribution, where `aht_cv` is above 0: "lognormal" or "gamma".
        mean_patience: None where nobody hangs up after waiting.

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
    mean_patience: float | None = field(init=False, compare=False)

    def __post_init__(self) -> None:
        checks.choice("aht_shape", self.aht_shape, _SHAPES)
        if self.aht_cv is not None:
            checks.one("aht_cv", checks.non_negative("aht_cv", self.aht_cv))
            self.handle_times(1.0)  # The distribution limits the coefficient of variation.
        checked = checked_behaviour(**self._of_queue)
        vars(self).update(mean_patience=checked["patience"], slowdown=checked["slowdown"])

    @classmethod
    def of(cls, queue: Queue) -> "Behaviour":
        """What a queue has of it."""
        given = {name: getattr(queue, name) for name in _OF_QUEUE}
        given["patience"] = queue.patience_distribution or queue.patience
        match queue.service_distribution:
            case LogNormal(cv=cv):
                return cls(**given, aht_cv=cv)
            case Gamma(cv=cv):
                return cls(**given, aht_cv=cv, aht_shape="gamma")
            case Fixed():
                return cls(**given, aht_cv=0.0)
            case None:
                return cls(**given)
        raise InputError.of(
            "cannot-treat",
            "A forecast's handle times are exponential, LogNormal, Gamma or Fixed, and this queue "
            "has {given}. Use one of those, or give the queue to waitcast.staff or evaluate.",
            given=repr(queue.service_distribution),
        )

    @property
    def hangs_up(self) -> bool:
        return isinstance(self.patience, Distribution) or self.mean_patience is not None

    def replace(self, **changes: Any) -> "Behaviour":
        """A copy with some attributes changed."""
        for name in changes:
            checks.choice("The keyword", name, (*_OF_QUEUE, "aht_cv", "aht_shape"))
        if all(value is getattr(self, name) for name, value in changes.items()):
            return self
        return dataclasses.replace(self, **changes)

    def handle_times(self, means: ArrayLike) -> ArrayLike | Distribution:
        """The `service_time` of a queue with these means."""
        return means if self.aht_cv is None else with_spread(means, self.aht_cv, self.aht_shape)

    def queue(self, edges: ArrayLike, rates: ArrayLike, aht: ArrayLike, **others: Any) -> Queue:
        """The queue with this demand, and perhaps other arguments of `Queue`."""
        return Queue(edges, rates, self.handle_times(aht), **self._of_queue, **others)

    @property
    def _of_queue(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _OF_QUEUE}


def with_spread(mean: ArrayLike, cv: float, shape: str) -> Distribution:
    """Times with this mean and coefficient of variation."""
    return _SHAPES[shape](mean, cv) if cv else Fixed(mean)
