"""Service and patience times that are not exponential. Only simulation treats them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Floats
from .errors import InputError

_MOST_CV = 10.0


class Distribution(ABC):
    """The base of `LogNormal`, `Gamma`, `Fixed` and `Empirical`."""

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
            raise InputError(
                f"cv is {spread:g}. It is the standard deviation over the mean, from 1e-06 to "
                f"{_MOST_CV:g}. For a time that never varies, use Fixed."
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
            raise InputError("samples must be a list of times, at least one of them above 0.")
        self.__dict__.update(samples=checks.frozen(times))

    @property
    def _means(self) -> Floats:
        return np.array(self.samples.mean())


def _kept(values: Floats) -> Any:
    return checks.frozen(values) if values.ndim else float(values)
