"""P(W > t) under `finish` as a product of dense matrix exponentials, one for each interval."""

import numpy as np
from scipy.linalg import expm


def tail_probability(queue, servers, at, ahead, within):
    """The matrices cover only the positions that this customer can still be in."""
    k = np.searchsorted(queue.edges, at, side="right") - 1
    positions = np.zeros(ahead + 1)
    positions[ahead] = 1.0
    now, deadline = at, at + within
    while len(positions):
        rates = servers[k] / queue.service_time[k] + np.arange(len(positions)) / queue.patience
        until = min(deadline, queue.edges[k + 1])
        positions = positions @ expm((np.diag(rates[1:], -1) - np.diag(rates)) * (until - now))
        if until == deadline:
            break
        # New servers take the head of the queue; leaving ones take their customers with them.
        positions = positions[max(0, servers[k + 1] - servers[k]) :]
        now, k = until, k + 1
    return positions.sum()
