"""The additive quantities that every method produces, and the measures that are their ratios."""

from typing import Any, NamedTuple

import numpy as np

from .checks import Floats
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


CUSTOMER_FIELDS = Tally._fields.index("length")
"""So many fields, at the front, count customers."""


def measures(tally: Tally, definition: Definition) -> dict[str, Floats]:
    """Every measure, by name."""
    t = tally
    in_time, out_of = {
        "offered": (t.answered_in_time, t.offered),
        "exclude-short": (t.answered_in_time, t.offered - t.abandoned_early),
        "credit-short": (t.answered_in_time + t.abandoned_early, t.offered),
        "answered": (t.answered_in_time, t.answered),
    }[definition]
    ratios = {  # The shares come first.
        "service_level": (in_time, out_of),
        "delay_probability": (t.delayed, t.admitted),
        "tail_probability": (t.late, t.admitted),
        "abandon_probability": (t.abandoned, t.offered),
        "block_probability": (t.offered - t.admitted, t.offered),
        "occupancy": (t.busy_time, t.server_time),
        "mean_wait": (t.actual_wait, t.admitted),
        "mean_potential_wait": (t.potential_wait, t.admitted),
        "mean_queue": (t.queue_time, t.length),
        "asa": (t.answered_wait, t.answered),
    }
    # All at once, since for a short run the calls to NumPy cost more than their work.
    tops, bottoms = map(np.array, zip(*ratios.values(), strict=True))
    values = np.zeros(tops.shape)
    values[-1] = np.inf  # the speed of answer where nobody is answered
    np.divide(tops, bottoms, out=values, where=bottoms > 0)
    values[:6].clip(0, 1, out=values[:6])
    return dict(zip(ratios, values, strict=True)) | {
        "interrupted_abandonments": t.interrupted_abandonments,
        "overtime": t.overtime,
    }


def pooled(tally: Tally, arrivals: Floats) -> Tally:
    """All intervals as one, each counting for its `arrivals`; or, with none, for its length."""
    table = np.array(tally)
    weights = arrivals if arrivals.any() else tally.length
    counted = (weights > 0) & (tally.offered > 0)  # Zero times an endless wait is no wait.
    customers = table[:CUSTOMER_FIELDS, counted] @ (weights[counted] / tally.offered[counted])
    return Tally(*customers, *table[CUSTOMER_FIELDS:].sum(axis=1))


def pooled_mean(means: Floats, tally: Tally, arrivals: Floats) -> float:
    """Likewise for a mean over each interval's admitted customers."""
    admitted = (arrivals if arrivals.any() else tally.length) * _ratio(
        tally.admitted, tally.offered
    )
    return float(_ratio(means[admitted > 0] @ admitted[admitted > 0], admitted.sum()))


def _ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Any:
    return np.divide(top, bottom, out=np.full(np.shape(top), otherwise), where=bottom > 0)
