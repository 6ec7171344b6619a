"""What `wait` gives, whichever method it used, and a user's function of a wait."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, Protocol, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .arrivals import Arrivals
from .caveats import Caveated
from .checks import Counts, Floats
from .errors import InputError
from .notes import Note
from .reportable import Reportable

WaitKind: TypeAlias = Literal["potential", "actual"]


@dataclass(frozen=True, eq=False, repr=False)
class WaitFunction:
    """A user's own function of the wait, whose mean `evaluate` can give."""

    function: Callable[[Any], Any]
    of: WaitKind

    @classmethod
    def checked(cls, function: Callable[[Any], Any] | None, of: WaitKind) -> "WaitFunction | None":
        checks.choice("function_of", of, get_args(WaitKind))
        if function is None:
            return None
        if not callable(function):
            raise InputError.of(
                "bad-function", "function must take a wait and give a number, like lambda w: w**2."
            )
        return cls(function, of)

    def __call__(self, waits: Floats) -> Floats:
        """The function of each wait in a flat array."""
        return checks.applied("function", self.function, waits, "wait", kinds="biuf")


class WaitLaw(Protocol):
    """What a method knows of each customer's min(W, A), with A exponential at `abandon_rate`.

    A rate of 0 gives the potential wait W. All arrays are flat and of one length, and `customers`
    holds indices into the `Arrivals`.
    """

    def survival(self, customers: Counts, times: Floats, abandon_rate: float) -> Floats:
        """The chance of waiting longer than each time, which may be negative or infinite."""

    def quantile(self, customers: Counts, shares: Floats, abandon_rate: float) -> Floats:
        """The least time whose cumulative probability reaches each share."""

    def moments(self, customers: Counts, abandon_rate: float) -> tuple[Floats, Floats]:
        """The mean and the variance."""


class WaitDistribution(Caveated, Reportable):
    """The distribution of a wait, or an array of them, with the methods of `scipy.stats`.

    Arguments broadcast against `shape`. One wait and one argument give a float.
    """

    def __init__(
        self,
        law: WaitLaw,
        arrivals: Arrivals,
        abandon_rate: float,
        method: str,
        approximate: bool,
        notes: tuple[Note, ...] = (),
    ) -> None:
        self._law = law
        self._arrivals = arrivals
        self._abandon_rate = abandon_rate
        self._customers = np.arange(arrivals.at.size, dtype=np.int64)
        self.shape = arrivals.shape
        self.method = method
        self.approximate = approximate
        self.notes = notes

    @property
    def replications(self) -> int | None:
        """How many waits were sampled for each customer; None where the method does not sample."""
        return None

    def sf(self, t: ArrayLike) -> Any:
        """The chance of waiting longer than `t`."""
        shape, customers, times = self._broadcast("t", checks.numbers("t", t))
        return shaped(self._law.survival(customers, times, self._abandon_rate), shape)

    def sf_band(self, t: ArrayLike) -> tuple[Any, Any]:
        """The lower and upper ends of a 95% confidence interval for `sf(t)`.

        Both are `sf(t)` where the method does not sample.
        """
        share = self.sf(t)
        return share, share

    def cdf(self, t: ArrayLike) -> Any:
        """The chance of waiting at most `t`."""
        return 1 - self.sf(t)

    def ppf(self, q: ArrayLike) -> Any:
        """The least time by which the wait has ended with chance `q`."""
        shape, customers, shares = self._broadcast("q", checks.shares("q", q))
        return shaped(self._law.quantile(customers, shares, self._abandon_rate), shape)

    def median(self) -> Any:
        """The wait that half of the customers exceed."""
        return self.ppf(0.5)

    def mean(self) -> Any:
        """The expected wait."""
        return shaped(self._moments[0].copy(), self.shape)

    def mean_stderr(self) -> Any:
        """The standard error of `mean()`; 0 where the method does not sample."""
        return shaped(self._mean_errors(self._customers, self._moments[1]), self.shape)

    def var(self) -> Any:
        """Its variance."""
        return shaped(self._moments[1].copy(), self.shape)

    def std(self) -> Any:
        """Its standard deviation."""
        return self.var() ** 0.5

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        return self._law.moments(self._customers, self._abandon_rate)

    def _mean_errors(self, customers: Counts, variances: Floats) -> Floats:
        return np.zeros(customers.size)

    def _broadcast(self, name: str, values: Floats) -> tuple[tuple[int, ...], Counts, Floats]:
        customers = self._customers.reshape(self.shape)
        shape = self.shape
        if values.shape != shape:
            shape = checks.common_shape(**{"the waits": customers, name: values})
            customers, values = np.full(shape, customers), np.full(shape, values)
        return shape, customers.ravel(), values.ravel()


class Wait(WaitDistribution):
    """The potential wait: the time until service of a customer who never hangs up."""

    def __init__(
        self,
        law: WaitLaw,
        arrivals: Arrivals,
        patience: float | None,
        method: str,
        approximate: bool = False,
        notes: tuple[Note, ...] = (),
    ) -> None:
        super().__init__(law, arrivals, 0.0, method, approximate, notes)
        self._patience = patience

    @cached_property
    def actual(self) -> WaitDistribution:
        """The time until the customer is answered or hangs up."""
        rate = 1 / self._patience if self._patience else 0.0
        return WaitDistribution(
            self._law, self._arrivals, rate, self.method, self.approximate, self.notes
        )

    @property
    def abandon_probability(self) -> Any:
        """The chance that the customer hangs up before being answered."""
        if self._patience is None:
            return shaped(np.zeros(self._customers.size), self.shape)
        return shaped(np.minimum(self.actual._moments[0] / self._patience, 1), self.shape)


# What a view reads of a wait. `customers` are places in its flattened shape.


def arrivals_of(wait: WaitDistribution) -> Arrivals:
    return wait._arrivals


def columns_of(wait: WaitDistribution, customers: Counts) -> dict[str, Any]:
    columns: dict[str, Any] = {"at": wait._arrivals.at[customers]}
    if wait._arrivals.ahead is not None:
        columns["ahead"] = wait._arrivals.ahead[customers]
    mean, variance = wait._law.moments(customers, wait._abandon_rate)
    columns["mean"] = mean
    if wait.replications:
        columns["mean_stderr"] = wait._mean_errors(customers, variance)
    columns["std"] = np.sqrt(variance)
    for share in (0.1, 0.5, 0.9):
        shares = np.full(customers.size, share)
        columns[f"{share:.0%}"] = wait._law.quantile(customers, shares, wait._abandon_rate)
    return columns


def law_of(wait: WaitDistribution) -> tuple[WaitLaw, float]:
    """With the rate of abandonment at which to ask it."""
    return wait._law, wait._abandon_rate


def shaped(values: Floats, shape: tuple[int, ...]) -> Any:
    return values.reshape(shape) if shape else float(values[0])
