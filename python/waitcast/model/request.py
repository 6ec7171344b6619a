"""A staffing problem, checked and ready for any method."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts, Flags, Floats
from .errors import InputError
from .intervals import intervals_from
from .notes import Listed, Note, Place, Setting, phrase
from .queue import Queue
from .scenario import Scenario, Servers, Start, checked_servers, checked_start
from .system import Model, System, by_name, check_names, for_each, queue_and_system
from .targets import ClearingTime, Target, names_of, threshold_of
from .threshold import Threshold, Within
from .wording import quoted


@dataclass(frozen=True, eq=False, repr=False)
class StaffingRequest:
    """For a system, `fewest` and `most` are by group and block."""

    queue: Queue
    """For a system: its pooled queue, as in a `Scenario`."""
    targets: tuple[Target, ...]
    start: Start
    blocks: Counts
    """The first interval of each run of equal staffing."""
    fewest: Counts
    """The fewest servers allowed in each block."""
    most: Counts
    """The most servers allowed in each block; `checks.MAX_COUNT` where there is no limit."""
    system: System | None = None
    smooth: bool | None = None
    """Whether staffing may rise and fall only as the load does. None: where that is needed."""
    clear_within: float | None = None
    """The last crew must on average have started everyone so long after the last edge."""
    time_limit: float | None = None
    """The seconds that the general search may take."""
    rough: bool = False
    """For a plan that is only compared with: each day's forecast error is averaged to about 1%,
    and the planner's own verdict stands without an evaluation."""

    @classmethod
    def checked(
        cls,
        model: Model,
        targets: tuple[Target, ...],
        start: Start,
        every: ArrayLike | None,
        min_servers: Servers,
        max_servers: Servers | None,
        smooth: bool | None = None,
        clear_within: float | None = None,
        time_limit: float | None = None,
    ) -> "StaffingRequest":
        queue, system = queue_and_system(model)
        check_targets(model, targets)
        blocks = _blocks(queue, every)
        fewest, most = _bounds(model, blocks, min_servers, max_servers)
        if smooth is not None:
            checks.flag("smooth", smooth)
            smooth = bool(smooth)
        if clear_within is not None:
            clear_within = checks.one("clear_within", checks.positive("clear_within", clear_within))
        if time_limit is not None:
            time_limit = checks.mean_or_endless("time_limit", time_limit)
        start = checked_start(model, start)
        return cls(
            queue, targets, start, blocks, fewest, most, system, smooth, clear_within, time_limit
        )

    @property
    def model(self) -> Model:
        return self.system or self.queue

    @property
    def costs(self) -> Floats:
        """Of a server for a unit of time, in each group. A lone queue has one group."""
        groups = self.system.groups.values() if self.system else ()
        return np.array([group.cost for group in groups] or [1.0])

    @property
    def all_targets(self) -> tuple[Target, ...]:
        """The user's targets, and then the one that `clear_within` stands for."""
        if self.clear_within is None or self.start == "periodic":
            return self.targets
        return (*self.targets, ClearingTime(self.clear_within))

    def with_model(self, model: Model) -> "StaffingRequest":
        queue, system = queue_and_system(model)
        return replace(self, queue=queue, system=system)

    def by_interval(self, levels: Counts) -> Counts:
        """From servers by block, on the last axis."""
        return np.repeat(levels, np.diff(self.blocks, append=self.queue.intervals), axis=-1)

    def scenario(self, servers: Counts, leaving: Counts | None = None) -> Scenario:
        return Scenario(self.queue, checks.frozen(servers), self.start, leaving, self.system)

    def threshold(self, within: Within | None) -> Threshold:
        """The threshold to report by: `within`, else that of the first target with one, else 0."""
        if self.system is None:
            return reported_threshold(self.targets, within)
        names = self.system.queues
        given = by_name("within", for_each(within, names), names, "queue")
        return Threshold.of_queues(
            reported_threshold(
                tuple(t for t in self.targets if name in (names_of(t) or names)), given.get(name)
            )
            for name in names
        )


def check_targets(model: Model, targets: tuple[Target, ...]) -> None:
    example = "waitcast.ServiceLevel(0.8, within=20)"
    if not targets:
        raise InputError.of(
            "no-target", "staff needs at least one target, such as {example}.", example=example
        )
    queue, system = queue_and_system(model)
    for target in targets:
        if not isinstance(target, Target) or type(target) is Target:
            raise InputError.of(
                "not-a-target",
                "{given} is not a target. Give each as an argument of its own, such as {example}.",
                given=repr(target),
                example=example,
            )
        day_bounds(queue, target)
        if system and target.measure == "occupancy":
            check_names("of", names_of(target), system.groups, "group")
        elif system:
            check_names("of", names_of(target), system.queues, "queue")
        elif names_of(target):
            raise InputError.of(
                "of-needs-system",
                "{target} names a queue, and there is only one. Leave out of, or give a System.",
                target=repr(target),
            )


def limits_on_servers(request: StaffingRequest, reached: Flags) -> Listed:
    """What to raise for more servers where `reached`, by group and block: a group's own max, or
    else the request's."""
    names: list[Note | Setting] = []
    if request.system is not None:
        by_interval = _bound("max_servers", None, request.system, checks.MAX_COUNT)[-1]
        is_own = np.minimum.reduceat(by_interval, request.blocks, axis=-1) == request.most
        for name, binds in zip(request.system.groups, reached & is_own, strict=True):
            if binds.any():
                names.append(phrase("the max of {group}", group=quoted(name)))
        reached = reached & ~is_own
    if reached.any() or not names:
        names.append(Setting("max_servers"))
    return Listed(names, "or")


def day_bounds(queue: Queue, target: Target) -> Counts:
    """For a target over the horizon: the first interval of each day, and the end of the last."""
    if target.over != "horizon":
        return np.zeros(0, np.int64)
    return np.append(intervals_from(queue.edges, np.array(target.days), "days"), queue.intervals)


def reported_threshold(targets: tuple[Target, ...], within: Within | None) -> Threshold:
    first = next(filter(None, (threshold_of(target) for target in targets)), None)
    if within is None:
        return first or Threshold.checked(0)
    if first is None:
        return Threshold.checked(within)
    short = None if first.short == first.within else first.short
    return Threshold.checked(within, first.definition, short)


def _blocks(queue: Queue, every: ArrayLike | None) -> Counts:
    if every is None:
        return np.arange(queue.intervals, dtype=np.int64)
    edges = queue.edges
    changes = checks.numbers("every", every)
    if changes.ndim == 0:
        step = float(checks.positive("every", changes))
        # More steps than intervals cannot all fall on edges, and the first stray one shows it.
        steps = min((edges[-1] - edges[0]) / step, queue.intervals + 1)
        changes = edges[0] + step * np.arange(int(steps) + 1)
    return intervals_from(edges, changes, "every")


def _bounds(
    model: Model, blocks: Counts, min_servers: Servers, max_servers: Servers | None
) -> tuple[Counts, Counts]:
    """The tighter of the caller's bounds and each group's own, by block."""
    floors = _bound("min_servers", min_servers, model, 0)
    ceilings = _bound("max_servers", max_servers, model, checks.MAX_COUNT)
    fewest = np.maximum.reduceat(floors.max(axis=0), blocks, axis=-1)
    most = np.minimum.reduceat(ceilings.min(axis=0), blocks, axis=-1)
    if (fewest > most).any():
        at = tuple(np.argwhere(fewest > most)[0])
        group = list(model.groups)[at[0]] if isinstance(model, System) else None
        is_own_floor = group is not None and fewest[at] in floors[-1, at[0]]
        is_own_ceiling = group is not None and most[at] in ceilings[-1, at[0]]
        raise InputError.of(
            "bounds-cross",
            "{floor} is {fewest} but {ceiling} is {most}, from time {time:g}. Lower the minimum or "
            "raise the maximum.",
            place=None if group is None else Place(f"group {quoted(group)}"),
            floor="its min" if is_own_floor else Setting("min_servers"),
            ceiling="its max" if is_own_ceiling else Setting("max_servers"),
            fewest=fewest[at],
            most=most[at],
            time=model.edges[blocks[at[-1]]],
        )
    return fewest, most


def _bound(name: str, given: object, model: Model, default: int) -> Counts:
    """On the first axis: the caller's bound and, for a system, the groups' own."""
    given = default if given is None else given
    if isinstance(model, Queue):
        return checked_servers(name, given, model)[None]
    if not (isinstance(given, np.ndarray) and given.ndim == 2):
        given = dict.fromkeys(model.groups, default) | for_each(given, model.groups)
    limits = {key: getattr(group, name) for key, group in model.groups.items()}
    of_groups = {key: default if limit is None else limit for key, limit in limits.items()}
    return np.array([checked_servers(name, each, model) for each in (given, of_groups)])
