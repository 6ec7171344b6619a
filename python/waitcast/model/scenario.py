"""A model with its servers and its start: everything that decides what happens."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts
from .errors import InputError
from .queue import Queue
from .system import Model, System, at_deviate, by_name, for_each, pooled_queue, queue_and_system
from .wording import quoted

Start: TypeAlias = Literal["empty", "steady", "periodic"] | int | Mapping[str, int]
"""Once checked, a system's start is one of the words or has a number for every queue, in order."""

Servers: TypeAlias = ArrayLike | Mapping[str, ArrayLike]


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """For a system, `servers` and `leaving` are by group and interval."""

    queue: Queue
    """For a system: its pooled queue, which gives the edges, the arrivals and the load."""
    servers: Counts
    start: Start
    leaving: Counts | None = None
    system: System | None = None

    @classmethod
    def of(
        cls, model: Model, servers: Counts, start: Start, leaving: Counts | None = None
    ) -> "Scenario":
        """From arguments that need no checking."""
        queue, system = queue_and_system(model)
        return cls(queue, servers, start, leaving, system)

    @classmethod
    def checked(
        cls, model: Model, servers: Servers, start: Start, leaving: Servers | None
    ) -> "Scenario":
        queue, system = queue_and_system(model)
        on_duty = checked_servers("servers", servers, model)
        start = checked_start(model, start)
        if leaving is None:
            return cls(queue, on_duty, start, None, system)
        leavers = checked_servers("leaving", leaving, model)
        _check_leaving(leavers, on_duty, start == "periodic", system)
        return cls(queue, on_duty, start, leavers, system)

    @property
    def model(self) -> Model:
        return self.system or self.queue

    def with_model(self, model: Model) -> "Scenario":
        return Scenario.of(model, self.servers, self.start, self.leaving)

    def at_deviate(self, deviate: float) -> "Scenario":
        """With the volume known: every day's is so many standard deviations up, on a log scale."""
        return self.with_model(at_deviate(self.model, deviate))


def check_queue(queue: object) -> None:
    if not isinstance(queue, Queue):
        raise InputError.of(
            "not-a-queue",
            "queue must be a waitcast.Queue, not a {kind}.",
            kind=type(queue).__name__,
        )


def checked_servers(name: str, given: object, model: Model) -> Counts:
    """By interval or, for a system, by group and interval."""
    if isinstance(model, Queue):
        return checks.by_interval(name, checks.counts(name, given), model.intervals)
    groups = model.groups
    if isinstance(given, np.ndarray) and given.shape == (len(groups), model.intervals):
        return checks.frozen(checks.counts(name, given))
    if len(groups) == 1:
        given = for_each(given, groups)
    rows = [
        checked_servers(f"{name}[{quoted(group)}]", row, pooled_queue(model))
        for group, row in by_name(name, given, groups, "group", complete=True).items()
    ]
    return checks.frozen(np.array(rows))


def checked_start(model: Model, start: Start) -> Start:
    if isinstance(start, str):
        if start not in ("empty", "steady", "periodic"):
            raise InputError.of(
                "bad-start",
                '{@start} is {start}. Choose "empty", "steady", "periodic" '
                "or the number of {#customers} in the system.",
                start=repr(start),
            )
        return start
    if isinstance(model, Queue):
        return _checked_present("start", start, model)
    if len(model.queues) == 1:
        start = for_each(start, model.queues)
    given = by_name("start", start, model.queues, "queue")
    return {
        name: _checked_present(f"start[{quoted(name)}]", given.get(name, 0), queue)
        for name, queue in model.queues.items()
    }


def _checked_present(name: str, value: object, queue: Queue) -> int:
    present: int = checks.one(name, checks.counts(name, value))
    if queue.capacity is not None and present > queue.capacity:
        raise InputError.of(
            "start-past-capacity",
            "{name} is {present}, but the capacity holds only {capacity}.",
            name=checks.subject(name),
            present=present,
            capacity=queue.capacity,
        )
    return present


def _check_leaving(leavers: Counts, servers: Counts, periodic: bool, system: System | None) -> None:
    before = np.roll(servers, 1, axis=-1)
    fewest = np.maximum(before - servers, 0)
    bad = (leavers < fewest) | (leavers > before)
    bad[..., 0] &= periodic  # Otherwise nobody is on duty before the first interval.
    if bad.any():
        at = tuple(np.argwhere(bad)[0])
        raise InputError.of(
            "impossible-leaving",
            "leaving{group}[{interval}] is {leaving}, but staffing goes from {before} to {after} "
            "there. It must be from {fewest} to {before}.",
            group=f"[{quoted(list(system.groups)[at[0]])}]" if system else "",
            interval=at[-1],
            leaving=leavers[at],
            before=before[at],
            after=servers[at],
            fewest=fewest[at],
        )
