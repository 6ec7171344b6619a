"""The intervals of a horizon: their edges, where blocks and days begin, and runs of them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Counts, Flags, Floats
from .errors import InputError
from .notes import Setting

MAX_INTERVALS = 2_000_000

_ONE_DAY = checks.frozen(np.zeros(1, np.int64))


def checked_edges(edges: ArrayLike) -> Floats:
    times = checks.finite("edges", edges)
    if times.ndim != 1 or times.size < 2:
        raise InputError.of(
            "bad-edges", "edges must list at least two times: n + 1 of them for n intervals."
        )
    _check_size(times.size - 1)
    rising = np.concatenate([[True], times[1:] > times[:-1]])
    checks.require("edges", times, rising, "Each edge must be later than the one before it.")
    return checks.frozen(times)


def even_edges(horizon: float, step: float) -> Floats:
    """From 0. The last interval is shorter when `step` does not divide `horizon`."""
    horizon = checks.one("horizon", checks.positive("horizon", horizon))
    step = checks.one("step", checks.positive("step", step))
    intervals = math.ceil(horizon / step * (1 - 1e-12))
    _check_size(intervals)
    return np.append(step * np.arange(intervals), horizon)


def mean_rates(rate: Callable[[Any], Any], edges: Floats) -> Floats:
    """A user's smooth function of time, averaged over each interval by Gauss's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    times = edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2
    means: Floats = checks.applied("rate", rate, times, "time", least=0) @ weights / 2
    return means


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


def checked_days(edges: Floats, days: object) -> tuple[Counts, tuple[float, ...]]:
    """The first interval of each day, and the times at which a fresh factor is drawn."""
    if days is None or (isinstance(days, tuple) and not days):
        return _ONE_DAY, ()
    times = checks.numbers("forecast_days", days)
    if times.ndim != 1:
        raise InputError.of(
            "bad-days", "forecast_days must list the times at which a new day begins."
        )
    starts = checks.frozen(intervals_from(edges, times, "forecast_days"))
    is_lone_day = starts.size == 1 and times.size > 0
    return starts, tuple(edges[starts if is_lone_day else starts[1:]].tolist())


def runs(mask: Flags, times: Counts | None = None, step: int = 1) -> list[slice]:
    """Each stretch where `mask` holds. With `times`, a jump of more than `step` ends one too."""
    joined = np.zeros(mask.size + 1, bool)  # Whether each goes on from the one before it.
    joined[1:-1] = mask[:-1] & mask[1:]
    if times is not None:
        joined[1:-1] &= times[1:] - times[:-1] == step
    starts = (mask & ~joined[:-1]).nonzero()[0]
    ends = (mask & ~joined[1:]).nonzero()[0] + 1
    return [slice(start, end) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]


def _check_size(intervals: int) -> None:
    if intervals > MAX_INTERVALS:
        raise InputError.of(
            "too-many-intervals",
            "{count:,} intervals are past the limit of {most:,}. Use longer ones.",
            count=intervals,
            most=MAX_INTERVALS,
        )
