"""Shifts for a real week, beside the cheapest cover of Erlang C's need with the same shifts."""

import time
import warnings
from pathlib import Path

import numpy as np

import waitcast as wc

from .month import FORECAST
from .report import Row, duration

EXAMPLES = Path(__file__).parents[1] / "examples"
HOUR = 3600
ROWS = 7 * 96
TARGET = wc.ServiceLevel(0.8, within=30)
CASES = {
    "8 h, starting each half-hour": [wc.Shift(None, 8 * HOUR)],
    "8.5 h with a break, or 4 h, starting each hour": [
        *(
            wc.Shift(start * HOUR, 8.5 * HOUR, breaks=[(after * HOUR, HOUR / 2)])
            for start in range(24)
            for after in (3.5, 4.5)
        ),
        *(wc.Shift(start * HOUR, 4 * HOUR) for start in range(8, 19)),
    ],
}


def first_week():
    month = wc.read_forecast(FORECAST)
    return wc.Queue(900 * np.arange(ROWS + 1), month.calls[:ROWS] / 900, month.aht[:ROWS], 300)


def judged(queue, roster):
    """The paid hours and the intervals that miss, by an evaluation of the roster's own."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wc.OvertimeWarning)  # It is paid for below.
        result = wc.evaluate(
            queue, roster.servers, within=30, leaving=roster.leaving, start="periodic"
        )
    paid = roster.people @ [shift.length for shift in roster.shifts] + result.overall.overtime
    return float(paid / HOUR), int((result.service_level < TARGET.goal).sum())


def emergency_week():
    """Five triage classes by exact priorities, in shifts that people would sign."""
    week = wc.read_forecast(EXAMPLES / "emergency.csv", aht=1800)
    started = time.process_time()
    roster = wc.plan_shifts(
        week,
        8 * HOUR,
        queues=EXAMPLES / "triage.csv",
        patience=3 * HOUR,
        max_starts=5,
        same_days="Mon-Fri",
        unsocial_hours="00:00-06:00",
    )
    seconds = time.process_time() - started
    return Row(
        "Shifts for an emergency week of five classes",
        f"{duration(seconds)}, for {roster.paid_time / HOUR:,.0f} h",
        target="under a minute, and none miss",
        met=seconds < 60 and roster.feasible,
    )


def run():
    yield emergency_week()
    if not FORECAST.exists():
        yield Row("Shifts for a week", f"skipped: no ../shared/data/{FORECAST.name}")
        return
    queue = first_week()
    for name, shifts in CASES.items():
        every = HOUR / 2 if shifts[0].start is None else None
        started = time.process_time()
        roster = wc.plan_shifts(queue, shifts, TARGET, day=24 * HOUR, every=every, start="periodic")
        seconds = time.process_time() - started
        (ours, missed), (theirs, also) = judged(queue, roster), judged(queue, roster.erlang_c)
        case = f"Shifts for a week ({name})"
        yield Row(
            f"{case}: paid time",
            f"{ours:,.0f} h, {missed} intervals miss",
            f"cover of Erlang C's need: {theirs:,.0f} h, {also} miss",
            f"{1 - ours / theirs:.1%} less; solver's gap {roster.gap:.2%}",
            "none miss, and less",
            missed == 0 and ours < theirs,
        )
        yield Row(f"{case}: time", duration(seconds), target="under a minute (an aim)")
