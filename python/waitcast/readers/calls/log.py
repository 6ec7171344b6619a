"""The calls that reached the queue."""

from dataclasses import dataclass, replace

import numpy as np

from ...model.calendar import Calendar
from ...model.checks import Counts, Flags, Floats


@dataclass(frozen=True)
class CallLog:
    """A value for each call, in order of arrival. Times are seconds, and NaN where unknown."""

    source: str
    calendar: Calendar
    arrival: Floats
    """When the call joined the queue, on the file's clock."""
    wait: Floats
    """Until it was answered or hung up."""
    answered: Flags
    handle: Floats
    agent: Counts
    """A number for each agent, and -1 for none."""

    def select(self, calls: Flags | Counts) -> "CallLog":
        arrays = {n: v[calls] for n, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **arrays)  # type: ignore[arg-type]
