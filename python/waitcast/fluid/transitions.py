"""The parts from which a user builds a network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.checks import Floats
from ..model.errors import InputError

Rate: TypeAlias = Callable[[float, Any], Any] | float


@dataclass(frozen=True, eq=False)
class Transition:
    """One kind of event: how often it happens, and what it does.

    Args:
        rate: A number, or a function `rate(t, q)` of the time and of the count `q[i]` at each
            node. It is quickest if it also works where each `q[i]` is an array, as
            `numpy.minimum` does.
        jump: What the event adds to each node's count.
        name: For messages.
        correction: A part of the rate that is small beside the rest, such as the effect of a
            square-root margin of staff. The fluid path leaves it out, and the diffusion's mean
            takes it to first order. Everything else adds it to the rate.
    """

    rate: Rate
    jump: ArrayLike
    name: str = ""
    correction: Rate | None = None


class Rates(Protocol):
    """All of a network's rates. Each method gives [transition] and slopes [transition, node]."""

    def linearised(self, t: float, state: Floats) -> tuple[Floats, Floats]:
        """At one state, without corrections. At a kink the slope is that from below."""

    def expected(self, t: float, mean: Floats, covariance: Floats) -> tuple[Floats, Floats]:
        """The means under a normal law."""

    def check(self, t: float, state: Floats) -> None:
        """Refuse a rate that is negative at this state."""


def label(index: int, transition: Transition) -> str:
    return f"transitions[{index}]" + (f" ({transition.name})" if transition.name else "")


def checked_jumps(transitions: Sequence[Transition], nodes: int) -> Floats:
    """As [transition, node]."""
    rows = []
    for index, transition in enumerate(transitions):
        if not isinstance(transition, Transition):
            raise InputError.of(
                "not-a-transition",
                "transitions[{index}] is a {kind}. Give a networks.Transition(rate, jump).",
                index=index,
                kind=type(transition).__name__,
            )
        name = label(index, transition)
        if not callable(transition.rate):
            _one_number(f"The rate of {name}", transition.rate, checks.non_negative)
        if transition.correction is not None and not callable(transition.correction):
            _one_number(f"The correction of {name}", transition.correction, checks.numbers)
        jump = np.atleast_1d(checks.numbers(f"The jump of {name}", transition.jump))
        if jump.shape != (nodes,):
            raise InputError.of(
                "bad-jump",
                "The jump of {name} has {count} entries, but start has {nodes}. Give one for "
                "each node.",
                name=name,
                count=jump.size,
                nodes=nodes,
            )
        if not ((jump == np.floor(jump)) & (abs(jump) <= checks.MAX_COUNT)).all():
            raise InputError.of(
                "bad-jump",
                "The jump of {name} is {jump}. Give whole numbers, of at most {most:,}.",
                name=name,
                jump=jump.tolist(),
                most=checks.MAX_COUNT,
            )
        rows.append(jump)
    return checks.frozen(np.array(rows))


def _one_number(name: str, value: object, check: Callable[[str, object], Floats]) -> None:
    checks.one(name, check(name, value))
