"""A formatted Excel workbook: a worksheet for each table, one of notes, and one for the study."""

import datetime
import io
import json
import math
import re
from functools import cache
from typing import Any

import xlsxwriter

from ...model.errors import InputError
from ...model.notes import Spelling
from ..report import Report, of_kind
from ..styles import DATE, LEVEL, Style, spelled
from ..table import Table, is_blank

_MOST_ROWS = 1_048_575
_LONGEST_CELL = 30_000
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "valign": "top"}
_MISS = {"bg_color": "#FBE3DF"}
_NOTE_WIDTH = 110
# Excel counts days wrongly before March 1900, so dates that early stay text.
_DAY, _CLOCK = r"(?:19[1-9]\d|[2-9]\d{3})-\d\d-\d\d", r"(?:[01]\d|2[0-3]):\d\d"
_MOMENTS: list[tuple[re.Pattern[str], Any, str]] = [
    (re.compile(_DAY), datetime.date, "yyyy-mm-dd"),
    (re.compile(f"{_DAY} {_CLOCK}"), datetime.datetime, "yyyy-mm-dd hh:mm"),
    (re.compile(rf"{_DAY} {_CLOCK}:\d\d"), datetime.datetime, "yyyy-mm-dd hh:mm:ss"),
    (re.compile(_CLOCK), datetime.time, "hh:mm"),
    (re.compile(rf"{_CLOCK}:\d\d"), datetime.time, "hh:mm:ss"),
]


def workbook(report: Report[Any], spelling: Spelling) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": spelled(report.title(), spelling)[:255]})
        for table in report.data():
            _add_table(book, table)
        _add_notes(book, report, spelling)
        if (study := report.stored_study()) is not None:
            _add_table(book, _study_table(study))
    return file.getvalue()


def _study_table(study: dict[str, Any]) -> Table:
    """Each member as JSON. One that is too long for a cell, as a roster may be, takes more rows."""
    rows = []
    for name, value in study.items():
        text = json.dumps(value, ensure_ascii=False)
        for start in range(0, len(text), _LONGEST_CELL):
            rows.append({"setting": name, "value": text[start : start + _LONGEST_CELL]})
    return Table.of_rows("Study", rows)


def _add_table(book: Any, table: Table) -> None:
    rows, names = len(table), list(table.columns)
    if rows > _MOST_ROWS:
        raise InputError.of(
            "too-many-rows-for-a-workbook",
            "{rows:,} rows are more than a worksheet holds. Write a .csv file.",
            rows=rows,
        )
    sheet, header = book.add_worksheet(table.name), book.add_format(_HEADER)
    number_format = cache(lambda pattern: book.add_format({"num_format": pattern}))
    for column, name in enumerate(names):
        values, style = table.values(name), table.field(name).style
        widths = [len(value) + 2 for value in values if isinstance(value, str)]
        sheet.set_column(column, column, min(max(len(name) + 4, 10, *widths), 50))
        _write_text(sheet, 0, column, name, header)
        # Each cell is written by its type, so that no text is taken for a formula or a link.
        for row, value in enumerate(values, start=1):
            if is_blank(value):
                continue
            if style is DATE and (moment := _moment(str(value))):
                sheet.write_datetime(row, column, moment[0], number_format(moment[1]))
            elif isinstance(value, str) or math.isinf(value):
                _write_text(sheet, row, column, str(value))
            else:
                sheet.write_number(row, column, float(value), number_format(_pattern(value, style)))
    if "missed" in names and rows:
        cell = xlsxwriter.utility.xl_rowcol_to_cell(1, names.index("missed"), col_abs=True)
        rule = {"type": "formula", "criteria": f"={cell}=1", "format": book.add_format(_MISS)}
        sheet.conditional_format(1, 0, rows, len(names) - 1, rule)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, rows, len(names) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _moment(label: str) -> tuple[Any, str] | None:
    """The date or time that a calendar's label stands for, with its number format."""
    for pattern, kind, number_format in _MOMENTS:
        if pattern.fullmatch(label):
            return kind.fromisoformat(label), number_format
    return None


def _pattern(value: float, style: Style) -> str:
    """Excel cannot round down, so a service level just short of a round figure shows more."""
    if style is LEVEL and 1e-8 < -value % 0.005 <= 0.0005:
        return "0.000%" if -value % 0.005 > 5e-6 else "0.000000%"
    return style.excel


def _add_notes(book: Any, report: Report[Any], spelling: Spelling) -> None:
    sheet, notes = book.add_worksheet("Notes"), report.notes()
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, _NOTE_WIDTH, book.add_format({"text_wrap": True, "valign": "top"}))
    sheet.set_column(1, 1, 28, book.add_format({"font_color": "#5A6876", "valign": "top"}))
    sheet.fit_to_pages(1, 0)
    heading = book.add_format({"bold": True, "font_size": 13})
    sections = [
        (spelled(report.title(), spelling), of_kind(notes, "finding")),
        ("Warnings", of_kind(notes, "error", "warning")),
        ("Assumptions", of_kind(notes, "assumption")),
    ]
    row = 0
    for title, listed in sections:
        if listed or row == 0:
            _write_text(sheet, row, 0, title, heading)
            for at, note in enumerate(listed, start=row + 1):
                _write_text(sheet, at, 0, note.spelled(spelling))
                _write_text(sheet, at, 1, note.code)
            row += len(listed) + 2


def _write_text(sheet: Any, row: int, column: int, text: str, format: Any = None) -> None:
    # XlsxWriter passes text between these tags into the file unescaped, as its own rich text.
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "
    sheet.write_string(row, column, text, format)
