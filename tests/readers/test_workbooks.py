"""What a spreadsheet shows, but does not store in each cell."""

import datetime
import pickle

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

import waitcast as wc

HEADER = ["time", "calls", "aht"]


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_hidden_sheets_and_our_settings_are_passed_over(workbook, state):
    sheets = {name: [HEADER, ["8:00", n, 60], ["9:00", n, 60]] for name, n in [("A", 5), ("B", 7)]}
    path = workbook(sheets | {"Study": [["setting", "value"], ["time", "calls"]]})
    edited(path, lambda book: setattr(book["B"], "sheet_state", state))
    assert wc.read_forecast(path).calls.tolist() == [5, 5]
    assert wc.read_forecast(path, sheet="B").calls.tolist() == [7, 7]


def test_a_merged_cell_holds_for_each_of_its_rows(workbook):
    rows = [["8:00", 5, 200], ["9:00", 6], ["10:00", 7, 500], ["11:00"]]
    path = workbook({"A": [[], [None, "Plan"], *([None, *row] for row in (HEADER, *rows))]})
    spans = ("B2:D2", "D4:D5", "D6:D7", "C6:C7")
    forecast = wc.read_forecast(edited(path, lambda book: [*map(book["A"].merge_cells, spans)]))
    assert (forecast.calls.tolist(), forecast.aht.tolist()) == ([5, 6, 7, 7], [200, 200, 500, 500])
    assert [note.code for note in forecast.notes if note.kind == "warning"] == ["merged-volume"]


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
@pytest.mark.parametrize("form", ["hh:mm", "[h]:mm"])
def test_times_from_midnight_on(tmp_path, epoch, form):
    book = openpyxl.Workbook()
    book.epoch = epoch
    shifts = book.create_sheet("Shifts")
    for row in (HEADER, *([hour / 24, 5, 60] for hour in range(22, 27))):
        book.active.append(row)
    for row in (["start", "end"], [16 / 24, 1], [22 / 24, 30 / 24]):
        shifts.append(row)
    for cell in (*book.active["A"], *shifts["A"], *shifts["B"]):
        cell.number_format = form
    book.save(tmp_path / "night.xlsx")
    forecast = wc.read_forecast(tmp_path / "night.xlsx")
    assert forecast.start == ["22:00", "23:00", "00:00", "01:00", "02:00"]
    assert len(forecast.openings) == 1
    assert [shift.length for shift in wc.read_shifts(tmp_path / "night.xlsx")] == [8 * 3600] * 2


def test_a_first_column_without_a_heading(workbook):
    monday = datetime.date(2026, 3, 2)
    rows = [[monday, datetime.time(hour), 5, 60] for hour in (8, 9)]
    for sheet in ([[None, *HEADER], *rows], [[None, None, "calls", "aht"], *rows]):
        assert wc.read_forecast(workbook({"A": sheet})).start[1] == "2026-03-02 09:00"
    shifts = [[None, "start", "end"], ["Early", 8, 16]]
    assert wc.read_shifts(workbook({"A": shifts}))[0].name == "Early"


def test_only_the_file_that_was_read_is_kept_from_being_overwritten(workbook, tmp_path):
    rows = [["queue", *HEADER], *([q, time, 5, 60] for q in "AB" for time in ("8:00", "9:00"))]
    path = workbook({"North, South": rows}).rename(tmp_path / "old.csv, copy.xlsx")
    forecast = pickle.loads(pickle.dumps(wc.read_forecast(path, queue="B")))
    assert forecast.source == f'{path}, sheet "North, South", queue "B"'
    plan = wc.staff_forecast(forecast.replace(patience=100))
    with pytest.raises(wc.InputError, match="is the input file"):
        plan.write(path)
    other = tmp_path / "old.csv"
    other.touch()
    plan.write(other)
    assert other.read_text().startswith(("queue,", "start,"))
