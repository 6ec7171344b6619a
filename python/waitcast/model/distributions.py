"""Service and patience times that are not exponential."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from . import checks
from .checks import Floats
from .errors import InputError

_MOST_CV = 10.0


class Distribution(ABC):
    """The base of `LogNormal`, `Gamma`, `Fixed`, `Empirical`, `SurvivalCurve` and `Balking`."""

    _kind: ClassVar[str]

    @property
    @abstractmethod
    def _means(self) -> Floats:
        """One mean, or one for each interval."""

    def _identity(self) -> tuple[Any, ...]:
        arrays = map(np.asarray, vars(self).values())
        return type(self), *((array.shape, array.tobytes()) for array in arrays)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(vars(self).values())

    def __repr__(self) -> str:
        shown = (
            f"{name}={value:g}" if np.ndim(value) == 0 else f"{name}=<{np.size(value):,} values>"
            for name, value in vars(self).items()
        )
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class _Spread(Distribution):
    mean: Any
    """One number or, for a service time, one for each interval."""
    cv: float
    """The coefficient of variation: the standard deviation over the mean."""

    def __init__(self, mean: ArrayLike, cv: float) -> None:
        spread = checks.one("cv", checks.numbers("cv", cv))
        if not 1e-6 <= spread <= _MOST_CV:
            raise InputError.of(
                "bad-cv",
                "cv is {cv:g}. It is the standard deviation over the mean, from 1e-06 to {most:g}. "
                "For a time that never varies, use Fixed.",
                cv=spread,
                most=_MOST_CV,
            )
        self.__dict__.update(mean=_kept(checks.positive("mean", mean)), cv=spread)

    @property
    def _means(self) -> Floats:
        return np.array(self.mean)


class LogNormal(_Spread):
    """Lognormal times, with a `mean` and a coefficient of variation `cv`."""

    _kind = "lognormal"


class Gamma(_Spread):
    """Gamma times, with a `mean` and a coefficient of variation `cv`."""

    _kind = "gamma"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Fixed(Distribution):
    """A time that never varies: one number or, for a service time, one for each interval."""

    value: Any

    _kind = "fixed"

    def __init__(self, value: ArrayLike) -> None:
        self.__dict__.update(value=_kept(checks.positive("value", value)))

    @property
    def _means(self) -> Floats:
        return np.array(self.value)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Empirical(Distribution):
    """Times drawn from `samples`, each as likely as any other."""

    samples: Floats

    _kind = "empirical"

    def __init__(self, samples: ArrayLike) -> None:
        times = checks.non_negative("samples", samples)
        if times.ndim != 1 or not times.any():
            raise InputError.of(
                "bad-samples", "samples must be a list of times, at least one of them above 0."
            )
        self.__dict__.update(samples=checks.frozen(times))

    @property
    def _means(self) -> Floats:
        return np.array(self.samples.mean())


@dataclass(frozen=True, init=False, repr=False, eq=False)
class SurvivalCurve(Distribution):
    """Patience given by the share who would still be waiting at some times, as by Kaplan-Meier.

    The curve starts from 1, and a point at time 0 gives the share who do not leave at once. Between
    two points the rate of leaving is constant, but the fall to a share of 0 is a straight line.
    Beyond the last point, the rate stays what it has been since the share was last higher.

    Args:
        times: Increasing times, from 0 on.
        shares: For each time, the share whose patience is longer. They never rise.
    """

    times: Floats
    shares: Floats

    _kind = "curve"

    def __init__(self, times: ArrayLike, shares: ArrayLike) -> None:
        at, left = checks.non_negative("times", times), checks.shares("shares", shares)
        if at.ndim != 1 or at.shape != left.shape or not at.size:
            raise InputError.of(
                "curve-shape", "times and shares must be two lists of the same length."
            )
        later = np.append(True, at[1:] > at[:-1])
        checks.require("times", at, later, "Each time must be later than the one before it.")
        falling = np.append(True, left[1:] <= left[:-1])
        checks.require("shares", left, falling, "It cannot be above the share before it.")
        if left[-1] == (left[0] if at[0] == 0 else 1):
            raise InputError.of(
                "curve-never-falls",
                "The shares never fall after time 0. If nobody leaves, give no {@patience}; if "
                "some leave at once and the rest never do, use Balking.",
            )
        self.__dict__.update(times=checks.frozen(at), shares=checks.frozen(left))

    @property
    def mean(self) -> float:
        """The mean patience. Much of it may come from beyond the last point."""
        return core_law(self).given_mean

    def sf(self, t: ArrayLike) -> Any:
        """The share whose patience is longer than `t`."""
        law, times = core_law(self), checks.numbers("t", t)
        shares = law.survival(times.ravel() / law.given_mean)
        return shares.reshape(times.shape) if times.ndim else float(shares[0])

    @property
    def _means(self) -> Floats:
        return np.array(self.mean)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Balking(Distribution):
    """Patience of which a share is 0: those customers leave at once if they would have to wait.

    They count as abandoning.

    Args:
        share: The share who never wait, from 0 to below 1.
        patience: That of the rest: a mean, another distribution, or None if they never leave.
    """

    share: float
    patience: float | Distribution | None

    def __init__(self, share: float, patience: float | Distribution | None = None) -> None:
        leaving = checks.one("share", checks.numbers("share", share))
        if not 0 <= leaving < 1:
            raise InputError.of(
                "balking-share",
                "share is {share:g}. It is from 0 to below 1: 0.05 for 5%.",
                share=leaving,
            )
        if isinstance(patience, Balking):
            leaving, patience = 1 - (1 - leaving) * (1 - patience.share), patience.patience
        if isinstance(patience, Distribution):
            checks.one("patience", means_of(patience))
        elif patience is not None:
            patience = checks.mean_or_endless("patience", patience)
        self.__dict__.update(share=leaving, patience=None if patience == math.inf else patience)

    @property
    def _means(self) -> Floats:
        rest = self.patience or math.inf
        return np.array(
            (1 - self.share) * (means_of(rest) if isinstance(rest, Distribution) else rest)
        )

    def _identity(self) -> tuple[Any, ...]:
        return Balking, self.share, self.patience

    def __repr__(self) -> str:
        return f"Balking(share={self.share:g}, patience={self.patience!r})"


def means_of(times: Distribution) -> Floats:
    """One mean, or one for each interval."""
    return times._means


def check_service_time(times: object) -> None:
    if isinstance(times, SurvivalCurve | Balking):
        raise InputError.of(
            "patience-as-service",
            "{kind} describes patience. For {@service_time}, give a mean, or a LogNormal, Gamma, "
            "Fixed or Empirical.",
            kind=type(times).__name__,
        )


def core_law(times: Distribution | float | None) -> "_core.simulation.Law":
    """The shape of a time, as the engines take it. A mean or None stands for the exponential."""
    balking = 0.0
    if isinstance(times, Balking):
        balking, times = times.share, times.patience
    kind = times._kind if isinstance(times, Distribution) else "exponential"
    none = np.empty(0)
    points = getattr(times, "samples", getattr(times, "times", none))
    shares = getattr(times, "shares", none)
    return _core.simulation.Law(kind, getattr(times, "cv", 0.0), points, shares, balking)


def curve_from_text(text: str) -> SurvivalCurve:
    """The curve that `curve_text` wrote."""
    name, *points = text.split() or [""]
    try:
        pairs = [(float(time), float(share)) for time, share in (p.split("=") for p in points)]
    except ValueError:
        pairs = []
    if name.lower() != "curve" or not pairs:
        raise InputError.of(
            "curve-text",
            '"{text}" is not a patience curve. Write each time with the share still waiting, '
            'as in "curve 10=0.95 60=0.8 300=0.5".',
            text=text[:60],
        )
    return SurvivalCurve(*zip(*pairs, strict=True))


def curve_text(curve: SurvivalCurve) -> str:
    """Such as "curve 10=0.95 60=0.8". It fits one cell of a CSV file, and loses no digit."""
    points = zip(curve.times.tolist(), curve.shares.tolist(), strict=True)
    return " ".join(["curve", *(f"{_shortest(t)}={_shortest(share)}" for t, share in points)])


def _shortest(number: float) -> str:
    return repr(number).removesuffix(".0")


def _kept(values: Floats) -> Any:
    return checks.frozen(values) if values.ndim else float(values)
