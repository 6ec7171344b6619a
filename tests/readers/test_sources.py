"""Workbooks, standard input and data frames."""

import datetime
import io
import sys

import pandas as pd
import pytest

import waitcast as wc
from waitcast.readers.sources import read_table

HEADER = ["Time", "Calls", "AHT"]
EIGHT, NINE = datetime.time(8), datetime.time(9)
MONDAY = datetime.datetime(2026, 3, 2)
STARTS = ["2026-03-02 08:00", "2026-03-02 09:00"]


def rows(first, second):
    return [HEADER, [EIGHT, first, 200], [NINE, second, 210]]


@pytest.mark.parametrize(
    "aht", [270, "4:30", datetime.time(0, 4, 30), datetime.timedelta(seconds=270), 270 / 86400]
)
def test_typed_cells(workbook, aht):
    sheet = [[], [None, "Plan"], [None, "Date", *HEADER], [None, MONDAY, EIGHT, 1.125, aht]]
    sheet += [[None, None, NINE, 2.375, aht], [None, "Total", None, 3.5]]
    forecast = wc.read_forecast(workbook({"Plan": sheet}), decimal="comma")
    assert (forecast.start, forecast.calls.tolist()) == (STARTS, [1.125, 2.375])
    assert forecast.aht == pytest.approx([270, 270])


def test_a_bad_cell_is_named_by_sheet_and_row(workbook):
    with pytest.raises(wc.InputError, match=r'xlsx, sheet "A", row 5, column "Calls": "x"'):
        wc.read_forecast(workbook({"A": [[], [], *rows(1, "x")]}))


def test_a_sheet_for_each_queue(workbook):
    daily = [["Date", "Calls"], [MONDAY, 5]]
    path = workbook({"Daily": daily, "Sales": rows(1, 2), "Blank": [], "Billing": rows(3, 4)})
    queues = wc.read_forecasts(path)
    assert [(f.name, f.calls[0]) for f in queues.values()] == [("Sales", 1), ("Billing", 3)]
    assert 'Did not read the sheet "Daily".' in queues["Sales"].assumptions
    assert wc.read_forecast(path, sheet="billing").calls[0] == 3
    with pytest.raises(wc.InputError, match='The sheets are "Daily", "Sales" and "Billing"'):
        wc.read_forecast(path, sheet="Help")


@pytest.mark.parametrize(
    ("names", "start"),
    [(["Mon", "Tue"], "Tue 08:00"), (["02-03-2026", "03-03-2026"], "2026-03-03 08:00")],
)
def test_a_sheet_for_each_day(workbook, names, start):
    swapped = [row[::-1] for row in rows(3, 4)]
    forecast = wc.read_forecast(workbook(dict(zip(names, [rows(1, 2), swapped], strict=True))))
    assert (forecast.start[2], forecast.calls.tolist()) == (start, [1, 2, 3, 4])
    with pytest.raises(wc.InputError, match=f'row 3 of sheet "{names[1]}"'):
        wc.read_forecast(workbook(dict(zip(names, [rows(1, 2), rows(3, "x")], strict=True))))


def test_sheets_with_their_own_dates_are_joined_only_if_named_as_periods(workbook):
    first, second = (
        [HEADER, *([MONDAY.replace(day=day, hour=hour), 5, 60] for hour in (8, 9))]
        for day in (2, 9)
    )
    assert len(wc.read_forecast(workbook({"Week 10": first, "Week 11": second}))) == 4
    assert len(wc.read_forecasts(workbook({"Sales": first, "Billing": second}))) == 2
    assert len(wc.read_forecasts(workbook({"Sheet1": first, "Sheet2": first}))) == 2


def test_days_whose_sheets_name_the_time_differently_are_refused(workbook):
    other = [["Interval", "Calls", "AHT"], *rows(3, 4)[1:]]
    with pytest.raises(wc.InputError, match='row 2 of sheet "Tue", column "Time"'):
        wc.read_forecast(workbook({"Mon": rows(1, 2), "Tue": other}))


def test_a_sheet_for_each_measure(workbook):
    days = ["Time", MONDAY, MONDAY.replace(day=3)]
    path = workbook(
        {
            "Volume": [days, [EIGHT, 1, 3], [NINE, 2, 4]],
            "AHT (min)": [days, [EIGHT, 1, 2], [NINE, 1.5, 2.5]],
        }
    )
    forecast = wc.read_forecast(path)
    assert (forecast.calls.tolist(), forecast.aht.tolist()) == ([1, 2, 3, 4], [60, 90, 120, 150])


def test_a_workbook_without_times_says_so(workbook):
    with pytest.raises(wc.InputError, match="no sheet has a column with times of day"):
        wc.read_forecast(workbook({"A": [["Date", "Calls"], [MONDAY, 5]], "B": [["Notes"]]}))


def test_one_table_is_picked_by_its_header(workbook):
    table = read_table(workbook({"Notes": [["Hello"]], "A": rows(1, 2)}), lambda r: "AHT" in r)
    assert (table.sheet, list(table.column(0).cells)) == ("A", ["08:00:00", "09:00:00"])


@pytest.mark.parametrize("kind", ["text", "workbook"])
def test_standard_input(workbook, monkeypatch, kind):
    text = "time,calls,aht\n8:00,1,200\n9:00,2,210".encode("utf-16")
    content = text if kind == "text" else workbook({"A": rows(1, 2)}).read_bytes()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    forecast = wc.read_forecast("-")
    assert forecast.source.startswith("standard input")
    assert forecast.calls.tolist() == [1, 2]


FRAME = pd.DataFrame({"time": pd.to_datetime(STARTS), "calls": [1.125, 2.375], "aht": [200, 210]})
FRAMES = {
    "columns": FRAME,
    "index": FRAME.set_index("time"),
    "unnamed index": FRAME.set_index("time").rename_axis(None),
    "two-level index": FRAME.assign(queue="A").set_index(["queue", "time"]),
    "zone": FRAME.assign(time=FRAME.time.dt.tz_localize("America/Chicago")),
    "durations": FRAME.assign(aht=pd.to_timedelta(FRAME.aht, unit="s")),
    "nullable": FRAME.convert_dtypes().reindex([0, 1, 2]),
    "header in a row": pd.DataFrame([["Plan", None, None], HEADER, *FRAME.to_numpy().tolist()]),
}


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_data_frames(frame):
    forecast = wc.read_forecast(frame)
    assert (forecast.start, forecast.calls.tolist()) == (STARTS, [1.125, 2.375])
    assert forecast.aht.tolist() == [200, 210]


def test_a_series_is_the_volumes():
    assert wc.read_forecast(FRAME.set_index("time").calls, aht=60).start == STARTS


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (FRAME.assign(calls=[1, float("inf")]), 'row 1, column "calls": "inf" is too large'),
        (FRAME[:0], "is empty"),
        ([1, 2], "not a list"),
    ],
)
def test_bad_frames_are_refused(source, message):
    with pytest.raises(wc.InputError, match=message):
        wc.read_forecast(source)
