"""What a staffing plan must achieve."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, fields
from functools import cached_property
from typing import ClassVar, Literal, TypeAlias, get_args

from . import checks
from .errors import InputError
from .threshold import Definition, Threshold

Over: TypeAlias = Literal["interval", "start", "horizon"]

# Shares are computed to 1e-8, so a target any closer to perfection could not be checked.
_FINEST_SHARE = 1e-7


@dataclass(frozen=True, repr=False)
class Target:
    """The base of all targets.

    Args:
        over: "interval" asks the target of every interval's arrivals, "start" of an arrival at
            each interval's start, and "horizon" of all arrivals together.
        days: With "horizon": the times at which one day ends and the next begins, so that each
            day meets the target by itself.
        chance: With a `forecast_error`: the target holds with this chance, not just on average.
        of: In a `System`: the queue that it is for, or several whose customers count together.
            None: each queue. For `Occupancy` these are groups.
    """

    _: KW_ONLY
    over: Over = "interval"
    days: Sequence[float] = ()
    chance: float | None = None
    of: str | Sequence[str] | None = None

    measure: ClassVar[str]
    """The name of the measure that the target bounds."""

    def __post_init__(self) -> None:
        checks.choice("over", self.over, get_args(Over))
        days = checks.numbers("days", self.days)
        if days.ndim != 1:
            raise InputError.of(
                "bad-days", "days must list the times at which one day ends and the next begins."
            )
        if days.size and self.over != "horizon":
            raise InputError.of("days-unused", "{@days} has a meaning only with {@over=horizon}.")
        self._keep(days=tuple(days.tolist()))
        if self.chance is not None:
            chance = checks.one("chance", checks.numbers("chance", self.chance))
            if not 0.001 <= chance <= 0.999:
                raise InputError.of(
                    "bad-chance",
                    "{@chance} is {chance:g}. It is from 0.001 to 0.999: 0.9 for 90%.",
                    chance=chance,
                )
            self._keep(chance=chance)
        if self.of is not None and not isinstance(self.of, str):
            names = tuple(self.of) if isinstance(self.of, list | tuple) else ()
            if not names or not all(isinstance(name, str) for name in names):
                raise InputError.of(
                    "bad-of", 'of must name a queue or list some: ["vip", "sales"].'
                )
            self._keep(of=tuple(dict.fromkeys(names)))

    def __repr__(self) -> str:
        given = [f for f in fields(self) if getattr(self, f.name) != f.default]
        given.sort(key=lambda f: f.kw_only is True)
        arguments = ", ".join(f"{f.name}={getattr(self, f.name)!r}" for f in given)
        return f"{type(self).__name__}({arguments})"

    @property
    def _threshold(self) -> Threshold | None:
        return None

    def _keep(self, **checked: object) -> None:
        self.__dict__.update(checked)


@dataclass(frozen=True, repr=False)
class ServiceLevel(Target):
    """At least the share `goal` of customers is answered `within` a time.

    `definition` and `short` say how those who hang up are counted, as in `evaluate`.
    """

    goal: float
    within: float
    definition: Definition = "offered"
    short: float | None = None

    measure = "service_level"

    def __post_init__(self) -> None:
        super().__post_init__()
        goal = checks.one("goal", checks.numbers("goal", self.goal))
        if 1 - _FINEST_SHARE < goal <= 1:
            raise InputError.of(
                "perfect-target", "goal is 100%, which no staffing can promise. Try 0.99."
            )
        if not 0 < goal < 1:
            raise InputError.of(
                "bad-goal",
                "goal is {goal:g}. It is a share between 0 and 1: 0.8 for 80%.",
                goal=goal,
            )
        threshold = self._threshold
        short = None if self.short is None else threshold.short
        self._keep(goal=goal, within=threshold.within, short=short)

    @cached_property
    def _threshold(self) -> Threshold:
        return Threshold.checked(self.within, self.definition, self.short)


@dataclass(frozen=True, repr=False)
class _Ceiling(Target):
    limit: float

    _is_share: ClassVar[bool] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        name = f"{type(self).__name__}'s limit"
        limit = checks.one(name, checks.non_negative(name, self.limit))
        if limit == 0 or (self._is_share and limit < _FINEST_SHARE):
            raise InputError.of(
                "perfect-target",
                "{name} is {limit:g}, which no staffing can promise. Raise it.",
                name=name,
                limit=limit,
            )
        if self._is_share and limit > 1:
            raise InputError.of(
                "bad-limit",
                "{name} is {limit:g}. It is a share of at most 1: 0.05 for 5%.",
                name=name,
                limit=limit,
            )
        self._keep(limit=limit)


@dataclass(frozen=True, repr=False)
class TailProbability(_Ceiling):
    """At most the share `limit` of customers would wait longer than `within`, if they stayed."""

    within: float

    measure = "tail_probability"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._keep(within=self._threshold.within)

    @property
    def _threshold(self) -> Threshold:
        return Threshold.checked(self.within)


class Asa(_Ceiling):
    """The average speed of answer, the mean wait of those answered, is at most `limit`."""

    measure = "asa"
    _is_share = False


class MeanWait(_Ceiling):
    """The mean wait, until answered or hanging up, is at most `limit`."""

    measure = "mean_wait"
    _is_share = False


class Abandonment(_Ceiling):
    """At most the share `limit` of customers hangs up."""

    measure = "abandon_probability"


class Occupancy(_Ceiling):
    """The servers on duty are busy for at most the share `limit` of their time."""

    measure = "occupancy"


class ClearingTime(_Ceiling):
    """What `clear_within` stands for: nobody waits, on average, so long after the last edge."""

    measure = "clearing_time"
    _is_share = False


def bound_of(target: Target) -> float:
    """Its goal or its limit."""
    if isinstance(target, ServiceLevel):
        return target.goal
    assert isinstance(target, _Ceiling)
    return target.limit


def threshold_of(target: Target) -> Threshold | None:
    """How it counts, if it has a threshold."""
    return target._threshold


def names_of(target: Target) -> tuple[str, ...]:
    """The queues or groups that count together. With none, each counts by itself."""
    return (target.of,) if isinstance(target.of, str) else tuple(target.of or ())
