"""Input past a limit is refused before it is read, or at least before it fills the memory."""

import io
import struct
import sys
import zipfile

import pytest

import waitcast as wc
from waitcast.readers import limits

ROWS = [["time", "calls", "aht"], ["8:00", 5, 60], ["9:00", 6, 60]]
SHEET = "xl/worksheets/sheet1.xml"


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, change(content) if name == SHEET else content)


def claim_size(path, size):
    """Set the unpacked size that the archive's directory gives for the sheet."""
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, content.rindex(SHEET.encode()) - 22, size)
    path.write_bytes(content)


def test_a_file_that_is_too_large(tmp_path):
    with (tmp_path / "calls.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(wc.InputError, match="more than 250,000,000 bytes"):
        wc.read_forecast(tmp_path / "calls.csv")


def test_a_pipe_that_never_ends(monkeypatch):
    class Endless(io.BytesIO):
        def read(self, size):
            return b"1" * size

    monkeypatch.setattr(limits, "MOST_BYTES", 5_000_000)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Endless()))
    with pytest.raises(wc.InputError, match="standard input: there are more than"):
        wc.read_forecast("-")


def test_too_many_rows_columns_and_queues(refusal):
    assert "2,000,000 rows" in refusal("time,calls\n" + "1,1\n" * (limits.MOST_ROWS + 1))
    assert "16,384 columns" in refusal("time,calls" + ",x" * limits.MOST_COLUMNS)
    queues = "".join(f"q{number},8:00,1\n" for number in range(limits.MOST_QUEUES + 1))
    assert "100,000 queues" in refusal("queue,time,calls\n" + queues)


def test_a_call_log_has_a_limit_of_its_own(monkeypatch, tmp_path):
    def fit(header, rest, rows):
        lines = (f"2026-03-02 {8 + row // 60}:{row % 60:02},{rest}\n" for row in range(rows))
        (tmp_path / "past.csv").write_text(f"{header}\n" + "".join(lines))
        return wc.fit(tmp_path / "past.csv")

    monkeypatch.setattr(limits, "MOST_ROWS", 50)
    monkeypatch.setattr(limits, "MOST_CALLS", 120)
    assert fit("arrival,wait,talk", "0,30", 120).calls.sum() == 120
    with pytest.raises(wc.InputError, match="120 rows"):
        fit("arrival,wait,talk", "0,30", 121)
    with pytest.raises(wc.InputError, match="50 rows"):
        fit("time,calls", "3", 120)


def test_a_few_rows_that_stand_for_millions(refusal):
    def minutes(days):
        return "date,time,calls\n" + "".join(f"{30000 + d},0:00,1\n,0:01,1\n" for d in range(days))

    assert "10,000,000 intervals" in refusal(minutes(7000), aht=60)
    assert "2,000,000 intervals" in refusal(minutes(1400), aht=60, open_hours="24/7")


def test_a_workbook_that_unpacks_to_gigabytes(workbook):
    path = workbook({"A": ROWS})
    claim_size(path, 4_000_000_000)
    with pytest.raises(wc.InputError, match="1,000,000,000 bytes once it is unpacked"):
        wc.read_forecast(path)


def test_a_workbook_that_hides_how_much_it_unpacks_to(workbook):
    path = workbook({"A": ROWS})
    rewrite(path, lambda sheet: sheet + b" " * 1_000_000)
    claim_size(path, 1000)
    with pytest.raises(wc.InputError, match="damaged"):
        wc.read_forecast(path)


def test_a_workbook_with_a_cell_in_the_far_corner(workbook):
    path = workbook({"A": ROWS})
    corner = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    rewrite(path, lambda sheet: sheet.replace(b"</sheetData>", corner))
    with pytest.raises(wc.InputError, match="Delete any stray cells"):
        wc.read_forecast(path)


def test_a_workbook_that_only_claims_a_huge_range_is_read(workbook):
    path = workbook({"A": ROWS})
    rewrite(path, lambda sheet: sheet.replace(b'"A1:C3"', b'"A1:XFD1048576"'))
    assert wc.read_forecast(path).calls.tolist() == [5, 6]
