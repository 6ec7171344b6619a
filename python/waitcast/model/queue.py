"""The model that every method takes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts, Floats
from .distributions import Distribution, check_service_time, means_of
from .errors import InputError
from .intervals import checked_days, checked_edges, even_edges, mean_rates
from .notes import Setting
from .wording import counted

ShiftEnd: TypeAlias = Literal["finish", "handoff", "preempt"]

MOST_FORECAST_ERROR = 0.5
MOST_CONCURRENCY = 20

_SHIFT_ENDS = get_args(ShiftEnd)


@dataclass(frozen=True)
class Redials:
    """Customers who hang up, or are blocked, may try again.

    Args:
        probability: The chance of trying again, after each failed try.
        time: The mean time until the next try, which is exponential.
    """

    probability: float
    time: float

    def __post_init__(self) -> None:
        fix = "It is a share from 0 to 1: 0.5 for 50%."
        share = checks.between("retry_probability", self.probability, 0, 1, fix)
        self.__dict__.update(
            probability=checks.one("retry_probability", share),
            time=checks.one("retry_time", checks.positive("retry_time", self.time)),
        )


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Queue:
    """One first-come, first-served queue whose demand changes from interval to interval.

    All times are in any one unit, and rates are per that unit. Each argument becomes an attribute,
    but `service_time` and `patience` always hold means, beside `service_distribution` and
    `patience_distribution`.

    Args:
        edges: The n + 1 increasing times that bound n intervals.
        arrival_rate: Arrivals per unit of time: one number, or one for each interval.
        service_time: The mean service time: one number, or one for each interval. Times are
            exponential, unless this is a `LogNormal`, `Gamma`, `Fixed` or `Empirical`.
        patience: The mean time that a customer will wait, or any `Distribution`.
            None: nobody leaves.
        shift_end: What a busy server does when its shift ends. It can "finish" its customer,
            serve on until it can "handoff" to a colleague, or "preempt" and leave at once.
        preempted_patience: The mean patience of pre-empted customers. None: as `patience`.
            `math.inf`: they never leave.
        capacity: An arrival that finds this many in the system is blocked. None: no limit.
        forecast_error: How uncertain the volume is, as a coefficient of variation: 0.07 for 7%.
            One lognormal factor with mean 1 multiplies every arrival rate. With `forecast_days`
            it may be given for each day.
        redials: Whether lost customers try again. `arrival_rate` then counts first tries alone.
        concurrency: How many customers a server holds at once, as in chat.
        slowdown: While a server holds i customers, each takes `service_time * slowdown[i - 1]`.
            None: all ones, for a service time that was measured at that concurrency.
        forecast_days: The edges at which a new day begins, with a fresh and independent factor
            of forecast error. With none, one factor holds for the whole run, however often it
            repeats. For a single day that draws afresh each time, give its first edge.
    """

    edges: Floats
    arrival_rate: Floats
    service_time: Floats
    patience: float | None
    shift_end: ShiftEnd
    preempted_patience: float | None
    capacity: int | None
    forecast_error: float
    """The largest, where it is given for each day."""
    forecast_days: tuple[float, ...]
    redials: Redials | None
    concurrency: int
    slowdown: tuple[float, ...] | None
    service_distribution: Distribution | None
    """None where service is exponential. `service_time` always holds the means."""
    patience_distribution: Distribution | None

    if TYPE_CHECKING:  # These are not fields.
        _day_starts: Counts
        _daily_errors: tuple[float, ...]

    def __init__(
        self,
        edges: ArrayLike,
        arrival_rate: ArrayLike,
        service_time: ArrayLike | Distribution,
        patience: float | Distribution | None = None,
        shift_end: ShiftEnd = "finish",
        preempted_patience: float | None = None,
        capacity: int | None = None,
        forecast_error: ArrayLike = 0.0,
        *,
        redials: Redials | None = None,
        concurrency: int = 1,
        slowdown: ArrayLike | None = None,
        forecast_days: ArrayLike = (),
    ) -> None:
        times = checked_edges(edges)
        intervals = times.size - 1
        if callable(arrival_rate):
            raise InputError.of(
                "rate-is-function", "arrival_rate is a function. Use Queue.from_function for that."
            )
        rates = checks.non_negative("arrival_rate", arrival_rate)
        check_service_time(service_time)
        service_distribution, service_mean = _with_mean("service_time", service_time)
        means = checks.positive("service_time", service_mean)
        behaviour = checked_behaviour(
            patience, shift_end, preempted_patience, capacity, redials, concurrency, slowdown
        )
        starts, redraw_times = checked_days(times, forecast_days)
        errors = _checked_forecast_error(forecast_error, starts.size)
        self.__dict__.update(
            behaviour,
            edges=times,
            arrival_rate=checks.by_interval("arrival_rate", rates, intervals),
            service_time=checks.by_interval("service_time", means, intervals),
            forecast_error=max(errors),
            forecast_days=redraw_times,
            _day_starts=starts,
            _daily_errors=errors,
            service_distribution=service_distribution,
        )

    @classmethod
    def from_function(
        cls, rate: Callable[[Any], Any], horizon: float, step: float, *args: Any, **kwargs: Any
    ) -> "Queue":
        """A queue from time 0 to `horizon`, with a smooth `rate(t)` averaged over each `step`.

        The other arguments are those of `Queue`, from `service_time` on. The last interval is
        shorter when `step` does not divide `horizon`.
        """
        if not callable(rate):
            raise InputError.of(
                "bad-rate-function", "rate must be a function of time, such as lambda t: 10 + t."
            )
        edges = even_edges(horizon, step)
        return cls(edges, mean_rates(rate, edges), *args, **kwargs)

    @property
    def intervals(self) -> int:
        """The number of intervals."""
        return self.edges.size - 1

    @property
    def lengths(self) -> Floats:
        """The length of each interval."""
        return self.edges[1:] - self.edges[:-1]

    @property
    def arrivals(self) -> Floats:
        """The expected number of arrivals in each interval."""
        return self.arrival_rate * self.lengths

    @property
    def load(self) -> Floats:
        """The offered load of each interval, in Erlangs."""
        return self.arrival_rate * self.service_time

    def replace(self, **changes: Any) -> "Queue":
        """A copy with some arguments changed."""
        return Queue(**checks.changed(self._arguments(), changes))

    def _arguments(self) -> dict[str, Any]:
        errors = self._daily_errors
        return {
            "edges": self.edges,
            "arrival_rate": self.arrival_rate,
            "service_time": self.service_distribution or self.service_time,
            "patience": self.patience_distribution or self.patience,
            "shift_end": self.shift_end,
            "preempted_patience": self.preempted_patience,
            "capacity": self.capacity,
            "forecast_error": errors if len(set(errors)) > 1 else errors[0],
            "redials": self.redials,
            "concurrency": self.concurrency,
            "slowdown": self.slowdown,
            "forecast_days": self.forecast_days,
        }

    def _identity(self) -> tuple[Any, ...]:
        values = self._arguments().values()
        # Adding zero turns -0.0 into 0.0, whose bytes differ.
        return tuple((v + 0.0).tobytes() if isinstance(v, np.ndarray) else v for v in values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Queue) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that the arrays come back read-only.
        return partial(Queue, **self._arguments()), ()

    def __repr__(self) -> str:
        options = ", ".join(
            f"{name}={value!r}"
            for name, value in self._arguments().items()
            if not isinstance(value, np.ndarray) and value and (name, value) != ("concurrency", 1)
        )
        return (
            f"<Queue: {counted(self.intervals, 'interval')} "
            f"from {self.edges[0]:g} to {self.edges[-1]:g}, "
            f"up to {self.load.max():.4g} Erlangs, {options}>"
        )


def checked_behaviour(
    patience: float | Distribution | None,
    shift_end: ShiftEnd,
    preempted_patience: float | None,
    capacity: int | None,
    redials: Redials | None,
    concurrency: int,
    slowdown: ArrayLike | None,
) -> dict[str, Any]:
    """The attributes of a `Queue` that do not depend on its demand, from its arguments."""
    patience_distribution, patience = _with_mean("patience", patience)
    checks.choice("shift_end", shift_end, _SHIFT_ENDS)
    if patience is not None:
        patience = checks.mean_or_endless("patience", patience)
    if preempted_patience is not None:
        preempted_patience = checks.mean_or_endless("preempted_patience", preempted_patience)
        if shift_end != "preempt":
            raise InputError.of(
                "preempted-patience-unused",
                "{@preempted_patience} has no meaning under {chosen}. "
                "Leave it out, or use {@shift_end=preempt}.",
                chosen=Setting("shift_end", shift_end),
            )
    if capacity is not None:
        capacity = checks.one("capacity", checks.counts("capacity", capacity))
        if capacity == 0:
            raise InputError.of(
                "no-capacity", "{@capacity} is 0, which admits nobody. Give 1 or more, or None."
            )
    if not isinstance(redials, Redials | None):
        raise InputError.of(
            "bad-redials", "redials must be a waitcast.Redials(probability, time), or None."
        )
    concurrency = checks.at_least_one("concurrency", concurrency, MOST_CONCURRENCY)
    return {
        "patience": None if patience == math.inf else patience,
        "patience_distribution": patience_distribution,
        "shift_end": shift_end,
        "preempted_patience": preempted_patience,
        "capacity": capacity,
        "redials": redials,
        "concurrency": concurrency,
        "slowdown": _checked_slowdown(slowdown, concurrency),
    }


def is_exponential(queue: Queue) -> bool:
    return queue.service_distribution is None and queue.patience_distribution is None


def has_two_patiences(queue: Queue) -> bool:
    """Whether pre-empted customers differ from the others in their patience."""
    return queue.preempted_patience not in (None, queue.patience or math.inf)


def counts_displaced(queue: Queue) -> bool:
    """Whether displaced customers leave at a rate of their own, and so are counted apart."""
    return queue.shift_end == "handoff" or has_two_patiences(queue)


def server_share(queue: Queue) -> float:
    """The server time that a unit of `service_time` takes, when the server is full."""
    return (queue.slowdown[-1] if queue.slowdown else 1.0) / queue.concurrency


def day_starts(queue: Queue) -> Counts:
    """The first interval of each day of forecast error."""
    return queue._day_starts


def daily_errors(queue: Queue) -> Floats:
    """The forecast error of each of those days."""
    return np.array(queue._daily_errors)


def volume_factors(queue: Queue, deviate: float) -> Floats:
    """By interval: the factor of forecast error at this standard normal deviate."""
    sigma = np.sqrt(np.log1p(daily_errors(queue) ** 2))
    days = np.diff(day_starts(queue), append=queue.intervals)
    return np.repeat(np.exp(sigma * deviate - sigma**2 / 2), days)


def _with_mean(name: str, time: object) -> tuple[Distribution | None, Any]:
    if callable(getattr(time, "rvs", None)):
        raise InputError.of(
            "scipy-distribution",
            "{name} is a SciPy distribution. Give its mean if it is exponential, a "
            "waitcast.LogNormal or Gamma, or waitcast.Empirical of its samples.",
            name=Setting(name),
        )
    return (time, means_of(time)) if isinstance(time, Distribution) else (None, time)


def _checked_forecast_error(value: object, days: int) -> tuple[float, ...]:
    if type(value) is float and 0 <= value <= MOST_FORECAST_ERROR:  # The usual case, made quick.
        return (value,) * days
    fix = f"It is a share from 0 to {MOST_FORECAST_ERROR:g}: 0.07 for 7%."
    errors = checks.between("forecast_error", value, 0, MOST_FORECAST_ERROR, fix)
    if errors.shape not in ((), (days,)):
        raise InputError.of(
            "errors-for-days",
            "{@forecast_error} has {count} values, but forecast_days makes {days}. "
            "Give one number, or one for each day.",
            count=errors.size,
            days=counted(days, "day"),
        )
    return tuple(np.full(days, errors).tolist())


def _checked_slowdown(slowdown: object, concurrency: int) -> tuple[float, ...] | None:
    """None where it slows nothing."""
    if slowdown is None:
        return None
    factors = checks.positive("slowdown", slowdown)
    if factors.shape != (concurrency,):
        raise InputError.of(
            "slowdown-length",
            "{@slowdown} has {count}, but {@concurrency} is {concurrency}. Give a factor for each "
            "number of {#customers} held, from 1 to {concurrency}.",
            count=counted(factors.size, "value"),
            concurrency=concurrency,
        )
    return None if (factors == 1).all() else tuple(factors.tolist())
