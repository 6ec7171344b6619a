"""The customers whose waits `wait` predicts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts, Floats
from .errors import InputError
from .scenario import Scenario


@dataclass(frozen=True, eq=False, repr=False)
class Arrivals:
    """Flat arrays, with an entry for each customer, and the shape that they were given in."""

    shape: tuple[int, ...]
    at: Floats
    ahead: Counts | None
    """None where the queue was not observed."""
    displaced: Counts

    @classmethod
    def checked(
        cls, scenario: Scenario, at: ArrayLike, ahead: ArrayLike | None, displaced: ArrayLike
    ) -> "Arrivals":
        times = checked_times("at", at, scenario)
        in_front = checks.counts("ahead", 0 if ahead is None else ahead)
        beyond = checks.counts("displaced", displaced)
        if np.count_nonzero(beyond):
            if ahead is None:
                checks.require("displaced", beyond, beyond == 0, "Give ahead too, or leave it out.")
            if scenario.queue.shift_end == "finish":
                fix = 'Nobody is displaced under shift_end="finish": leave it out.'
                checks.require("displaced", beyond, beyond == 0, fix)
        shape = times.shape
        if not shape == in_front.shape == beyond.shape:
            shape = checks.common_shape(at=times, ahead=in_front, displaced=beyond)
            times, in_front, beyond = (np.full(shape, a) for a in (times, in_front, beyond))
        times, in_front, beyond = times.ravel(), in_front.ravel(), beyond.ravel()
        if ahead is None:
            return cls(shape, times, None, beyond)
        if scenario.queue.capacity is not None:
            _check_room(scenario, scenario.queue.capacity, times, in_front + beyond)
        return cls(shape, times, in_front, beyond)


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
    present = waiting + scenario.servers[np.searchsorted(queue.edges[1:-1], times, side="right")]
    full = present >= capacity
    if full.any():
        raise InputError(
            f"At time {times[full][0]:g}, the busy servers and those ahead make {present[full][0]} "
            f"customers, so the capacity of {capacity} would block this one. Lower ahead."
        )
