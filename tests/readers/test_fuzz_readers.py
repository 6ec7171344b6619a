"""Damaged input is read soundly or refused by name.

For a longer search: WAITCAST_FUZZ=100 pytest tests/readers/test_fuzz_readers.py
"""

import contextlib
import csv
import io
import math
import os
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import waitcast as wc
from waitcast.forecasting.history import from_calls
from waitcast.model.calendar import DAY
from waitcast.model.wording import describe_duration
from waitcast.readers.calls import CallLog
from waitcast.readers.clock import split_stamp
from waitcast.readers.durations import parse_duration
from waitcast.readers.history import past_readers
from waitcast.readers.shifts import read_shift_file

EFFORT = int(os.environ.get("WAITCAST_FUZZ", "1"))

SEEDS = [path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("layouts/*.csv"))]
SEEDS += [
    "date,time,calls,aht,agents\n31/01/2026,23:00,10,3:20,4\n,23:30,,210,\n01/02/2026,0:00,9,90,5",
    "time,calls,aht,agents\n"
    + "".join(f"2025-11-02 0{hour}:00,5,60,2\n" for hour in (0, 1, 1, 2, 3)),
    "time,calls,aht\n" + "".join(f"2025-03-09T0{hour}:00Z,5,60\n" for hour in (0, 1, 3, 4)),
    "year,month,day,hour,calls,aht\n2025,12,31,22,1,60\n2025,12,31,23,1,60\n2026,1,1,0,2,60",
    ",Mon,,Tue,\nTime,Calls,AHT,Calls,AHT\n8:00,1,61,3,63\n9:00,2,62,4,64",
    "Day,8:00,9:00,10:00,Total\nMon,1,2,3,6\nTue,4,5,6,15\nTotal,5,7,9,21",
    "weekday,time,calls,aht,patience,forecast_error\nMon,08:00,1,61,300,0.1\nMon,09:00,2,62,300,0.1",
    "queue,start,open,filled,calls,aht,agents\nA,Mar 1 08:00,1,0,5,60,2\nA,Mar 1 09:00,0,0,,,0",
]
SEEDS += [
    "start,end,Offer,Answer,Abandon,Handle time,SL target\n8:00,8:30,40,38,2,8000,80/20\n"
    "8:30,9:00,90,80,10,17000,80/20\n9:00,9:30,10,10,0,2100,80/20",
    "time,calls,Avg Talk,Avg Hold,Held,ACW,shrinkage\n23:30,5,99,9,2,9,30%\n24:00,6,99,9,2,9,35%",
    "start,calls,calls_low,calls_high,forecast_error,aht,patience_curve\n"
    "2026-03-02 23:00,5,2,8,0.1,60,curve 10=0.5\n2026-03-03 00:00,5,2,8,0.2,60,",
]
LOGS = [
    "call id,arrival,wait,talk,outcome,agent,priority\n1,2026-03-02 08:01:11,3,90,answered,A,1\n"
    "1,,0,30,answered,B,1\n2,2026-03-02 08:02:00,40,,abandoned,,2",
    "date,weekday,time,answered,end,direction\n02/03/26,Mon,8:01:10,8:01:20,8:04:00,inbound\n"
    "02/03/26,Mon,8:03:10,,8:04:00,inbound\n03/03/26,Tue,8:03:10,8:03:10,8:05:00,outbound",
    "1777885200,1,q,NONE,ENTERQUEUE,,5\n1777885215,1,q,SIP/1,CONNECT,15,9\n"
    "1777885335,1,q,SIP/1,COMPLETEAGENT,15,120\n1777885400,2,q,NONE,ENTERQUEUE,,5",
    "start,duration,wait,queue\n2026-03-02 08:01:11,90,5,A\n2026-03-02 08:04:11,80,9,B",
]
SHIFTS = [
    "name,date,start,end,breaks,cost,people\nA,2026-03-02,8am,noon,10:00-10:15,90,2\n"
    "B,2026-03-09,22:00,30:00,30,80,1",
    ",days,start,length,paid hours,break_min,min,max\nA,Mon-Fri,any,8,7.5,30,1,4\nB,Sat,9,4,4,,,",
]
CELLS = st.sampled_from(
    [
        *sorted(
            {
                cell
                for row in csv.reader("\n".join(SEEDS + LOGS + SHIFTS).split("\n"))
                for cell in row
            }
        ),
        *("0", "-1", "1e9", "1e-320", "1e999", "9" * 400, "24:00", "00:00", "8:01", "830", "0.5"),
        *(
            "9999-12-31 24:00",
            "0001-01-01 00:00",
            "1000-01-01",
            "Feb 29",
            "99999",
            "Day 0",
            "1.234",
        ),
        *("²", "٣", "½", "1\n2", "+", "%", "'=", "Date:", "channel", "queue", "scheduled", "nan"),
    ]
) | st.text('0129,;:./- "\nTaeh²', max_size=8)
KEYWORDS = st.fixed_dictionaries(
    {},
    optional={
        "aht": st.just(60),
        "agents": st.just(True),
        "interval": st.sampled_from([60, 1800, 3600, DAY]),
        "year": st.sampled_from([1000, 2024, 8999]),
        "open_hours": st.sampled_from(["24/7", "22-12", "Mon-Sun 0-24"]),
        "timezone": st.sampled_from(["America/New_York", "Asia/Kathmandu", "Australia/Lord_Howe"]),
    },
).flatmap(lambda some: st.sampled_from([{}, some, dict(list(some.items())[-1:])]))


def searching(examples):
    return settings(
        max_examples=examples * EFFORT,
        derandomize=EFFORT == 1,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


@st.composite
def damaged_rows(draw, seeds=SEEDS):
    seed = draw(st.sampled_from(seeds))
    rows = list(csv.reader(io.StringIO(seed), delimiter=";" if ";" in seed else ","))
    for _ in range(draw(st.integers(1, 4))):
        row, at = draw(st.integers(0, len(rows) - 1)), draw(st.integers(0, 7))
        change = draw(
            st.sampled_from(["cell", "cell", "cut", "copy", "drop", "column", "no column"])
        )
        if change in ("cell", "cut"):
            rows[row][at : at + 1 if change == "cell" else None] = [draw(CELLS)]
        elif change == "copy":
            rows.insert(at, list(rows[row]))
        elif change == "drop":
            rows = rows[:row] + rows[row + 1 :] or rows
        else:
            cells = [draw(CELLS)] * (change == "column")
            for each in rows[row:] if cells else rows:
                each[at : at + 1] = cells
    return rows


def assert_sound_or_refused(source, **keywords):
    try:
        forecasts = wc.read_forecasts(source, **keywords)
    except wc.InputError as error:
        message = str(error)
    else:
        for forecast in forecasts.values():
            assert len(forecast.start) == len(forecast) > 0
            for values in (forecast.calls, forecast.aht, forecast.agents):
                assert values is None or np.isfinite(values[forecast.open]).all()
            assert sum(each.queue.intervals for each in forecast.openings) == forecast.open.sum()
        return
    assert any(name in message for name in ("calls.", "the data frame", "open_hours"))


@searching(300)
@given(damaged_rows(), KEYWORDS)
def test_damaged_tables(tmp_path, rows, keywords):
    with (tmp_path / "calls.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    assert_sound_or_refused(tmp_path / "calls.csv", **keywords)


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


@searching(150)
@given(damaged_rows(LOGS + SEEDS[-4:]), st.sampled_from([None, "Asia/Tokyo"]))
def test_damaged_histories(rows, timezone):
    with contextlib.suppress(wc.InputError):
        readers = past_readers(as_csv(rows), {"timezone": timezone})
        log = next(iter(readers.values()))().record
        if isinstance(log, CallLog):
            assert np.isfinite(log.arrival).all()
            assert not ((log.wait < 0) | (log.handle <= 0)).any()
            assert from_calls(log, 1800, None, [])[0].calls.sum() == log.arrival.size


@searching(150)
@given(damaged_rows(SHIFTS))
def test_damaged_shifts(rows):
    with contextlib.suppress(wc.InputError):
        assert all(0 < shift.length <= 3 * DAY for shift in read_shift_file(as_csv(rows))[0])


@searching(100)
@given(st.sampled_from(SEEDS), st.integers(0, 300), st.integers(0, 300), st.binary(max_size=6))
def test_damaged_bytes(tmp_path, seed, at, removed, inserted):
    content = seed.encode()
    (tmp_path / "calls.csv").write_bytes(
        content[:at] + inserted + content[at + removed**2 // 300 :]
    )
    assert_sound_or_refused(tmp_path / "calls.csv")


@searching(60)
@given(damaged_rows(), st.floats() | st.integers() | st.datetimes() | st.timedeltas() | st.times())
def test_damaged_frames(rows, value):
    rows[-1][-1:] = [value]
    rows = [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]
    assert_sound_or_refused(pd.DataFrame(rows, dtype=object))


@searching(8)
@given(
    st.dictionaries(
        st.sampled_from(["Mon", "Tue", "AHT", "Sheet1", "A"]), damaged_rows(), min_size=2
    )
)
def test_damaged_sheets(workbook, sheets):
    assert_sound_or_refused(workbook(sheets))


@searching(8)
@given(
    st.floats(0, 1), st.sampled_from([b"", b"9999999", b"-", b"<", b"e308", b"\xff"]), st.booleans()
)
def test_damaged_workbooks(workbook, place, inserted, inside):
    def damaged(content):
        at = int(place * len(content))
        return content[:at] + inserted + content[at + 1 :]

    path = workbook({"A": [["time", "calls", "aht"], ["8:00", 5, 60], ["9:00", 6, 60]]})
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    if inside:
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in members.items():
                archive.writestr(name, damaged(content) if "sheet1" in name else content)
    else:
        path.write_bytes(damaged(path.read_bytes()))
    assert_sound_or_refused(path)


@searching(200)
@given(CELLS | st.text("0159:., -+ehmins²٣", max_size=12) | st.text(), st.sampled_from(".,"))
def test_any_text_is_a_duration_and_a_time_or_is_not(text, mark):
    seconds, stamp = parse_duration(text, None, mark), split_stamp(text)
    assert seconds is None or not math.isnan(seconds)
    assert stamp is None or 0 <= stamp[1] <= DAY


@searching(100)
@given(st.integers(0, 10**6))
def test_every_spelling_of_a_duration_reads_back(seconds):
    hours, minutes, rest = seconds // 3600, seconds // 60 % 60, seconds % 60
    spellings = [f"{seconds:,}", f"{seconds // 60}:{rest:02}", f"{hours}:{minutes:02}:{rest:02}"]
    spellings += [f"{hours}h {minutes}m {rest}s", f"{seconds / 60!r} min"]
    assert list(map(parse_duration, spellings)) == pytest.approx([seconds] * 5)
    assert parse_duration(describe_duration(seconds)) == pytest.approx(seconds, abs=30)
