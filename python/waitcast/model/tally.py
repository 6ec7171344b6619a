"""The additive quantities that every method produces, and the measures that are their ratios."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .checks import Counts, Floats
from .threshold import Definition


class Tally(NamedTuple):
    """Expected totals, for each interval or for several together.

    The customers' fields are sums over `offered` arrivals, wherever their waits end. W is the
    potential wait, A the patience and T the threshold.
    """

    offered: Floats
    admitted: Floats
    delayed: Floats  # W > 0
    late: Floats  # W > T
    answered: Floats  # W < A
    answered_in_time: Floats  # W < A and W <= T
    abandoned: Floats  # A < W
    abandoned_early: Floats  # A < W and A <= short
    potential_wait: Floats  # W
    actual_wait: Floats  # min(W, A)
    answered_wait: Floats  # W, of those answered
    length: Floats
    server_time: Floats
    busy_time: Floats  # of the servers on duty
    queue_time: Floats
    interrupted_abandonments: Floats
    overtime: Floats
    # The defaults are for the first release's pickles, which lack these two.
    work_left: Floats = np.zeros(1)  # after the last edge, and so 0 in all other intervals
    clearing_time: Floats = np.zeros(1)  # from the last edge until nobody waits; likewise

    @classmethod
    def of(cls, table: Floats) -> "Tally":
        """From the core's table, which has a row for each interval."""
        return cls(**dict(zip(_core.TALLY_FIELDS, np.ascontiguousarray(table.T), strict=True)))

    def table(self) -> Floats:
        """As the core takes it."""
        return np.array([getattr(self, name) for name in _core.TALLY_FIELDS]).T


CUSTOMER_FIELDS = _core.CUSTOMER_FIELDS
"""So many fields, at the front, count customers."""


def measures(tally: Tally, definition: Definition) -> dict[str, Floats]:
    """Every measure, by name."""
    return dict(zip(_core.MEASURES, _core.measures(tally.table(), definition), strict=True))


def pooled(tally: Tally, arrivals: Floats, sets: Counts | None = None, count: int = 1) -> Tally:
    """A tally for each set of intervals, by default one for all.

    Each interval counts for its `arrivals` or, in a set with none, for its length. One whose set is
    -1 is left out.
    """
    sets = np.zeros(arrivals.size, np.int64) if sets is None else sets
    return Tally.of(_core.pool(tally.table(), arrivals, sets, count))


def merged(tallies: Sequence[Tally], customers: Sequence[Floats]) -> Tally:
    """By interval: the sum of several tallies, each standing for so many customers."""
    intervals = customers[0].size
    sets = np.tile(np.arange(intervals), len(tallies))
    return pooled(Tally(*np.hstack(tallies)), np.concatenate(customers), sets, intervals)


def pooled_mean(means: Floats, tally: Tally, arrivals: Floats) -> float:
    """Likewise for a mean over each interval's admitted customers."""
    offered = arrivals if arrivals.any() else tally.length
    admitted = offered * _ratio(tally.admitted, tally.offered)
    return float(_ratio(means[admitted > 0] @ admitted[admitted > 0], admitted.sum()))


def _ratio(top: Floats, bottom: Floats) -> Any:
    return np.divide(top, bottom, out=np.zeros(np.shape(top)), where=bottom > 0)
