"""Workbooks, and CSV as a spreadsheet opens it."""

import csv
import datetime
import io
import re

import pytest

openpyxl = pytest.importorskip("openpyxl")

NAMES = [
    "=1+1",
    "+44 sales",
    "-x",
    "@home",
    "a;=2+2",
    "{=A1}",
    "007",
    "mailto:a",
    "<r>&</r>",
    "Zoë",
]


def test_the_intervals_sheet_holds_the_csv(run):
    line = "staff week.csv --patience 5min --shrinkage 30%"
    assert run(f"{line} -o plan.xlsx").status == 0
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == ["Intervals", "Days", "Totals", "Notes", "Study"]
    header, *rows = book["Intervals"].values
    expected = run(f"{line} --format csv").rows
    assert list(header) == list(expected[0])
    for row, texts in zip(rows, expected, strict=True):
        start, *numbers = texts.values()
        assert row[0] == datetime.datetime.fromisoformat(start)
        assert row[1:] == pytest.approx([float(text) for text in numbers], abs=1e-6)
    level = book["Intervals"].cell(2, header.index("service_level") + 1)
    assert (level.number_format, book["Intervals"].freeze_panes) == ("0.0%", "B2")
    assert any("30% shrinkage" in str(row[0]) for row in book["Notes"].values)


def test_evaluate_reads_the_workbook(run):
    flags = "--patience 5min --shrinkage 30%"
    run(f"staff week.csv {flags} -o plan.xlsx")
    staffed, scored = (
        run(f"{c} {flags} --format csv") for c in ("staff week.csv", "evaluate plan.xlsx")
    )
    assert scored.status == 0
    assert scored.column("service_level") == pytest.approx(staffed.column("service_level"))


def test_closed_rows_and_endless_waits_fit_in_a_workbook(run, write):
    write(["5,60,0", *["0,0,0"] * 4, "5,60,0"], header="calls,aht,agents")
    assert run("evaluate calls.csv -o out.xlsx").status == 0
    header, first, closed, *_ = openpyxl.load_workbook("out.xlsx")["Intervals"].values
    assert (first[header.index("asa")], closed[header.index("asa")]) == ("inf", None)


def test_names_stay_text_in_a_workbook(run, queues):
    queues(dict.fromkeys(NAMES, 1))
    run("staff queues.csv -o plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert [row[0].strip() for row in book["Days"].values][1:] == NAMES


@pytest.mark.parametrize("separator", [",", ";"])
def test_no_csv_cell_starts_a_formula(run, folder, queues, separator):
    queues(dict.fromkeys(NAMES, 1))
    run("staff queues.csv -o plan.csv")
    content = (folder / "plan.csv").read_text("utf-8")
    assert content.startswith("\ufeff")  # For Excel to read the ë.
    cells = [cell for row in csv.reader(io.StringIO(content), delimiter=separator) for cell in row]
    assert any("1+1" in cell for cell in cells)
    assert not any(re.match(r"\s*[=+@-]", cell) for cell in cells)


@pytest.mark.parametrize("name", ["wait.xlsx", "wait.html"])
def test_a_plain_table_takes_every_format(run, folder, name):
    assert run(f"wait --ahead 12 --agents 30 --aht 4min -o {name}").status == 0
    if name.endswith("xlsx"):
        assert openpyxl.load_workbook(name)["Wait"]["B2"].value == pytest.approx(104)
    else:
        assert "<td>1:44</td>" in (folder / name).read_text("utf-8")


def test_a_workbook_is_not_poured_into_the_terminal(run):
    outcome = run("staff day.csv --format xlsx")
    assert (outcome.status, outcome.out) == (2, "")
