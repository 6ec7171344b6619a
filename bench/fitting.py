"""`fit` on a call log, and on one ten times as long."""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import waitcast as wc

from .report import Row, duration
from .timing import best_times

CALLS = 20_000
MOST_GROWTH = 12


def write_log(path, calls):
    random = np.random.default_rng(0)
    seconds = np.sort(random.integers(0, 60 * calls, calls))
    arrival = np.datetime64("2026-01-05T00:00:00") + seconds.astype("m8[s]")
    wait, talk = random.exponential([[20], [200]], (2, calls)).astype(int) + 1
    ends = (f"answered,A{call % 6}" if call % 20 else "abandoned," for call in range(calls))
    rows = (f"{a},{w},{t},{end}\n" for a, w, t, end in zip(arrival, wait, talk, ends, strict=True))
    path.write_text("arrival,wait,talk,outcome,agent\n" + "".join(rows))
    return path


def peak_megabytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def run():
    with tempfile.TemporaryDirectory() as folder:
        paths = [write_log(Path(folder, f"{calls}.csv"), calls) for calls in (CALLS, 10 * CALLS)]
        fits = [partial(wc.fit, path) for path in paths]
        measured = {
            "time": (best_times(*fits, rounds=2), duration),
            "peak memory": (map(peak_megabytes, fits), "{:.0f} MB".format),
        }
        for what, ((short, long), spelled) in measured.items():
            yield Row(
                f"`fit`, a log of {10 * CALLS:,} calls: {what}",
                spelled(long),
                f"{CALLS:,} calls: {spelled(short)}",
                f"{long / short:.1f} times",
                f"at most {MOST_GROWTH} times",
                long <= MOST_GROWTH * short,
            )
