"""A user's own function of the wait, whose mean `evaluate` can give."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from . import checks
from .checks import Floats
from .errors import InputError

WaitKind: TypeAlias = Literal["potential", "actual"]


@dataclass(frozen=True, eq=False, repr=False)
class WaitFunction:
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
        try:
            values = np.broadcast_to(self.function(waits), waits.shape)
        except (TypeError, ValueError):  # A function of one number, such as math.sqrt.
            values = np.array([self.function(wait) for wait in waits.tolist()])
        if values.dtype.kind not in "biuf" or values.shape != waits.shape:
            raise InputError.of("bad-function", "function must return one number for each wait.")
        bad = ~np.isfinite(values)
        if bad.any():
            raise InputError.of(
                "bad-function",
                "function({wait:g}) is {value:g}. It must be finite.",
                wait=waits[bad][0],
                value=values[bad][0],
            )
        return values.astype(np.float64)
