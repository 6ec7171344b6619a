"""Shifts, days and crews keep to the wall clock on the nights when it changes."""

from itertools import pairwise

import numpy as np
import pytest

import waitcast as wc
from waitcast.planning.work_plan import workings

HOUR = 3600
BACK, FORWARD = ("2026-11-01", "2026-11-02"), ("2026-03-08", "2026-03-09")
NIGHTS = pytest.mark.parametrize(("dates", "extra"), [(BACK, 1), (FORWARD, -1)])


@pytest.fixture
def two_days(folder):
    def write_days(dates, calls=lambda day, hour: 20):
        hours = {BACK: [0, 1, *range(1, 24)], FORWARD: [0, 1, *range(3, 24)]}[dates], range(24)
        rows = (
            f"{date} {hour:02}:00,{calls(day, hour)},240\n"
            for day, date in enumerate(dates)
            for hour in hours[day]
        )
        (folder / "two.csv").write_text("time,calls,aht\n" + "".join(rows))

    return write_days


@NIGHTS
def test_shifts_keep_their_times(run, folder, two_days, dates, extra):
    two_days(dates)
    shifts = "start,end,breaks,people\n07:00,15:00,,5\n15:00,23:00,,4\n23:00,07:00,,2\n"
    (folder / "s.csv").write_text(shifts + "23:00,07:00,01:00-02:00,1\n")
    outcome = run("shifts two.csv --shifts s.csv --patience 5min --format json")
    expected = {0: 3, 1: 2, **dict.fromkeys(range(2, 7), 3), 23: 3}
    expected |= dict.fromkeys(range(7, 15), 5) | dict.fromkeys(range(15, 23), 4)
    rows = outcome.json["intervals"]
    if extra > 0:  # The break is taken once.
        assert rows.pop(2)["agents"] == 3
    assert [row["agents"] for row in rows] == [expected[int(row["start"][11:13])] for row in rows]
    assert sum(s["total_hours"] for s in outcome.json["shifts"]) == 2 * 8 * 12 + 3 * extra
    assert "when the clocks change" in outcome.said


@NIGHTS
def test_free_starts_and_uncovered_periods_are_on_the_wall_clock(two_days, dates, extra):
    two_days(dates)
    forecast = wc.read_forecast("two.csv", patience=300)
    roster = wc.plan_shifts(forecast, 8 * HOUR, every=8 * HOUR)
    assert roster.feasible
    assert ((roster.starts - forecast.times[0]) / HOUR).tolist() == [0, 8, 16, 24, 32, 40]
    assert np.array_equal(roster.times, forecast.times)
    gaps = wc.plan_shifts(forecast, wc.Shift(0, 20 * HOUR), start="empty").uncovered
    assert ((np.array(gaps) - forecast.times[0]) / HOUR).tolist() == [[20, 24], [44, 48]]


@NIGHTS
def test_days_and_crews_change_at_the_same_times(run, two_days, dates, extra):
    two_days(dates, lambda day, hour: 20 + 30 * (hour // 8) + 100 * day)
    rows = run("staff two.csv --patience 5min --every 8h --format csv").rows
    changes = [b["start"] for a, b in pairwise(rows) if a["agents"] != b["agents"]]
    assert [start[11:13] for start in changes] == ["08", "16", "00", "08", "16"]

    plan = wc.staff_forecast(wc.read_forecast("two.csv"), wc.ServiceLevel(0.8, 20, over="horizon"))
    assert list(workings(plan).plans[0].targets[0].days) == [(24 + extra) * HOUR]
    assert plan.to_pandas("day").service_level.min() >= 0.8
