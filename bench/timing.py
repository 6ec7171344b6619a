"""Timing that holds up on a machine with other work on it."""

import time


def best_times(*calls, rounds=5, seconds=1.0):
    """The least CPU time of each call, over at least `rounds` rounds and `seconds` in all.

    The calls take turns, so that a slow spell of the machine falls on all of them alike.
    """
    best = [float("inf")] * len(calls)
    deadline = time.process_time() + seconds
    while rounds > 0 or time.process_time() < deadline:
        for i, call in enumerate(calls):
            started = time.process_time()
            call()
            best[i] = min(best[i], time.process_time() - started)
        rounds -= 1
    return best
