"""A queue with its servers and its start: everything that decides what happens."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts
from .errors import InputError
from .queue import Queue

Start: TypeAlias = Literal["empty", "steady", "periodic"] | int


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    queue: Queue
    servers: Counts
    start: Start
    leaving: Counts | None = None

    @classmethod
    def checked(
        cls, queue: Queue, servers: ArrayLike, start: Start, leaving: ArrayLike | None
    ) -> "Scenario":
        check_queue(queue)
        on_duty = checks.by_interval("servers", checks.counts("servers", servers), queue.intervals)
        start = checked_start(queue, start)
        if leaving is None:
            return cls(queue, on_duty, start)
        return cls(queue, on_duty, start, _checked_leaving(leaving, on_duty, start == "periodic"))


def check_queue(queue: object) -> None:
    if not isinstance(queue, Queue):
        raise InputError(f"queue must be a waitcast.Queue, not a {type(queue).__name__}.")


def checked_start(queue: Queue, start: Start) -> Start:
    if isinstance(start, str):
        if start not in ("empty", "steady", "periodic"):
            raise InputError(
                f'start is {start!r}. Choose "empty", "steady", "periodic" '
                "or the number of customers in the system."
            )
        return start
    present: int = checks.one("start", checks.counts("start", start))
    if queue.capacity is not None and present > queue.capacity:
        raise InputError(f"start is {present}, but the capacity holds only {queue.capacity}.")
    return present


def _checked_leaving(leaving: ArrayLike, servers: Counts, periodic: bool) -> Counts:
    leavers = checks.by_interval("leaving", checks.counts("leaving", leaving), servers.size)
    before = np.roll(servers, 1)
    fewest = np.maximum(before - servers, 0)
    bad = (leavers < fewest) | (leavers > before)
    bad[0] &= periodic  # Otherwise nobody is on duty before the first interval.
    if bad.any():
        k = int(bad.argmax())
        raise InputError(
            f"leaving[{k}] is {leavers[k]}, but staffing goes from {before[k]} to {servers[k]} "
            f"there. It must be from {fewest[k]} to {before[k]}."
        )
    return leavers
