"""A formatted Excel workbook: a worksheet for each table, and one of notes."""

import io
import math
from typing import Any

import xlsxwriter

from ..model.errors import InputError
from .document import Document
from .sheet import Sheet, is_blank

_MOST_ROWS = 1_048_575
_NUMBER_FORMATS = {"share": "0.0%", "duration": "#,##0.0", "amount": "#,##0.0", "hours": "#,##0.00"}
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "valign": "top"}
_MISS = {"bg_color": "#FBE3DF"}
_NOTE_WIDTH = 110


def workbook(document: Document) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": document.title[:255]})
        for sheet in document.sheets:
            _add_table(book, sheet)
        _add_notes(book, document)
    return file.getvalue()


def _add_table(book: Any, sheet: Sheet) -> None:
    rows, names = len(next(iter(sheet.columns.values()))), list(sheet.columns)
    if rows > _MOST_ROWS:
        raise InputError(f"{rows:,} rows are more than a worksheet holds. Write a .csv file.")
    page = book.add_worksheet(sheet.name)
    for column, (name, values) in enumerate(sheet.columns.items()):
        texts = [value for value in values if isinstance(value, str)]
        page.set_column(column, column, min(max(len(name) + 4, 10, *map(_room, texts)), 50))
        page.write_string(0, column, name, book.add_format(_HEADER))
        style = sheet.styles.get(name)
        number = book.add_format({"num_format": _NUMBER_FORMATS[style]} if style else {})
        # Each cell is written by its type, so that no text is taken for a formula or a link.
        for row, value in enumerate(values, start=1):
            if is_blank(value):
                continue
            if isinstance(value, str) or math.isinf(value):
                _write_text(page, row, column, str(value))
            else:
                page.write_number(row, column, float(value), number)
    if "missed" in names and rows:
        cell = xlsxwriter.utility.xl_rowcol_to_cell(1, names.index("missed"), col_abs=True)
        rule = {"type": "formula", "criteria": f"={cell}=1", "format": book.add_format(_MISS)}
        page.conditional_format(1, 0, rows, len(names) - 1, rule)
    page.freeze_panes(1, 1)
    page.autofilter(0, 0, rows, len(names) - 1)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)


def _add_notes(book: Any, document: Document) -> None:
    page = book.add_worksheet("Notes")
    page.hide_gridlines(2)
    page.set_column(0, 0, _NOTE_WIDTH, book.add_format({"text_wrap": True, "valign": "top"}))
    page.fit_to_pages(1, 0)
    heading = book.add_format({"bold": True, "font_size": 13})
    sections = {
        document.title: document.lines,
        "Warnings": document.warnings,
        "Assumptions": document.assumptions,
    }
    row = 0
    for title, sentences in sections.items():
        if sentences or row == 0:
            _write_text(page, row, 0, title, heading)
            for at, sentence in enumerate(sentences, start=row + 1):
                _write_text(page, at, 0, sentence)
            row += len(sentences) + 2


def _write_text(page: Any, row: int, column: int, text: str, format: Any = None) -> None:
    # XlsxWriter passes text between these tags into the file unescaped, as its own rich text.
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "
    page.write_string(row, column, text, format)


def _room(text: str) -> int:
    return len(text) + 2
