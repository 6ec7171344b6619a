"""Reading a file: time and memory from one year of 5-minute rows to ten."""

import datetime
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import waitcast as wc

from .report import Row, duration
from .timing import best_times

CASE = "Reading 5-minute rows, ten years against one"
MOST_GROWTH = 12
ROWS_A_DAY = 288


def write_years(path, years):
    """Round the clock, with handle times that all differ and one volume in a hundred missing."""
    random = np.random.default_rng(1)
    clocks = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(0, 1440, 5)]
    with path.open("w") as file:
        file.write("time,calls,aht\n")
        for day in range(365 * years):
            date = datetime.date(2015, 1, 1) + datetime.timedelta(day)
            calls = np.where(
                random.random(ROWS_A_DAY) < 0.01, "", random.poisson(40, ROWS_A_DAY).astype(str)
            )
            rows = zip(
                clocks, calls.tolist(), random.uniform(200, 300, ROWS_A_DAY).tolist(), strict=True
            )
            file.writelines(f"{date} {clock},{volume},{aht:.6f}\n" for clock, volume, aht in rows)


def peak_megabytes(call):
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def growth(what, one, ten, show):
    result, target = f"{ten / one:.1f} times", f"at most {MOST_GROWTH} times"
    return Row(f"{CASE}: {what}", show(ten), show(one), result, target, ten <= MOST_GROWTH * one)


def run():
    with tempfile.TemporaryDirectory() as folder:
        calls = []
        for years in (1, 10):
            path = Path(folder) / f"{years}.csv"
            write_years(path, years)
            calls.append(partial(wc.read_forecast, path))
        yield growth("time", *best_times(*calls, rounds=3), duration)
        yield growth("peak memory", *map(peak_megabytes, calls), "{:.0f} MB".format)
