"""Between the agents on the phones and those on the schedule, rounded once and exactly."""

import math
from fractions import Fraction

import numpy as np

from ..model.checks import Counts, Floats


def scheduled(on_phones: Counts, shrinkage: Fraction | None) -> Counts:
    """The fewest to schedule for so many to be on the phones."""
    present = 1 - (shrinkage or Fraction(0))
    counts, rows = np.unique(on_phones, return_inverse=True)
    return np.array([math.ceil(count / present) for count in counts.tolist()], np.int64)[rows]


def on_phones(scheduled: Floats, shrinkage: Fraction | None) -> Counts:
    """The whole agents that so many scheduled leave on the phones."""
    present = 1 - (shrinkage or Fraction(0))
    counts, rows = np.unique(scheduled, return_inverse=True)
    whole = [math.floor(Fraction(f"{count:.6f}") * present) for count in counts.tolist()]
    return np.array(whole, np.int64)[rows]
