"""Between the agents on the phones and those on the schedule, rounded once and exactly."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..model import checks
from ..model.checks import Counts, Floats
from ..model.errors import InputError

if TYPE_CHECKING:  # A plan without shrinkage starts sooner without it.
    from fractions import Fraction


@dataclass(frozen=True, repr=False)
class Shrinkage:
    share: Fraction | None = None
    """Of scheduled time, the share spent off the phones."""
    absent: Fraction | int = 0
    """Of those scheduled, how many stay away or, below 1, what share."""

    @classmethod
    def checked(cls, share: float | Fraction | None, absent: float | Fraction) -> Shrinkage:
        if share is None and absent == 0:
            return cls()
        lost, away = None if share is None else _exact("shrinkage", share), _exact("absent", absent)
        if lost is not None and lost >= 1:
            raise InputError.of(
                "out-of-range",
                "{@shrinkage} is {value:g}. It is a share below 1: 0.3 for 30%.",
                value=float(lost),
            )
        if away > 1 and (away.denominator != 1 or away > checks.MAX_COUNT):
            raise InputError.of(
                "out-of-range",
                "{@absent} is {value:g}. Give a whole number of agents, or a share below 1.",
                value=float(away),
            )
        return cls(lost, away)

    @property
    def applies(self) -> bool:
        return self.share is not None or self.absent > 0

    def scheduled(self, on_phones: Counts) -> Counts:
        """The fewest to schedule for so many to be on the phones."""
        if not self.applies:
            return on_phones
        present, whole = self.present.as_integer_ratio()
        # Python's own integers cannot overflow.
        needed = -(-on_phones.astype(object) * whole // present) + self.away
        return np.where(on_phones > 0, needed, 0).astype(np.int64)

    def on_phones(self, scheduled: Counts | Floats) -> Counts:
        """The whole agents that so many scheduled leave on the phones."""
        present, whole = self.present.as_integer_ratio()
        millionths = np.rint((scheduled - self.away) * 10**6).clip(min=0).astype(np.int64)
        left: Counts = (millionths.astype(object) * present // (whole * 10**6)).astype(np.int64)
        return left

    @property
    def away(self) -> int:
        """The whole people who are absent, where that is not given as a share."""
        return int(self.absent)

    @property
    def present(self) -> Fraction:
        """Of the rest, the share on the phones."""
        from fractions import Fraction

        return (1 - (self.share or Fraction(0))) * (1 if self.away else 1 - self.absent)


def _exact(name: str, value: float | Fraction) -> Fraction:
    """0.3 as three tenths, so that rounding up never adds an agent by error."""
    from fractions import Fraction

    number = checks.one(name, checks.non_negative(name, value))
    return Fraction(value) if isinstance(value, Fraction | int) else Fraction(f"{number:.12f}")
