"""The customers whose waits `wait` predicts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts, Floats
from .errors import InputError
from .notes import Setting, phrase
from .scenario import Scenario
from .system import check_names


@dataclass(frozen=True, eq=False, repr=False)
class Arrivals:
    """Flat arrays, with an entry for each customer, and the shape that they were given in."""

    shape: tuple[int, ...]
    at: Floats
    ahead: Counts | None
    """None where the queue was not observed."""
    displaced: Counts
    of: int = 0
    """In a system: the place of their queue."""

    @classmethod
    def checked(
        cls,
        scenario: Scenario,
        at: ArrayLike,
        ahead: ArrayLike | None,
        displaced: ArrayLike,
        of: str | None = None,
    ) -> "Arrivals":
        place = _place_of(scenario, of)
        times = checked_times("at", at, scenario)
        in_front = checks.counts("ahead", 0 if ahead is None else ahead)
        beyond = checks.counts("displaced", displaced)
        if np.count_nonzero(beyond):
            if ahead is None:
                checks.require("displaced", beyond, beyond == 0, "Give ahead too, or leave it out.")
            if scenario.queue.shift_end == "finish":
                fix = phrase("Nobody is displaced under {@shift_end=finish}: leave it out.")
                checks.require("displaced", beyond, beyond == 0, fix)
        shape = times.shape
        if not shape == in_front.shape == beyond.shape:
            shape = checks.common_shape(at=times, ahead=in_front, displaced=beyond)
            times, in_front, beyond = (np.full(shape, a) for a in (times, in_front, beyond))
        times, in_front, beyond = times.ravel(), in_front.ravel(), beyond.ravel()
        if ahead is None:
            return cls(shape, times, None, beyond, place)
        if scenario.queue.capacity is not None:
            _check_room(scenario, scenario.queue.capacity, times, in_front + beyond)
        return cls(shape, times, in_front, beyond, place)


def _place_of(scenario: Scenario, of: str | None) -> int:
    names = list(scenario.system.queues) if scenario.system else []
    if of is None and len(names) < 2:
        return 0
    if not names:
        raise InputError.of(
            "of-needs-system",
            "of names a queue, and there is only one. Leave it out, or give a System.",
        )
    if of is None:
        raise InputError.of(
            "queue-not-named",
            "Say which queue the {#customer} joins, as in {example}.",
            example=Setting("of", names[0]),
        )
    check_names("of", [of], names, "queue")
    return names.index(of)


def checked_times(name: str, times: ArrayLike, scenario: Scenario) -> Floats:
    """Times within the horizon, its two ends included."""
    array = checks.numbers(name, times)
    first, last = scenario.queue.edges.item(0), scenario.queue.edges.item(-1)
    if array.ndim == 0 and first <= array.item() <= last:
        return array
    rounding = 1e-14 * max(abs(first), abs(last))
    inside = (array >= first - rounding) & (array <= last + rounding)
    checks.require(name, array, inside, f"It must be within the edges, {first:g} to {last:g}.")
    return np.asarray(array.clip(first, last))


def _check_room(scenario: Scenario, capacity: int, times: Floats, waiting: Counts) -> None:
    queue = scenario.queue
    on_duty = scenario.servers[np.searchsorted(queue.edges[1:-1], times, side="right")]
    present = waiting + on_duty * queue.concurrency
    full = present >= capacity
    if full.any():
        raise InputError.of(
            "wait-blocked",
            "At time {time:g}, the busy {#servers} and those ahead make {present} {#customers}, so "
            "the capacity of {capacity} would block this one. Lower {@ahead}.",
            time=times[full][0],
            present=present[full][0],
            capacity=capacity,
        )
