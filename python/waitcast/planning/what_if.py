"""From a forecast as it was read to the queues that are studied."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from ..model import checks
from ..model.distributions import Distribution, Fixed, Gamma, LogNormal
from ..model.errors import InputError
from ..model.queue import Queue
from ..readers import Forecast

SHAPES = {"lognormal": LogNormal, "gamma": Gamma}
_MOST_CHANGE = 100.0


@dataclass(frozen=True, repr=False)
class WhatIf:
    """By what share the volumes and handle times differ from the file's."""

    volume: float = 0.0
    aht: float = 0.0

    @classmethod
    def checked(cls, volume: float, aht: float) -> "WhatIf":
        return cls(_change("volume_change", volume), _change("aht_change", aht))

    @property
    def changes(self) -> bool:
        return bool(self.volume or self.aht)

    def applied(self, forecast: Forecast, model: Queue) -> Forecast:
        """The forecast with these changes, and with callers and agents who behave as in `model`."""

        shape = model.service_distribution
        return forecast.replace(
            volume_factor=1 + self.volume,
            aht_factor=1 + self.aht,
            forecast_error=model.forecast_error,
            patience=model.patience_distribution or model.patience,
            aht_cv=None if shape is None else getattr(shape, "cv", 0.0),
            aht_shape="gamma" if isinstance(shape, Gamma) else "lognormal",
            shift_end=model.shift_end,
            preempted_patience=model.preempted_patience,
            capacity=model.capacity,
        )


def with_demand(model: Queue, edges: ArrayLike, rates: ArrayLike, means: ArrayLike) -> Queue:
    """`model` with other intervals. Handle times keep their shape."""
    shape = model.service_distribution
    times: ArrayLike | Distribution = means
    if shape is not None:
        times = (
            type(shape)(means, shape.cv) if isinstance(shape, LogNormal | Gamma) else Fixed(means)
        )
    return model.replace(edges=edges, arrival_rate=rates, service_time=times)


def with_spread(model: Queue, aht_cv: float | None, patience_cv: float | None, name: str) -> Queue:
    """`model` with times that are not exponential. Those that do not vary are fixed."""
    checks.choice("cv_shape", name, SHAPES)

    def spread(mean: float, argument: str, cv: float) -> Distribution:
        cv = checks.one(argument, checks.non_negative(argument, cv))
        return SHAPES[name](mean, cv) if cv else Fixed(mean)

    if aht_cv is not None:
        model = model.replace(service_time=spread(model.service_time[0], "aht_cv", aht_cv))
    if patience_cv is None:
        return model
    if model.patience is None:
        raise InputError("--patience-cv needs --patience, which gives the mean.")
    return model.replace(patience=spread(model.patience, "patience_cv", patience_cv))


def _change(name: str, value: float) -> float:
    change: float = checks.one(name, checks.numbers(name, value))
    if not -1 < change <= _MOST_CHANGE:
        raise InputError(
            f"{name} is {change:g}. It is a share above -1 and at most {_MOST_CHANGE:g}: "
            "0.1 for 10% more."
        )
    return change
