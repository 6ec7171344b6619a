"""The time in which each sampled method reaches a 95% interval of ±1% on the day's mean wait."""

import math
from functools import partial

import numpy as np

import waitcast as wc

from .report import Row, duration
from .timing import best_times

PILOT = 20_000
METHODS = {
    "crude simulation": {"method": "simulation"},
    "Q-CASE": {"method": "q-case"},
    "G-CASE, not antithetic": {"method": "g-case", "antithetic": False},
    "G-CASE": {"method": "g-case"},
}


def run():
    queue = wc.Queue.from_function(
        lambda t: 100 * (1 + 0.2 * np.sin(t)), 24, 0.25, service_time=1.0, patience=1.0
    )
    evaluate = partial(wc.evaluate, queue, 100, within=0.1)
    exact = evaluate().overall.mean_wait
    calls, notes = [], []
    for options in METHODS.values():
        sampled = partial(evaluate, seed=1, threads=1, **options)
        pilot = sampled(replications=PILOT)
        width = 1.96 * pilot.stderr.overall.mean_wait / pilot.overall.mean_wait
        needed = math.ceil(PILOT * (width / 0.01) ** 2)
        calls.append(partial(sampled, replications=needed))
        off = pilot.overall.mean_wait / exact - 1
        notes.append(f"{needed:,} replications; a long run is off by {off:+.1%} ± {width:.1%}")
    *times, exact_time = best_times(*calls, evaluate, rounds=3)
    crude = times[0]
    for name, seconds, note in zip(METHODS, times, notes, strict=True):
        is_crude = seconds is crude
        yield Row(
            f"Mean wait to ±1%, sinusoidal day, {name}",
            duration(seconds),
            f"exact: {duration(exact_time)}"
            if is_crude
            else f"crude simulation: {duration(crude)}",
            note if is_crude else f"{crude / seconds:.1f} times as fast; {note}",
        )
