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


def test_the_simple_rules_see_only_earlier_events(backtests):
    random = np.random.default_rng(1)
    arrival, wait = np.sort(random.uniform(0, 600, 200)), random.uniform(1, 20, 200)
    answered = random.random(200) < 0.8
    log = CallLog("", Calendar.DATES, arrival, wait, answered, wait, np.zeros(200, int))
    last, head, _ = backtests.waits.seen_on_arrival(log, np.zeros(200, int))
    end = arrival + wait
    for call, now in enumerate(arrival):
        begun = [(end[k], wait[k]) for k in range(call) if answered[k] and end[k] < now]
        assert last[call] == pytest.approx(max(begun, default=(0, 0))[1])
        assert head[call] == now - arrival[:call][end[:call] > now].min(initial=now)


def test_quantile_regression_finds_a_known_line(backtests):
    x, noise = np.random.default_rng(2).uniform(0, 10, (2, 5000))
    assert backtests.waits.quantile_line(x, 3 * x + noise, 0.8) == pytest.approx((8, 3), abs=0.2)


def test_live_waits_beat_the_simple_rules_in_an_overloaded_centre(backtests):
    logs, waits = backtests.made_up_logs, backtests.waits
    log = logs.made_up_log(logs.Centre(15, 0.7, 400, days=4, head_start=120), seed=5)
    scores = waits.scores(log, log.arrival >= 2 * 86400, {"2": 120})
    coverage, loss = scores[waits.OURS]
    assert coverage == pytest.approx([0.5, 0.8, 0.9], abs=0.03)
    assert all(loss < scores[rule][1] for rule in waits.RULES)
