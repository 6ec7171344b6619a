"""The one way to get tables of text cells, whatever holds them.

    table = read_table(source, lambda row: bool(names.CALLS.matches(row)))
    notes = list(table.notes)
    column = table.column(columns.find(table, names.CALLS, None, "--calls-column"))
    calls = read_numbers(column, decimal_mark(column, table.separator, None, notes))

A source is the path of a text file or a workbook, "-" for standard input, or a data frame. Typed
cells arrive as text too: 12, 0.5, 2026-01-31, 08:30:00, 2026-01-31 08:30:00, and "" for no value.
`columns`, `numbers`, `handle_times`, `stamps`, `dates` and `clock` read such text.
"""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from ..model.errors import InputError
from ..model.wording import listed, quoted
from .formats.content import is_workbook, read_content
from .formats.delimited import parse_table
from .formats.header import IsHeader, find_table
from .formats.text import decode
from .limits import MOST_ROWS
from .table import Table

Source: TypeAlias = str | os.PathLike[str] | Any
"""A path, "-", or a data frame."""


def read_tables(
    source: Source,
    is_header: IsHeader,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    most_rows: int = MOST_ROWS,
) -> list[Table]:
    """The source's table, or one for each sheet that holds anything, or for the `sheet` named.

    A table's header is the row that `is_header` accepts, or else its first full row.
    """
    if isinstance(source, str | os.PathLike):
        name, content = read_content(source)
        if is_workbook(content):
            return _sheets(name, content, is_header, sheet)
        notes: list[str] = []
        table = parse_table(name, decode(name, content, encoding, notes), is_header, most_rows)
        table = replace(table, notes=(*notes, *table.notes))
    else:
        from .formats.frames import frame_table

        table = frame_table(source, is_header, most_rows)
    if sheet is not None:
        raise InputError(f"{table.source} is not a workbook. Leave out --sheet.")
    return [table]


def read_table(
    source: Source, is_header: IsHeader, *, encoding: str | None = None, sheet: str | None = None
) -> Table:
    """As `read_tables`, where one table is wanted: of a workbook, the sheet with such a header."""
    tables = read_tables(source, is_header, encoding=encoding, sheet=sheet)
    table, *rivals = [table for table in tables if is_header(table.header)] or tables[:1]
    if rivals:
        sheets = listed([quoted(each.sheet) for each in (table, *rivals)], most=20, last="or")
        raise InputError(f"{table.file}: the sheet to read could be {sheets}. Keep one of them.")
    others = [other.sheet for other in tables if other is not table]
    return replace(table, notes=(*table.notes, *describe_unread(others)))


def describe_unread(sheets: Sequence[str]) -> list[str]:
    """The note, if one is due, on the sheets that were passed over."""
    names = listed([quoted(sheet) for sheet in sheets], most=12)
    return [f"Did not read the sheet{'s' * (len(sheets) > 1)} {names}."] if sheets else []


def _sheets(name: str, content: bytes, is_header: IsHeader, wanted: str | None) -> list[Table]:
    from .formats.workbook import read_sheets

    sheets = read_sheets(name, content)
    if wanted is not None:
        found = [sheet for sheet in sheets if sheet.casefold() == wanted.casefold()]
        if not found:
            present = listed([quoted(sheet) for sheet in sheets], most=20)
            raise InputError(
                f"{name}: no sheet with cells is called {quoted(wanted)}. "
                f"The sheets are {present}. Check --sheet."
            )
        sheets = {found[0]: sheets[found[0]]}
    return [
        replace(
            find_table(f"{name}, sheet {quoted(sheet)}", *records, is_header, separator=""),
            file=name,
            sheet=sheet,
        )
        for sheet, records in sheets.items()
    ]
