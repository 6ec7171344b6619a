"""10,000 queue-days through `staff_many`, on one thread and on two. These times are wall times."""

import os
import time
import tracemalloc
from contextlib import contextmanager

import numpy as np

import waitcast as wc

from . import day
from .report import Row, duration

QUEUE_DAYS = 10_000
ERLANGS = 50, 500
ROUNDS = 2
LEAST_SPEED_UP = 1.8
TARGET = wc.ServiceLevel(day.GOAL, within=day.WITHIN)


def queue_days(count):
    """Made only as they are needed, with loads spread evenly on a logarithmic scale."""
    return map(day.day, np.random.default_rng(1).permutation(np.geomspace(*ERLANGS, count)))


def staff_all(queues, jobs):
    return sum(int(plan.servers.sum()) for plan in wc.staff_many(queues, TARGET, jobs=jobs))


@contextmanager
def all_cores():
    """The other benchmarks keep to one."""
    if not hasattr(os, "sched_setaffinity"):
        yield os.cpu_count()
        return
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, range(os.cpu_count()))
    try:
        yield len(os.sched_getaffinity(0))
    finally:
        os.sched_setaffinity(0, before)


def peak_megabytes(count):
    tracemalloc.start()
    staff_all(queue_days(count), jobs=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def run():
    case = f"`staff_many`, {QUEUE_DAYS:,} queue-days of {ERLANGS[0]} to {ERLANGS[1]} Erlangs"
    with all_cores() as cores:
        if cores < 2:
            yield Row(case, "skipped: it needs two cores")
            return
        queues = list(queue_days(QUEUE_DAYS))
        best, servers = {1: float("inf"), 2: float("inf")}, set()
        for jobs in (1, 2) * ROUNDS:
            started = time.perf_counter()
            servers.add(staff_all(queues, jobs))
            best[jobs] = min(best[jobs], time.perf_counter() - started)
        few, many = peak_megabytes(QUEUE_DAYS // 20), peak_megabytes(QUEUE_DAYS // 2)
    assert len(servers) == 1, "the plans depend on the number of threads"
    yield Row(
        f"{case}: wall time on two threads",
        duration(best[2]),
        f"one thread: {duration(best[1])}",
        f"{best[1] / best[2]:.2f} times as fast",
        f"at least {LEAST_SPEED_UP}",
        best[1] >= LEAST_SPEED_UP * best[2],
    )
    yield Row(
        f"`staff_many`, {QUEUE_DAYS // 2:,} queue-days: Python's peak memory",
        f"{many:.1f} MB",
        f"a tenth as many: {few:.1f} MB",
        f"{many / few:.2f} times as much",
        "at most 2",
        many <= 2 * few,
    )
