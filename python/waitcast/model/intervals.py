"""The intervals of a horizon: their edges, where blocks of them begin, and runs of them."""

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts, Flags, Floats
from .errors import InputError
from .notes import Setting

MAX_INTERVALS = 2_000_000


def checked_edges(edges: ArrayLike) -> Floats:
    times = checks.numbers("edges", edges)
    if times.ndim != 1 or times.size < 2:
        raise InputError.of(
            "bad-edges", "edges must list at least two times: n + 1 of them for n intervals."
        )
    check_size(times.size - 1)
    checks.require("edges", times, np.abs(times) <= 1e30, "It must be finite, and below 1e30.")
    rising = np.append(True, times[1:] > times[:-1])
    checks.require("edges", times, rising, "Each edge must be later than the one before it.")
    return checks.frozen(times)


def check_size(intervals: int) -> None:
    if intervals > MAX_INTERVALS:
        raise InputError.of(
            "too-many-intervals",
            "{count:,} intervals are past the limit of {most:,}. Use longer ones.",
            count=intervals,
            most=MAX_INTERVALS,
        )


def intervals_from(edges: Floats, times: Floats, setting: str) -> Counts:
    """The first interval, and those that start at these times. Times outside do not count."""
    tolerance = 1e-6 * np.diff(edges).min()
    times = times[(times > edges[0]) & (times < edges[-1] - tolerance)]
    firsts = np.searchsorted(edges, times - tolerance)
    stray = edges[firsts] > times + tolerance
    if stray.any():
        raise InputError.of(
            "inside-interval",
            "{setting} {action} at time {time:g}, which is inside an interval. Use a multiple of "
            "the intervals' length, or split them.",
            setting=Setting(setting),
            action="lets staffing change" if setting == "every" else "begins a day",
            time=times[stray][0],
        )
    return np.flatnonzero(np.bincount(np.append(0, firsts))).astype(np.int64)


def runs(mask: Flags, times: Counts | None = None, step: int = 1) -> list[slice]:
    """Each stretch where `mask` holds. With `times`, a jump of more than `step` ends one too."""
    joined = mask[:-1] & mask[1:]
    if times is not None:
        joined &= np.diff(times) == step
    starts = np.flatnonzero(mask & ~np.append(False, joined)[: mask.size])
    ends = np.flatnonzero(mask & ~np.append(joined, False)[: mask.size]) + 1
    return [slice(start, end) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
