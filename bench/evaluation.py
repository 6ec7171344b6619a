"""`evaluate` as the load grows, beside SciPy's best solver on the same forward equations.

The peer computes only the number in system. Our time includes every measure of waiting too.
"""

import time
from functools import partial
from itertools import pairwise

import numpy as np

import waitcast as wc

from .day import WITHIN, day, plan
from .peers.forward_equations import SOLVERS, distributions
from .report import Row, duration
from .timing import best_times

LOADS = (50, 500, 5000)
MOST_GROWTH = 5
LEAST_SPEEDUP = 30
AGREEMENT = 2e-8  # each side may be 1e-8 from the truth
TOLERANCES = [10 ** (-half_digits / 2) for half_digits in range(12, 25)]


def time_if_accurate(solution, expected, limit):
    """The CPU time of a whole day, None at the first wrong answer, or inf once past `limit`."""
    started = time.process_time()
    for ours, theirs in zip(expected, solution, strict=True):
        size = min(len(ours), len(theirs))
        if np.abs(np.cumsum(ours[:size] - theirs[:size])).max() > AGREEMENT:
            return None
        if time.process_time() - started > limit:
            return np.inf
    return time.process_time() - started


def best_peer(queue, servers):
    """The fastest solver, at the loosest tolerance at which it agrees with us."""
    expected = wc.distribution(queue, servers, queue.edges[1:])
    best_time, best = np.inf, None
    for name, solver in SOLVERS.items():
        for tolerance in TOLERANCES:
            solve = partial(distributions, queue, servers, solver, tolerance)
            seconds = time_if_accurate(solve(), expected, best_time)
            if seconds is not None:
                if seconds < best_time:
                    best_time, best = seconds, (name, solve)
                break
    assert best, "no SciPy solver agrees with waitcast"
    return best


def run():
    evaluations = {}
    for erlangs in LOADS:
        queue = day(erlangs)
        servers = plan(queue).servers
        evaluations[erlangs] = partial(wc.evaluate, queue, servers, within=WITHIN)
        name, solve = best_peer(queue, servers)
        ours, peer = best_times(evaluations[erlangs], lambda solve=solve: list(solve()))
        yield Row(
            f"`evaluate`, a day at {erlangs:,} Erlangs",
            duration(ours),
            f"SciPy's {name}: {duration(peer)}",
            f"{peer / ours:.0f} times as fast",
            f"at least {LEAST_SPEEDUP}",
            peer >= LEAST_SPEEDUP * ours,
        )

    times = dict(zip(LOADS, best_times(*evaluations.values()), strict=True))
    for low, high in pairwise(LOADS):
        yield Row(
            f"`evaluate`, ten times the load: {high:,} Erlangs",
            duration(times[high]),
            f"{low:,} Erlangs: {duration(times[low])}",
            f"{times[high] / times[low]:.1f} times as long",
            f"at most {MOST_GROWTH}",
            times[high] <= MOST_GROWTH * times[low],
        )
