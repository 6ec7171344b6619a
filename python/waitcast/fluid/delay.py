"""The virtual delay: the wait of a customer who arrives at a given time, and never hangs up."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._core import networks as engine
from ..model import checks
from ..model.caveats import takes_caveats
from ..model.checks import Counts, Floats, frozen
from ..model.scenario import Scenario
from .equations import Closure
from .time_series import TimeSeries


def schedule(scenario: Scenario) -> _core.Schedule:
    """The servers as a waiting customer meets them."""
    queue = scenario.queue
    abandon = 1 / queue.patience if queue.patience else 0.0
    model = _core.Model(
        queue.edges, queue.arrival_rate, 1 / queue.service_time, abandon, "preempt", abandon, None
    )
    start = "periodic" if scenario.start == "periodic" else "observed"
    return _core.Schedule(model, scenario.servers, None, start, 0)


class DelayLaw:
    """A `WaitLaw`, from the mean and variance of the number in system as each customer comes."""

    def __init__(
        self, scenario: Scenario, at: Floats, mean: Floats, variance: Floats, closure: Closure
    ) -> None:
        self._inputs = scenario, at, mean, variance, closure
        law = engine.Delays(schedule(scenario), at, mean, variance, closure == "gaussian")
        self.survival, self.quantile, self.moments = law.survival, law.quantile, law.moments
        self.limits = law.limits

    def __reduce__(self) -> tuple[Any, ...]:
        return DelayLaw, self._inputs


@takes_caveats
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Delay(TimeSeries):
    """The virtual delay at each time.

    Under the fluid closure, `mean` and `variance` are the fluid delay and the diffusion's variance,
    and the law is that normal with its negative part moved to 0. `density` leaves out the chance
    of not waiting; from a simulation it is that of a moving histogram.
    """

    _fluid: Callable[[], Floats]
    _law: DelayLaw | None = None

    @cached_property
    def fluid(self) -> Floats:
        """The fluid delay."""
        return frozen(self._fluid())

    def sf(self, t: ArrayLike) -> Floats:
        """The chance of a delay longer than `t`: as `mean`, after the axes of `t`."""
        limits = self._against_mean(checks.numbers("t", t))
        if self.samples is None:
            return self._each("survival", limits)
        shares = [(self.samples > row).mean(axis=0) for row in limits.reshape(-1, self.times.size)]
        return np.array(shares).reshape(limits.shape)

    def _each(self, function: str, values: Floats) -> Floats:
        customers: Counts = np.resize(np.arange(self.times.size, dtype=np.int64), values.size)
        figures: Floats = getattr(self._law, function)(customers, values.ravel(), 0.0)
        return figures.reshape(values.shape)

    def _quantile(self, shares: Floats) -> Floats:
        return self._each("quantile", shares)

    def _density(self, values: Floats) -> Floats:
        step = 1e-6 * np.where((self.std > 0) & (self.std < np.inf), self.std, 1)
        fall = self._each("survival", values) - self._each("survival", values + step)
        return np.where((values >= 0) & (self.std > 0), fall / step, 0)

    def _sampled_density(self, samples: Floats, value: float) -> Floats:
        spread = np.where((self.std > 0) & (self.std < np.inf), self.std, 1)
        reach = spread * len(samples) ** -0.2
        low = np.maximum(value - reach, 0)
        inside = ((samples > low) & (samples <= value + reach)).mean(axis=0)
        density: Floats = inside / (reach + np.clip(value, 0, reach)) * (value >= 0)
        return density
