"""Real data and reference values, in a `shared` folder beside the repository. Not distributed."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import waitcast as wc

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="no shared folder beside the project")


def reference(name):
    return json.loads((SHARED / "reference" / name).read_text())


def small_cases(kind):
    return reference("small-cases.json")[kind] if SHARED.is_dir() else []


def _rows(name):
    with (SHARED / "data" / name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def forecast(rows, patience):
    """The first quarter-hours of a month's forecast, in seconds."""
    table = _rows("forecast-15min.csv")[:rows]
    calls, handle_time = np.array([(row["call_volume"], row["aht"]) for row in table], float).T
    return wc.Queue(900 * np.arange(rows + 1), calls / 900, handle_time, patience)


def emergency_arrival_rate():
    """Arrivals in each hour of the average week, from Monday."""
    table = _rows("emergency-arrivals-hourly.csv")
    hours = np.array([row["time"] for row in table], "datetime64[h]")
    hour_of_week = (hours - np.datetime64("2013-07-01T00")).astype(int) % 168
    arrivals = [float(row["arrivals"]) for row in table]
    return np.bincount(hour_of_week, arrivals) / np.bincount(hour_of_week)
