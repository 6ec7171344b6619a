"""Several queues, and the groups of servers that share them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts, Flags, Floats
from .errors import InputError
from .notes import Listed, Setting
from .queue import Queue, ShiftEnd, daily_errors, server_share, volume_factors
from .wording import counted, quoted

MAX_QUEUES = 200
MAX_GROUPS = 200


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Group:
    """Servers with the same skills.

    Args:
        skills: The queues that they serve, in order of priority. A list in place of a name is one
            level, in which the customer who has waited longest goes first.
        cost: Of one server, for one unit of time.
        reserve: By queue: the group starts such a customer only if this many of its servers stay
            idle afterwards, or all but one if it is too small for that.
        min_servers: The fewest that `staff` may give it: one number, or one for each interval.
        max_servers: The most, likewise. None: no limit.
    """

    skills: tuple[tuple[str, ...], ...]
    """The levels, each with its queues."""
    cost: float
    reserve: Mapping[str, int]
    min_servers: Counts
    max_servers: Counts | None

    def __init__(
        self,
        skills: str | Sequence[str | Sequence[str]],
        cost: float = 1,
        reserve: Mapping[str, int] | None = None,
        min_servers: ArrayLike = 0,
        max_servers: ArrayLike | None = None,
    ) -> None:
        if max_servers is not None:
            max_servers = checks.frozen(checks.counts("max_servers", max_servers))
        self.__dict__.update(
            skills=_checked_levels(skills),
            cost=checks.one("cost", checks.positive("cost", cost)),
            min_servers=checks.frozen(checks.counts("min_servers", min_servers)),
            max_servers=max_servers,
        )
        kept_idle = by_name("reserve", {} if reserve is None else reserve, self.queues, "skill")
        self.__dict__["reserve"] = {
            name: checks.one("reserve", checks.counts("reserve", count))
            for name, count in kept_idle.items()
        }

    @property
    def queues(self) -> tuple[str, ...]:
        """Every queue that it serves, in order of priority."""
        return tuple(name for level in self.skills for name in level)

    def replace(self, **changes: Any) -> "Group":
        """A copy with some arguments changed."""
        return Group(**checks.changed(vars(self), changes))

    def _identity(self) -> tuple[Any, ...]:
        reserve = tuple(self.reserve.get(name, 0) for name in self.queues)
        bounds = _as_tuple(self.min_servers), _as_tuple(self.max_servers)
        return self.skills, self.cost, reserve, bounds

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Group) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        levels = [level[0] if len(level) == 1 else list(level) for level in self.skills]
        reserve = f", reserve={self.reserve}" if self.reserve else ""
        return f"Group({levels}, cost={self.cost:g}{reserve})"


@dataclass(frozen=True, init=False, eq=False, repr=False)
class System:
    """Named queues, and the groups of servers that share them.

    A server who comes free takes from the first level of its skills in which somebody waits. An
    arrival goes to the first group that has the skill and a server to spare. Service is never
    interrupted for a more urgent customer. There may be up to 200 queues and 200 groups.

    Args:
        queues: By name. They share their edges, their `shift_end` and any `forecast_days`, and a
            day that is busy for one is busy for all.
        groups: By name, in the order in which arrivals try them. None: one group, "all", which
            takes the queues in order of priority.
        head_start: By queue: within a level, its customers count as having waited so much longer.
    """

    queues: Mapping[str, Queue]
    groups: Mapping[str, Group]
    head_start: Mapping[str, float]

    def __init__(
        self,
        queues: Mapping[str, Queue],
        groups: Mapping[str, Group] | None = None,
        head_start: Mapping[str, float] | None = None,
    ) -> None:
        queues = _checked_members("queues", queues, Queue, MAX_QUEUES)
        groups = {"all": Group(list(queues))} if groups is None else groups
        groups = _checked_members("groups", groups, Group, MAX_GROUPS)
        _check_shared(queues)
        check_skills(queues, groups)
        _check_bounds(groups, next(iter(queues.values())).intervals)
        given = by_name("head_start", {} if head_start is None else head_start, queues, "queue")
        starts = {
            name: checks.one("head_start", checks.non_negative("head_start", time))
            for name, time in given.items()
        }
        self.__dict__.update(queues=queues, groups=groups, head_start=starts)

    @cached_property
    def _pooled(self) -> Queue:
        return as_one_queue(list(self.queues.values()))

    @cached_property
    def _skills(self) -> Flags:
        skills = [set(group.queues) for group in self.groups.values()]
        return checks.frozen(np.array([[name in each for name in self.queues] for each in skills]))

    @property
    def edges(self) -> Floats:
        """The times that bound the intervals."""
        return next(iter(self.queues.values())).edges

    @property
    def intervals(self) -> int:
        """The number of intervals."""
        return self.edges.size - 1

    @property
    def shift_end(self) -> ShiftEnd:
        """What a busy server does when its shift ends."""
        return next(iter(self.queues.values())).shift_end

    @property
    def forecast_error(self) -> float:
        """The largest of the queues' forecast errors."""
        return max(queue.forecast_error for queue in self.queues.values())

    def replace(self, **changes: Any) -> "System":
        """A copy with some arguments changed."""
        arguments = {"queues": self.queues, "groups": self.groups, "head_start": self.head_start}
        return System(**checks.changed(arguments, changes))

    def _identity(self) -> tuple[Any, ...]:
        """The order of the queues and of the groups counts, as routing and results follow it."""
        head_starts = tuple(self.head_start.get(name, 0.0) for name in self.queues)
        return tuple(self.queues.items()), tuple(self.groups.items()), head_starts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, System) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[Any, ...]:
        return System, (self.queues, self.groups, self.head_start)

    def __repr__(self) -> str:
        return (
            f"<System: {counted(len(self.queues), 'queue')}, {counted(len(self.groups), 'group')}, "
            f"{counted(self.intervals, 'interval')}, up to {self._pooled.load.max():.4g} Erlangs>"
        )


Model: TypeAlias = Queue | System
_Model = TypeVar("_Model", bound=Model)


def queue_and_system(model: object) -> tuple[Queue, System | None]:
    """A lone queue and None, or a system's pooled queue and the system."""
    if isinstance(model, System):
        return model._pooled, model
    if not isinstance(model, Queue):
        raise InputError.of(
            "not-a-model",
            "queue must be a waitcast.Queue or System, not a {kind}.",
            kind=type(model).__name__,
        )
    return model, None


def pooled_queue(model: Model) -> Queue:
    """A lone queue itself, or all of a system's queues as one."""
    return queue_and_system(model)[0]


def as_one_queue(queues: Sequence[Queue]) -> Queue:
    """Their arrivals as one patient, exponential queue with the same load on the servers."""
    rates = np.array([queue.arrival_rate for queue in queues])
    times = np.array([queue.service_time * server_share(queue) for queue in queues])
    service_time = np.average(times, axis=0, weights=np.where(rates.any(axis=0), rates, 1))
    least_known = max(queues, key=lambda queue: queue.forecast_error)
    return Queue(
        queues[0].edges,
        rates.sum(axis=0),
        service_time,
        shift_end=queues[0].shift_end,
        forecast_error=daily_errors(least_known),
        forecast_days=least_known.forecast_days,
    )


def skill_table(model: Model) -> Flags:
    """By group and queue: whether the group serves the queue. A lone queue has one group."""
    return model._skills if isinstance(model, System) else np.ones((1, 1), bool)


def queues_of(model: Model) -> list[Queue]:
    return list(model.queues.values()) if isinstance(model, System) else [model]


def at_deviate(model: _Model, deviate: float) -> _Model:
    """With no forecast error, and every day's volume at this standard normal deviate."""
    if isinstance(model, System):
        queues = {name: at_deviate(queue, deviate) for name, queue in model.queues.items()}
        return cast(_Model, model.replace(queues=queues))
    rates = model.arrival_rate * volume_factors(model, deviate)
    return cast(_Model, model.replace(arrival_rate=rates, forecast_error=0.0, forecast_days=()))


def for_each(given: Any, names: Collection[str]) -> dict[str, Any]:
    """A user's value by name, as in a dictionary or a pandas table, or else one for all names."""
    is_labelled = hasattr(given, "keys") and not set(names).isdisjoint(given.keys())
    return dict(given) if is_labelled or isinstance(given, Mapping) else dict.fromkeys(names, given)


def by_name(
    setting: str, given: object, names: Collection[str], noun: str, *, complete: bool = False
) -> dict[str, Any]:
    """A user's mapping from queues or groups, in their order. `complete` asks for all of them."""
    if not hasattr(given, "keys"):
        raise InputError.of(
            "needs-names",
            "{setting} needs a value by {noun}, as in {{{example}: ...}}.",
            setting=Setting(setting),
            noun=noun,
            example=quoted(next(iter(names))),
        )
    values = dict(given)  # type: ignore[call-overload]
    check_names(setting, values, names, noun)
    if complete and (absent := [quoted(name) for name in names if name not in values]):
        raise InputError.of(
            "name-missing",
            "{setting} has nothing for {absent}. Give a value for each {noun}.",
            setting=Setting(setting),
            absent=Listed(absent),
            noun=noun,
        )
    return {name: values[name] for name in names if name in values}


def check_names(setting: str, given: Iterable[object], names: Collection[str], noun: str) -> None:
    for name in given:
        if not isinstance(name, str) or name not in names:
            raise InputError.of(
                "unknown-name",
                "{setting} names {name}, and there is no such {noun}. Choose from {names}.",
                setting=Setting(setting),
                name=quoted(str(name)),
                noun=noun,
                names=Listed([quoted(each) for each in names], "or"),
            )


def _checked_levels(skills: object) -> tuple[tuple[str, ...], ...]:
    def as_tuple(value: object) -> tuple[Any, ...]:
        return tuple(value) if isinstance(value, list | tuple | np.ndarray) else (value,)

    levels = tuple(map(as_tuple, as_tuple(skills)))
    names = [name for level in levels for name in level]
    if not (levels and all(levels) and all(isinstance(name, str) for name in names)):
        raise InputError.of(
            "bad-skills",
            'A group\'s skills must list queues by name, in order of priority: ["vip", "sales"], '
            'or ["vip", ["sales", "support"]] where two share a level.',
        )
    if len(set(names)) < len(names):
        raise InputError.of(
            "skill-repeated",
            "A group's skills name {name} twice. Keep it in one level.",
            name=quoted(max(names, key=names.count)),
        )
    return levels


def _checked_members(setting: str, given: object, kind: type, most: int) -> dict[str, Any]:
    members = dict(given) if isinstance(given, Mapping) else {}
    if not members or not all(
        name and isinstance(name, str) and isinstance(member, kind)
        for name, member in members.items()
    ):
        raise InputError.of(
            "bad-members",
            '{plural} must give each a name, as in {{"sales": waitcast.{kind}(...)}}.',
            plural=setting,
            kind=kind.__name__,
        )
    if len(members) > most:
        raise InputError.of(
            "system-too-large",
            "{count:,} {plural} are past the limit of {most}. Merge some, or plan apart those "
            "that share no {#servers}.",
            count=len(members),
            plural=setting,
            most=most,
        )
    return members


def _check_shared(queues: Mapping[str, Queue]) -> None:
    uncertain = {name: queue for name, queue in queues.items() if queue.forecast_error}
    for field, among in (("edges", queues), ("shift_end", queues), ("forecast_days", uncertain)):
        first = next(iter(among), "")
        for name, queue in among.items():
            if not np.array_equal(getattr(queue, field), getattr(among[first], field)):
                raise InputError.of(
                    "queues-differ",
                    "The queues {first} and {name} differ in their {field}, which the queues of "
                    "one system share. Give them the same.",
                    first=quoted(first),
                    name=quoted(name),
                    field=field,
                )


def _as_tuple(bound: Counts | None) -> tuple[int, ...] | None:
    return None if bound is None else tuple(bound.ravel().tolist())


def _check_bounds(groups: Mapping[str, Group], intervals: int) -> None:
    for name, group in groups.items():
        for field in ("min_servers", "max_servers"):
            if (bound := getattr(group, field)) is not None:
                checks.by_interval(f"{field} of {quoted(name)}", bound, intervals)


def check_skills(queues: Collection[str], groups: Mapping[str, Group]) -> None:
    """Every skill must be a queue, and every queue some group's skill."""
    for name, group in groups.items():
        if unknown := [skill for skill in group.queues if skill not in queues]:
            raise InputError.of(
                "unknown-skill",
                "The group {group} has the skill {skill}, and there is no such queue. Choose from "
                "{queues}.",
                group=quoted(name),
                skill=quoted(unknown[0]),
                queues=Listed([quoted(each) for each in queues], "or"),
            )
    served = {skill for group in groups.values() for skill in group.queues}
    if unserved := [quoted(name) for name in queues if name not in served]:
        raise InputError.of(
            "queue-unserved",
            "No group serves {queues}. Add each queue to some group's skills, or leave it out.",
            queues=Listed(unserved),
        )
