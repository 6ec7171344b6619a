"""The backtests' own workings, on made-up data: above all, that they do not look ahead."""

import importlib
import subprocess
import sys

import numpy as np
import pytest

import waitcast as wc
from support.shared import ROOT
from waitcast.model.calendar import Calendar
from waitcast.readers.calls import CallLog


@pytest.fixture
def backtests(monkeypatch):
    monkeypatch.syspath_prepend(str(ROOT))
    importlib.import_module("backtests.__main__")
    return sys.modules["backtests"]


def test_without_the_data_they_say_so(tmp_path):
    command = [sys.executable, "-m", "backtests", "--data", tmp_path]
    assert subprocess.check_output(command, cwd=ROOT, text=True).count("Skipped") == 5


def test_a_plan_knows_nothing_of_its_own_day_or_later_ones(backtests):
    history = wc.read_forecast(ROOT / "examples" / "history.csv")
    assert backtests.staffing.judge_day(history, history.openings[5].rows) is None
    rows = history.openings[20].rows
    calls = np.where(np.arange(len(history)) >= rows.start, 2, 1) * history.calls
    usual, swamped = (
        backtests.staffing.judge_day(each, rows) for each in (history, history.replace(calls=calls))
    )
    for name, day in usual.items():
        assert (day.promised, day.hours) == (swamped[name].promised, swamped[name].hours)
        assert swamped[name].delivered < day.delivered - 0.3


def test_what_is_seen_on_arrival(backtests):
    random = np.random.default_rng(1)
    arrival = np.sort(random.integers(0, 600, 200)).astype(float)
    wait, handle = random.integers([[0], [1]], 20, (2, 200)).astype(float)
    answered = random.random(200) < 0.8
    log = CallLog("", Calendar.DATES, arrival, wait, answered, handle, np.zeros(200, int))
    seen, begin = backtests.waits.seen_on_arrival(log), arrival + wait
    for call, now in enumerate(arrival):
        begun = [(begin[k], k) for k in range(call) if answered[k] and begin[k] < now]
        assert seen.ahead[call] == np.sum(begin[:call] > now)
        assert seen.talking[call] == sum(start + handle[k] >= now for start, k in begun)
        assert seen.last_wait[call] == (wait[max(begun)[1]] if begun else 0)


def test_the_bound_holds_where_the_model_does(backtests, simulated_log):
    path = simulated_log([[(0, np.inf)]] * 5, days=28)
    tables = "\n".join(backtests.waits.run(path, np.datetime64("2026-01-18")))
    row = next(line for line in tables.splitlines() if line.startswith("| calls in progress"))
    assert float(row.split("|")[2].strip(" %")) == pytest.approx(80, abs=4)
