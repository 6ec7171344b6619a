"""How long callers will wait. Of one who was answered we know only that it was longer."""

import math

import numpy as np

from ...model.checks import Flags, Floats


def mean_patience(wait: Floats, abandoned: Flags) -> float | None:
    """All waiting over all abandonments: the maximum-likelihood mean of an exponential."""
    hung_up = np.count_nonzero(abandoned)
    return float(wait.sum() / hung_up) if hung_up else None


def patience_range(patience: float, hung_up: int) -> tuple[float, float]:
    """The 95% confidence interval."""
    factor = math.exp(1.96 / math.sqrt(hung_up))
    return patience / factor, patience * factor


def patience_either_side(wait: Floats, abandoned: Flags, split: float) -> tuple[float, float]:
    """The mean patience that the waiting before `split` implies, and the waiting after it."""
    early = int((abandoned & (wait <= split)).sum())
    late = int(abandoned.sum()) - early
    before = float(np.minimum(wait, split).sum())
    return before / max(early, 1), (float(wait.sum()) - before) / max(late, 1)
