"""The terms on which shifts are planned, checked."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ...model import checks
from ...model.errors import InputError
from ...model.notes import Setting
from ...model.shift import Shift, break_time
from ...model.wording import percent
from ..shrinkage import Shrinkage

BEST = {
    "service-level": "service_level",
    "abandonment": "abandon_probability",
    "asa": "asa",
    "mean-wait": "mean_wait",
    "long-waits": "tail_probability",
}
"""The measures that a budget can make best, by their names in a study."""

# Finer shares would be lost in the solver's tolerance.
_FINEST_SHRINKAGE = 10_000


@dataclass(frozen=True)
class ShiftOptions:
    """The fields are the arguments of `plan_shifts`."""

    shifts: tuple[Shift, ...]
    budget: float | None = None
    best: str | None = None
    every: float | None = None
    shrinkage: Shrinkage = field(default_factory=Shrinkage)
    shrinkage_includes_breaks: bool = False
    overtime_premium: float = 1.0
    time_limit: float | None = None
    max_starts: int | None = None
    same_days: tuple[tuple[int, ...], ...] = ()
    """Sets of weekdays, from 0 for Monday."""
    stagger: float | None = None
    unsocial_hours: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        kinds: dict[str, Callable[[str, object], Any]] = {
            **dict.fromkeys(("budget", "every", "time_limit", "stagger"), checks.positive),
            "overtime_premium": checks.non_negative,
        }
        for name, check in kinds.items():
            if getattr(self, name) is not None or name == "overtime_premium":
                self.__dict__[name] = checks.one(name, check(name, getattr(self, name)))
        if self.max_starts is not None:
            checks.at_least_one("max_starts", self.max_starts, checks.MAX_COUNT)
        if self.best is not None:
            checks.choice("best", self.best, BEST.values())
        self._check_together()

    @property
    def objective(self) -> str | None:
        """The measure that a budget makes best. None without a budget."""
        return None if self.budget is None else self.best or "service_level"

    @property
    def break_share(self) -> float:
        """Of the shifts allowed, each counted once."""
        return sum(break_time(s) for s in self.shifts) / sum(s.length for s in self.shifts)

    @property
    def present(self) -> Fraction:
        """Of those on duty and not on a break, the share who serve."""
        share = self.shrinkage.present
        if self.shrinkage_includes_breaks:
            share /= 1 - Fraction(self.break_share)
        return max(
            min(share, Fraction(1)).limit_denominator(_FINEST_SHRINKAGE),
            Fraction(1, _FINEST_SHRINKAGE),
        )

    def _check_together(self) -> None:
        for name in ("every", "unsocial_hours"):
            if getattr(self, name) and all(shift.start is not None for shift in self.shifts):
                raise InputError.of(
                    "setting-unused",
                    "{setting} is for shifts without a start, and all of these have one.",
                    setting=Setting(name),
                )
        if self.best is not None and self.budget is None:
            raise InputError.of("setting-unused", "{@best} has a meaning only with a {@budget}.")
        if self.stagger is not None and not any(shift.breaks for shift in self.shifts):
            raise InputError.of(
                "setting-unused", "{@stagger} moves breaks with a time, and these shifts have none."
            )
        if len({shift.cost is None for shift in self.shifts}) > 1:
            raise InputError.of(
                "some-costs",
                "Some shifts have a cost and others have none. Give all or none a cost.",
            )
        days = [day for alike in self.same_days for day in alike]
        if len(set(days)) < len(days):
            raise InputError.of(
                "same-days-overlap", "{@same_days} has a weekday in two sets. Join them into one."
            )
        if self.shrinkage_includes_breaks and (self.shrinkage.share or 0) < self.break_share:
            raise InputError.of(
                "shrinkage-below-breaks",
                "The breaks take {share} of the shifts, so a {@shrinkage} that includes them must "
                "be at least that.",
                share=percent(round(self.break_share, 4)),
            )


def checked_shifts(given: object) -> tuple[Shift, ...]:
    """From one shift, several, or just a length."""
    if isinstance(given, Shift):
        return (given,)
    if not isinstance(given, Iterable):
        return (Shift(None, checks.one("shifts", checks.positive("shifts", given))),)
    shifts = () if isinstance(given, str) else tuple(given)
    if not shifts or not all(isinstance(shift, Shift) for shift in shifts):
        raise InputError.of(
            "not-shifts",
            "shifts must be a length, a waitcast.Shift or a list of them, as from read_shifts.",
        )
    return shifts
