"""A mean handle time for each weekday and time, pooled with others where calls are few."""

import math

import numpy as np

from ..model.calendar import HOUR
from ..model.checks import Floats
from ..model.notes import finding
from .history import History
from .shape import recent_dates

NO_HANDLE_TIMES = finding(
    "no-handle-time", "There are no handle times: give {@aht}, here or when you staff."
)
_PART_OF_DAY = 3 * HOUR
_STEADYING_CALLS = 1000


def typical_handle_times(history: History) -> Floats:
    """Each mean is drawn towards a wider one: its time of day, its part of the day, all calls."""
    calls, work = history.total(history.timed), history.total(history.work)
    overall = work.sum() / calls.sum()
    noise = _variance_of_a_call(history, calls, work) or overall**2
    part = history.clocks // _PART_OF_DAY
    part_calls, part_work = (np.bincount(part, v.sum(axis=0)).astype(float) for v in (calls, work))
    by_part = _shrunk(part_calls, part_work, np.array(overall), noise, fitted=1)[part]
    parts = int(np.count_nonzero(part_calls))
    by_clock = _shrunk(calls.sum(axis=0), work.sum(axis=0), by_part, noise, fitted=parts)
    return _shrunk(calls, work, by_clock, noise, fitted=int(calls.any(axis=0).sum()))


def recent_handle_times(history: History) -> Floats:
    """The typical ones at the level of the last four weeks, as far as those have calls to tell."""
    means, recent = typical_handle_times(history), recent_dates(history)
    usual = float((means[history.weekdays] * history.timed)[recent].sum())
    steadying = _STEADYING_CALLS * means.mean()
    level: float = (history.work[recent].sum() + steadying) / (usual + steadying)
    return means * level


def _variance_of_a_call(history: History, calls: Floats, work: Floats) -> float:
    """From how the means of one weekday and time differ between dates; 0 without repeats."""
    some = history.timed > 0
    freedom = some.sum() - np.count_nonzero(calls)
    if not freedom:
        return 0
    usual = (work / np.where(calls > 0, calls, 1))[history.weekdays][some]
    timed = history.timed[some]
    return float((timed * (history.work[some] / timed - usual) ** 2).sum() / freedom)


def _shrunk(calls: Floats, work: Floats, pool: Floats, noise: float, fitted: int) -> Floats:
    """Credibility weights, with the true spread about the pool found by the method of moments.

    `fitted` is the number of means that the pool took from these same calls.
    """
    groups = np.count_nonzero(calls)
    miss = work - calls * pool
    scatter = (miss**2 / np.where(calls > 0, calls, 1)).sum()
    freedom = groups - fitted
    # Scatter within a standard error of what chance gives is no sign of a real difference.
    chance = noise * (freedom + math.sqrt(2 * freedom))
    spread = max(scatter - chance, 0) * groups / (calls.sum() * freedom) if freedom else 0
    means: Floats = pool + miss * spread / (calls * spread + noise)
    return means
