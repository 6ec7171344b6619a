"""Comparing a sampled result with true values."""

import numpy as np

from waitcast.model.results import MEASURES

SHARES = tuple(name for name in MEASURES if name.endswith(("probability", "level")))
MOST_ERRORS = 4.5
_LOG_ODDS = 12.6  # -log of the chance of a normal variable 4.5 standard errors above its mean


def assert_agrees(result, expected, names=MEASURES, *, overall=False):
    """Within 4.5 standard errors; or, where events are too rare for those, a binomial bound.

    Replications are independent, so an event that most do not see could be missed by all with a
    chance of exp(-expected count). The bound allows that many events, each of the largest
    plausible size.
    """
    queue = result.queue
    sampled, errors = (
        (result.overall, result.stderr.overall) if overall else (result, result.stderr)
    )
    for name in names:
        truth = np.asarray(
            expected[name] if isinstance(expected, dict) else getattr(expected, name)
        )
        value, error = getattr(sampled, name), getattr(errors, name)
        size = 1.0 if name in SHARES else max(1.0, queue.service_time.max())
        allowed = np.maximum(MOST_ERRORS * error, size * _LOG_ODDS / result.replications)
        endless = np.isinf(truth)
        assert (np.isinf(value) == endless).all(), name
        gap = np.abs(np.where(endless, 0, value) - np.where(endless, 0, truth))
        assert (gap <= allowed).all(), f"{name}: {value} ± {error}, not {truth}"
