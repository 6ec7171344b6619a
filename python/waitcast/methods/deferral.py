"""When a plan's evaluation may wait until somebody reads it."""

import numpy as np

from ..model.checks import Counts
from ..model.queue import counts_displaced
from ..model.request import StaffingRequest
from ..model.results import NOTABLE_OVERTIME, Overrun
from .features import MARKOVIAN, features_of
from .progress import Progress

_MOST_SERVER_INTERVALS = 2_000_000


def may_defer(
    request: StaffingRequest, servers: Counts, progress: Progress, overrun: Overrun | None = None
) -> bool:
    """Only a short evaluation may, and only if it could give no warning."""
    queue = request.queue
    if progress is not None or not features_of(request.model, request.start) <= MARKOVIAN:
        return False
    if int(servers.max()) * servers.size > _MOST_SERVER_INTERVALS:
        return False
    if overrun is not None:
        overtime = overrun.overtime
    elif counts_displaced(queue):  # Its evaluation may be refused.
        return False
    else:  # Each server who leaves works on for at most one service.
        leavers = np.maximum(servers[:-1] - servers[1:], 0).sum() + max(servers[-1] - servers[0], 0)
        overtime = leavers * queue.service_time.max()
    return bool(overtime < NOTABLE_OVERTIME * (servers @ queue.lengths))
