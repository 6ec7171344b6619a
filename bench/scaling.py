"""Ten times the intervals: a horizon ten times as long, and the same day cut ten times as fine."""

import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import waitcast as wc

from .day import GOAL, HALF_HOUR, HANDLE_TIME, PATIENCE, WITHIN
from .month import LAUNCHER
from .report import Row, duration
from .timing import best_times

ERLANGS = 50
DAY = 48 * HALF_HOUR
MOST_GROWTH = 12
LONGER, FINER = "half-hours", "intervals of one day"
FEWEST = {LONGER: 10_000, FINER: 8640}


def job(work, shape, intervals, every=HALF_HOUR):
    """The call to measure, on the benchmark day's load with a drift, so that no day repeats."""
    edges = np.linspace(0, DAY if shape == FINER else intervals * HALF_HOUR, intervals + 1)
    phase = 2 * np.pi * (edges[:-1] + edges[1:]) / 2 / DAY
    load = ERLANGS * (1 + 0.2 * np.sin(phase) + 0.05 * np.sin(phase / np.e**2))
    queue = wc.Queue(edges, load / HANDLE_TIME, HANDLE_TIME, PATIENCE)
    if work == "staff":
        target = wc.ServiceLevel(GOAL, within=WITHIN)
        return lambda: wc.staff(queue, target, every=every).performance
    return partial(wc.evaluate, queue, np.ceil(load), within=WITHIN)


def peak_megabytes(*arguments):
    """Of a fresh process that does the job once."""
    script = f"from bench.scaling import job; job{arguments}()"
    command = [sys.executable, "-c", LAUNCHER, "-c", script]
    return float(subprocess.check_output(command, cwd=Path(__file__).parents[1]).split()[1]) / 1e6


def growth(case, few, large, small, show):
    return Row(
        case,
        show(large),
        f"{few:,}: {show(small)}",
        f"{large / small:.1f} times as much",
        f"at most {MOST_GROWTH}",
        large <= MOST_GROWTH * small,
    )


def time_growth(case, work, shape, few, **options):
    small, large = (job(work, shape, intervals, **options) for intervals in (few, 10 * few))

    # Ten small jobs together last as long as the large one, and so meet as much noise.
    def ten_small():
        for _ in range(10):
            small()

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wc.OvertimeWarning)
        one, ten = best_times(large, ten_small, rounds=2)
    return growth(f"{case}: time", few, one, ten / 10, duration)


def memory_growth(case, work, shape, few):
    idle = peak_megabytes(work, LONGER, 1)
    large, small = (peak_megabytes(work, shape, intervals) - idle for intervals in (10 * few, few))
    return growth(f"{case}: memory above one interval's", few, large, small, "{:.1f} MB".format)


def run():
    for shape, few in FEWEST.items():
        for work, name in (("evaluate", "`evaluate`"), ("staff", "`staff` by the half-hour")):
            yield time_growth(f"{name}, {10 * few:,} {shape}", work, shape, few)
            yield memory_growth(f"{name}, {10 * few:,} {shape}", work, shape, few)
    # Here staffing can change faster than calls end, so the finer plan is a smooth one.
    yield time_growth(f"`staff` by the interval, 960 {FINER}", "staff", FINER, 96, every=None)
    yield time_growth(f"`staff` by the minute, 1,440 {FINER}", "staff", FINER, 144, every=None)
