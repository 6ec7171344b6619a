"""The whole command on a real month of quarter-hours: its time and its peak memory."""

import subprocess
import sys
from pathlib import Path

from .report import Row, duration

FORECAST = Path(__file__).resolve().parents[2] / "shared" / "data" / "forecast-15min.csv"
COMMAND = ["-m", "waitcast", "staff", str(FORECAST), "--target", "80/30", "--patience", "5min"]
CASE = "`waitcast staff`, a month of quarter-hours"
MOST_MEGABYTES = 200

# A child's peak memory starts from its parent's, so a small process launches the command.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run([sys.executable, *sys.argv[1:]], check=True, capture_output=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def seconds_and_megabytes():
    output = subprocess.check_output([sys.executable, "-c", LAUNCHER, *COMMAND], text=True)
    seconds, peak_bytes = map(float, output.split())
    return seconds, peak_bytes / 1e6


def run():
    if not FORECAST.exists():
        yield Row(CASE, f"skipped: no ../shared/data/{FORECAST.name}")
        return
    seconds, megabytes = zip(*(seconds_and_megabytes() for _ in range(3)), strict=True)
    yield Row(f"{CASE}: time", duration(min(seconds)), target="about 1 s (an aim)")
    yield Row(
        f"{CASE}: peak memory",
        f"{max(megabytes):.0f} MB",
        target=f"under {MOST_MEGABYTES} MB",
        met=max(megabytes) < MOST_MEGABYTES,
    )
