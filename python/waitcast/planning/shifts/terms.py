"""The terms on which shifts are planned, checked."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...model import checks
from ...model.errors import InputError
from ...model.queue import Queue
from ...model.shift import Shift
from ...model.targets import Target
from ...model.wording import percent

BEST = ("service_level", "abandon_probability", "asa", "mean_wait", "tail_probability")
# Finer shares would be lost in the solver's tolerance.
_FINEST_SHRINKAGE = 10_000


@dataclass(frozen=True)
class Terms:
    """The fields are the arguments of `plan_shifts`."""

    shifts: tuple[Shift, ...]
    budget: float | None = None
    best: str | None = None
    every: float | None = None
    min_servers: int = 0
    max_servers: int | None = None
    shrinkage: Fraction | None = None
    shrinkage_includes_breaks: bool = False
    overtime_premium: float = 1.0
    time_limit: float | None = None

    def __post_init__(self) -> None:
        kinds: dict[str, Callable[[str, object], Any]] = {
            **dict.fromkeys(("budget", "every", "time_limit"), checks.positive),
            **dict.fromkeys(("min_servers", "max_servers"), checks.counts),
            "overtime_premium": checks.non_negative,
        }
        for name, check in kinds.items():
            if getattr(self, name) is not None or name == "overtime_premium":
                self.__dict__[name] = checks.one(name, check(name, getattr(self, name)))
        if self.max_servers is not None and self.min_servers > self.max_servers:
            raise InputError(
                f"min_servers is {self.min_servers} but max_servers is {self.max_servers}. "
                "Lower the one or raise the other."
            )
        if self.every is not None and all(shift.start is not None for shift in self.shifts):
            raise InputError("every is for shifts without a start, and all of these have one.")
        if self.best is not None:
            checks.choice("best", self.best, BEST)
            if self.budget is None:
                raise InputError("best has a meaning only with a budget.")
        if self.shrinkage_includes_breaks and (self.shrinkage or 0) < self.break_share:
            raise InputError(
                f"The breaks take {percent(round(self.break_share, 4))} of the shifts, so a "
                "shrinkage that includes them must be at least that."
            )

    @property
    def break_share(self) -> float:
        """Of the shifts allowed, each counted once."""
        return sum(s._break_time for s in self.shifts) / sum(s.length for s in self.shifts)

    @property
    def present(self) -> Fraction:
        """Of those on duty and not on a break, the share who serve."""
        share = 1 - (self.shrinkage or Fraction(0))
        if self.shrinkage_includes_breaks:
            share /= 1 - Fraction(self.break_share)
        return max(
            min(share, Fraction(1)).limit_denominator(_FINEST_SHRINKAGE),
            Fraction(1, _FINEST_SHRINKAGE),
        )

    def check_against(self, model: Queue, targets: Iterable[Target]) -> None:
        if not model._is_exponential:
            raise InputError(
                "Shifts are judged by the exact method, which needs exponential times. Give the "
                "plain means, and simulate the roster afterwards."
            )
        if any(target.over == "start" for target in targets):
            raise InputError(
                'Shifts are planned for all of an interval\'s arrivals. Leave out over="start".'
            )
        if self.best == "abandon_probability" and model.patience is None:
            raise InputError("Nobody hangs up, so there is no abandonment to cut. Give a patience.")


def checked_shifts(given: object) -> tuple[Shift, ...]:
    """From one shift, several, or just a length."""
    if isinstance(given, Shift):
        return (given,)
    if not isinstance(given, Iterable):
        return (Shift(None, checks.one("shifts", checks.positive("shifts", given))),)
    shifts = () if isinstance(given, str) else tuple(given)
    if not shifts or not all(isinstance(shift, Shift) for shift in shifts):
        raise InputError(
            "shifts must be a length, a waitcast.Shift or a list of them, as from read_shifts."
        )
    return shifts
