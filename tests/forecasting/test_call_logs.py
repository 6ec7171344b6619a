"""One small log in many layouts, worked by hand."""

import numpy as np
import pandas as pd
import pytest

import waitcast as wc
from waitcast.readers.history import read_past

# The first stamp lies a second before the minute, and the last call passes midnight.
PLAIN = """arrival,wait,talk,outcome,agent
2026-03-02 23:00:59,0,100,answered,Ann
2026-03-02 23:10:07,40,,abandoned,
2026-03-02 23:58:30,20,200,answered,Bo
"""
LAYOUTS = {
    "stamps": """Call Start,Answered At,End Time,Agent Name
2026-03-02T23:00:59Z,2026-03-02T23:00:59Z,2026-03-02T23:02:39Z,Ann
2026-03-02T23:10:07Z,,2026-03-02T23:10:47Z,
2026-03-02T23:58:30Z,2026-03-02T23:58:50Z,2026-03-03T00:02:10Z,Bo
""",
    "clocks, newest first": """Calls of March
Date;Time;Answered;End;Rep
2 Mar 2026;11:58:30 PM;11:58:50 PM;12:02:10 AM;Bo
2 Mar 2026;11:10:07 PM;0:00:00;11:10:47 PM;-
2 Mar 2026;11:00:59 PM;11:00:59 PM;11:02:39 PM;Ann
Total;;;;
""",
    "ticks and wrap-up": """Start,Queue Time,Talk Time,Hold,ACW,Abandoned,Agent
2026-03-02 23:00:59.000,,1:00,0:10,0:30,,Ann
2026-03-02 23:10:07.000,0:40,,,,x,
2026-03-02 23:58:30.000,0:20,3:20,,,,Bo
""",
    "unix time": """timestamp_utc,wait_ms,handle time (min),answered,agent_id
1772492459,0,1:40,1.0,7
1772493007,40000,0,0.0,0
1772495910,20000,3:20,1.0,8
""",
    "no wait": """start,end,billsec,disposition,agent
2026-03-02 23:00:59,2026-03-02 23:02:39,100,ANSWERED,Ann
2026-03-02 23:10:07,2026-03-02 23:10:47,0,NO ANSWER,
2026-03-02 23:58:30,2026-03-03 00:02:10,200,ANSWERED,Bo
""",
    "a spreadsheet's numbers": """date,time,wait,end,agent
46083,0.95901620,0,2026-03-02 23:02:39,Ann
46083,0.96535880,40,2026-03-02 23:10:47,
46083,0.99895833,20,46084.00150463,Bo
""",
    "a menu": """date\tvru_entry\tvru_exit\tq_time\toutcome\tser_time\tserver
260302\t23:00:50\t23:00:59\t0\tAGENT\t100\tS01
260302\t23:05:00\t23:05:10\t0\tHANG\t0\tNO_SERVER
260302\t23:06:00\t23:06:10\t9\tPHANTOM\t5\tNO_SERVER
260302\t23:10:00\t23:10:07\t40\tHANG\t7\tNO_SERVER
260302\t23:58:20\t23:58:30\t20\tAGENT\t200\tS02
""",
}


def read(source, **layout):
    return read_past(source, layout).record


def assert_is_the_log(log):
    assert (log.arrival - 1772492400).tolist() == [59, 607, 3510]
    assert log.wait.tolist() == [0, 40, 20]
    assert log.answered.tolist() == [True, False, True]
    np.testing.assert_array_equal(log.handle, [100, np.nan, 200])
    assert sorted(log.agent) == [-1, 0, 1]
    assert log.agent[1] == -1


@pytest.mark.parametrize("text", [PLAIN, *LAYOUTS.values()], ids=["plain", *LAYOUTS])
def test_layouts(saved, text):
    assert_is_the_log(read(saved(text)))


def test_frames_and_workbooks(saved, tmp_path):
    frame = pd.read_csv(saved(PLAIN), parse_dates=["arrival"])
    assert_is_the_log(read(frame))
    frame.to_excel(tmp_path / "log.xlsx", index=False)
    assert_is_the_log(read(tmp_path / "log.xlsx"))


@pytest.mark.parametrize("layout", ["stamps", "unix time"])
def test_utc_becomes_local_time(saved, layout):
    fit = wc.fit(saved(LAYOUTS[layout]), timezone="Asia/Tokyo")
    assert (fit.weekday[0], fit.time[0], fit.patience) == ("Tue", "08:00", 60)


def test_other_names(saved):
    text = PLAIN.replace("arrival,wait,talk,outcome,agent", "a,b,c,d,e").replace("abandoned", "VM")
    columns = zip(("arrival", "wait", "talk", "outcome", "agent"), "abcde", strict=True)
    layout = {f"{what}_column": name for what, name in columns}
    assert_is_the_log(read(saved(text), **layout, outcomes={"vm": "abandoned"}))


def test_the_estimates_by_hand(saved):
    fit = wc.fit(saved(PLAIN))
    assert (fit.weekday, fit.time) == (("Mon", "Mon"), ("23:00", "23:30"))
    assert fit.calls.tolist() == [2, 1]
    assert fit.patience == 60  # Not 40, the mean wait of those who hung up.
    assert (fit.mean_aht, fit.aht_cv) == (150, pytest.approx(1 / 3))
    assert fit.forecast_error is None


def test_arrivals_alone(saved):
    fit = wc.fit(saved("when\n2026-03-02 08:01:00\n2026-03-02 08:20:00\n"), arrival_column="when")
    assert fit.calls.tolist() == [2]
    assert fit.aht is fit.agents is fit.patience is None


def test_abandonment_without_its_wait_gives_no_patience(saved):
    fit = wc.fit(saved(PLAIN.replace(",40,", ",,")))
    assert fit.patience is None
    assert "waits of abandoned calls" in str(fit.findings)


def test_queues_are_pooled_unless_one_is_chosen(saved):
    path = saved("queue,arrival,talk\nA,2026-03-02 08:01:00,60\nB,2026-03-02 08:02:00,120\n")
    assert wc.fit(path).mean_aht == 90
    assert wc.fit(path, queue="B").mean_aht == 120


def test_an_interval_report_is_not_taken_for_a_log(saved):
    path = saved("time,Wert,talk time\n2026-03-02 08:00,5,200\n2026-03-02 08:30,7,200\n")
    with pytest.raises(wc.InputError, match="calls_column"):
        wc.fit(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("abandoned", "Voicemail", r'row 3, column "outcome": "Voicemail" .*outcomes'),
        (",40,", ",4;0,", r'row 3, column "wait": "4;0" is not a duration'),
        (",40,", ",-4,", "row 3.*negative"),
        ("23:10:07", "25:10:07", 'row 3, column "arrival".*no time of day'),
        ("2026-03-02 23:10", "2026-02-31 23:10", "row 3.*no date that can be read"),
        ("2026-03-02 23:10", "23:10", "row 3.*has no date"),
        ("2026-03-02 ", "", "date_column"),
        ("Bo\n", "Bo,3\n", "row 4: the row has 6 cells"),
        ("talk", "wait", "Rename all but one"),
    ],
)
def test_bad_logs(saved, old, new, message):
    with pytest.raises(wc.InputError, match=message):
        wc.fit(saved(PLAIN.replace(old, new)))


def test_durations_in_a_column_of_stamps_are_refused(saved):
    rows = [(f"2026-03-02 09:{minute}:07", "0:00:12") for minute in range(10, 20)]
    with pytest.raises(wc.InputError, match="wait_column"):
        wc.fit(saved(("arrival", "answer time"), rows))
