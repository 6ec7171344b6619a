"""The shape of each weekday, and the level at which the latest dates have run."""

import numpy as np

from ..model.calendar import HOUR
from ..model.checks import Counts, Flags, Floats
from ..model.intervals import runs
from .history import History

RECENT_WEEKS = 4
# As if this many more had come at the long-run level: a few calls say nothing of a drift.
_STEADYING_CALLS = 100
# The reader takes a shorter gap between rows for missing data, not for a closure.
_SHORTEST_GAP = 2 * HOUR


def weekly_rows(history: History) -> Flags:
    """The open slots of the week, and the short closures between them."""
    rows = history.weekly_open.copy()
    for gap in runs(~rows.ravel()):
        inside = gap.start > 0 and gap.stop < rows.size
        if inside and (gap.stop - gap.start) * history.step < _SHORTEST_GAP:
            rows.flat[gap] = True
    return rows


def typical_calls(history: History) -> Floats:
    """The mean of each weekday and time. Where none was observed, that of the slots around it."""
    means = history.mean(history.calls).ravel()
    known = np.flatnonzero(~np.isnan(means))
    filled = np.interp(np.arange(means.size), known, means[known]).reshape(7, -1)
    return np.where(history.weekly_open, filled, 0)


def recent_dates(history: History) -> Flags:
    return _weeks_ago(history) < RECENT_WEEKS


def recent_level(history: History, values: Floats, steadying: float = _STEADYING_CALLS) -> float:
    """The last four weeks' values, as a multiple of their weekday means."""
    recent = recent_dates(history)
    if recent.all():
        return 1.0
    real, usual = (each[recent].sum() for each in day_totals(history, values))
    return float((real + steadying) / (usual + steadying)) if usual else 1.0


def past_levels(history: History) -> Floats:
    """For each date, the level of calls in the four weeks before its own.

    The first weeks have too few before them, and make up the number with those that follow.
    """
    week = _weeks_ago(history)
    weeks = int(week.max()) + 1
    if weeks <= RECENT_WEEKS:
        return np.ones(week.size)
    latest = np.minimum(week, weeks - 1 - RECENT_WEEKS)

    def in_other_weeks(totals: Floats) -> Floats:
        weekly = np.bincount(week, totals)
        spans = np.convolve(weekly, np.ones(RECENT_WEEKS + 1), "valid")
        sums: Floats = spans[latest] - weekly[week] + _STEADYING_CALLS
        return sums

    real, usual = map(in_other_weeks, day_totals(history, history.calls))
    return real / usual


def day_totals(history: History, values: Floats) -> tuple[Floats, Floats]:
    """Each date's sum over the slots observed on it, and that of its weekday's means."""
    seen = history.open & ~np.isnan(values)
    means = history.mean(values)[history.weekdays]
    return np.where(seen, values, 0).sum(axis=1), np.where(seen, means, 0).sum(axis=1)


def _weeks_ago(history: History) -> Counts:
    """Weeks are counted back from the last open date. One with no open date does not count."""
    open_days = history.days[history.observed.any(axis=1)]
    weeks = (open_days[-1] - history.days) // 7
    counted = np.unique((open_days[-1] - open_days) // 7)
    ago: Counts = np.minimum(np.searchsorted(counted, weeks), counted.size - 1)
    return ago
