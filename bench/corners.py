"""The exact engine's slow corners, each beside its ordinary case. Real data is in quarter-hours."""

import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import waitcast as wc

from .month import FORECAST, LAUNCHER
from .report import Row, duration
from .timing import best_times

ROWS_A_DAY = 96
MOST_SECONDS_TO_REFUSE = 2
MOST_MEGABYTES = 200


def first_days(days, folder):
    path = Path(folder) / f"{days}-days.csv"
    lines = FORECAST.read_text("utf-8-sig").splitlines(keepends=True)
    path.write_text("".join(lines[: 1 + days * ROWS_A_DAY]), "utf-8")
    return path


def ratio(case, ours, other, name, most):
    return Row(
        case,
        duration(ours),
        f"{name}: {duration(other)}",
        f"{ours / other:.1f} times as long",
        f"at most {most}",
        ours <= most * other,
    )


def long_threshold(folder, patience):
    (opening,) = wc.read_forecast(first_days(1, folder), patience=patience).openings
    plan = partial(wc.staff, opening.queue, start="periodic")
    calls = (partial(plan, wc.ServiceLevel(0.8, within)) for within in (900, 20))
    long, short = best_times(*calls, rounds=1, seconds=0.5)
    callers = "nobody hangs up" if patience is None else "patience 5 min"
    return ratio(f"`staff`, a 24/7 day at 80/15min, {callers}", long, short, "80/20", 5)


def command(path, *flags):
    """The CPU time and the peak megabytes of the whole process."""
    arguments = ["-m", "waitcast", "staff", str(path), "--target", "80/20", "--patience", "5min"]
    output = subprocess.check_output([sys.executable, "-c", LAUNCHER, *arguments, *flags])
    seconds, peak_bytes = map(float, output.split())
    return seconds, peak_bytes / 1e6


def forecast_error(folder):
    week, month = first_days(7, folder), first_days(28, folder)
    known = min(command(week)[0] for _ in range(3))
    seconds, megabytes = command(week, "--forecast-error", "7%")
    case = "`waitcast staff`, a 24/7 week with 7% forecast error and both comparison plans"
    yield ratio(f"{case}: time", seconds, known, "no error", 6)
    yield Row(
        f"{case}: peak memory",
        f"{megabytes:.0f} MB",
        target=f"at most {MOST_MEGABYTES} MB",
        met=megabytes <= MOST_MEGABYTES,
    )
    longer, more = command(month, "--forecast-error", "7%")
    yield ratio(f"The same for four weeks, in {more:.0f} MB", longer, seconds, "one week", 4.8)


def thousands_displaced(servers, fall):
    queue = wc.Queue([0, 10, 20], float(servers), 1.0, patience=5.0, shift_end="handoff")
    started, outcome = time.process_time(), "answered"
    try:
        wc.evaluate(queue, [servers, servers - fall], within=0.1, start="steady", method="exact")
    except wc.InputError:
        outcome = "refused"
    seconds = time.process_time() - started
    return Row(
        f"`evaluate` under `handoff`, {servers:,} servers falling by {fall:,}",
        f"{outcome} in {duration(seconds)}",
        target=f"answered, or refused within {MOST_SECONDS_TO_REFUSE} s",
        met=outcome == "answered" or seconds <= MOST_SECONDS_TO_REFUSE,
    )


def run():
    with warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
        warnings.simplefilter("ignore", wc.OvertimeWarning)
        yield thousands_displaced(5000, 2500)
        if not FORECAST.exists():
            yield Row("Real days and weeks", f"skipped: no ../shared/data/{FORECAST.name}")
            return
        yield long_threshold(folder, 300)
        yield long_threshold(folder, None)
        yield from forecast_error(folder)
