"""The one way to get tables of text cells, whatever holds them.

    finder = Finder(vocabulary.OF_INTERVALS, columns)
    table = read_table(source, lambda row: bool(finder.matches(row, vocabulary.CALLS)))
    notes = list(table.notes)
    [position] = finder.find(table, vocabulary.CALLS)
    calls = NumberReader(table, None, notes).numbers(position)

Typed cells arrive as text too: 12, 0.5, 2026-01-31, 08:30:00, 2026-01-31 08:30:00, and "" for no
value. `numbers`, `durations`, `dates` and `clock` read such text.
"""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import IO, Any, TypeAlias

from ..model.errors import InputError
from ..model.notes import Note, Place, assumption, part_of
from ..model.wording import quoted
from . import limits
from .formats.text import text_table
from .rows import IsHeader, find_table
from .table import RawTable, all_quoted

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | Any
"""A path, "-" for standard input, a file's bytes, an open file, or a data frame.

Messages call an open file by its `name`, which a `BytesIO` or `StringIO` may be given.
"""

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {b"\x1f\x8b": "a gzip archive", b"%PDF": "a PDF", b"PAR1": "a Parquet file"}
_SETTINGS_SHEET = "Study"
_CHUNK = 1 << 20

_paths_allowed = True


class NamedBytes(bytes):
    """A file's content with its name. Unlike an open file, it can be read more than once."""

    name = "the data"

    @classmethod
    def of(cls, name: str, content: bytes) -> "NamedBytes":
        named = cls(content)
        named.name = name
        return named

    def __str__(self) -> str:
        return self.name


def read_tables(
    source: Source,
    is_header: IsHeader,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    most_rows: int = limits.MOST_ROWS,
) -> list[RawTable]:
    """The source's table, or one for each visible sheet with cells, or for the `sheet` named.

    A table's header is the row that `is_header` accepts, or else its first full row.
    """
    if _is_open_file(source) or isinstance(source, str | os.PathLike | bytes | bytearray):
        name, content = _content(source)
        # By the first bytes, since exports often bear the wrong extension.
        if isinstance(content, bytes) and content.startswith(_WORKBOOKS):
            return _sheets(name, content, is_header, sheet)
        table = text_table(name, content, encoding, is_header, most_rows)
    else:
        from .formats.frames import frame_table

        table = frame_table(source, is_header, most_rows)
    if sheet is not None:
        problem = "this is not a workbook. Leave out {@sheet}."
        raise InputError.of("not-a-workbook", problem, Place(table.source))
    return [table]


def read_table(
    source: Source, is_header: IsHeader, *, encoding: str | None = None, sheet: str | None = None
) -> RawTable:
    """As `read_tables`, where one table is wanted: of a workbook, the sheet with such a header."""
    tables = read_tables(source, is_header, encoding=encoding, sheet=sheet)
    return one_sheet(tables, [table for table in tables if is_header(table.header)])


def one_sheet(tables: Sequence[RawTable], fitting: Sequence[RawTable]) -> RawTable:
    """The one table that fits, or else the first, with a note on the others."""
    if len(fitting) > 1:
        raise InputError.of(
            "rival-sheets",
            "the sheet to read could be {sheets}. Choose one with {@sheet}.",
            Place(tables[0].file),
            sheets=all_quoted([table.sheet for table in fitting], last="or"),
        )
    table = (fitting or tables)[0]
    return table.noting(*describe_unread([other.sheet for other in tables if other is not table]))


def describe_unread(sheets: Sequence[str]) -> list[Note]:
    """The note, if one is due, on the sheets that were passed over."""
    template = "Did not read the {noun} {sheets}."
    noun, names = "sheets" if len(sheets) > 1 else "sheet", all_quoted(sheets, most=12)
    return [assumption("sheets-unread", template, noun=noun, sheets=names)] if sheets else []


def refuse_paths() -> None:
    """For the rest of this process. A server's workers call it, so no setting can name a file."""
    global _paths_allowed
    _paths_allowed = False


def loaded(source: Source) -> Source:
    """The source in a form that can be read more than once, as a pipe or an open file cannot."""
    if not (_is_open_file(source) or isinstance(source, str | os.PathLike)):
        return source
    name, content = _content(source)
    return NamedBytes.of(name, content if isinstance(content, bytes) else content.encode())


def _is_open_file(source: Source) -> bool:
    return hasattr(source, "read") and not hasattr(source, "columns")


def _content(source: Any) -> tuple[str, bytes | str]:
    """What messages call the source, and all that it holds."""
    name = "the data"
    try:
        if isinstance(source, bytes | bytearray):
            name = getattr(source, "name", name)
            limits.check(name, len(source), limits.MOST_BYTES, "bytes")
            content: bytes | str = bytes(source)
        elif hasattr(source, "read"):
            name = source.name if isinstance(getattr(source, "name", None), str) else name
            content = _read(name, source)
        elif not _paths_allowed:
            problem = "the server reads none of its own files. Send the file itself."
            raise InputError.of("path-refused", problem, Place(quoted(os.fsdecode(source))))
        elif (name := os.fsdecode(source)) == "-":
            if sys.stdin is None or sys.stdin.isatty():
                problem = '"-" reads standard input, but nothing is piped in. Name a file.'
                raise InputError.of("nothing-piped", problem)
            name = "standard input"
            content = _read(name, getattr(sys.stdin, "buffer", sys.stdin))
        else:
            with open(name, "rb") as file:
                limits.check(name, os.fstat(file.fileno()).st_size, limits.MOST_BYTES, "bytes")
                content = _read(name, file)
    except FileNotFoundError:
        raise InputError.of("no-such-file", "there is no such file.", Place(name)) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError.of(
            "unreadable-file", "cannot be read ({reason}).", Place(name), reason=reason
        ) from None
    for signature, kind in _OTHER_FORMATS.items():
        if isinstance(content, bytes) and content.startswith(signature):
            problem = "this is {kind}. Save the table as CSV or as a workbook."
            raise InputError.of("other-format", problem, Place(name), kind=kind)
    return name, content


def _read(name: str, file: IO[Any]) -> bytes | str:
    """A pipe does not tell its size, and may never end."""
    chunks = []
    size = 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        limits.check(name, size, limits.MOST_BYTES, "bytes")
    return "".join(chunks) if chunks and isinstance(chunks[0], str) else b"".join(chunks)


def _sheets(name: str, content: bytes, is_header: IsHeader, wanted: str | None) -> list[RawTable]:
    from .formats.workbook import read_sheets

    sheets = read_sheets(name, content)
    notes = []
    if wanted is not None:
        chosen = [sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()][:1]
    else:
        chosen = [sheet for sheet in sheets if sheet.is_visible]
        # Our own workbooks keep their settings in a sheet of this name.
        chosen = [s for s in chosen if s.name != _SETTINGS_SHEET or is_header(s.rows[0])] or chosen
        if hidden := [sheet.name for sheet in sheets if not sheet.is_visible]:
            template = "Did not read what is hidden: {sheets}{?sheet}."
            notes.append(assumption("hidden-sheets", template, sheets=all_quoted(hidden)))
    if not chosen:
        raise InputError.of(
            "no-such-sheet",
            "no sheet with cells is {wanted}. The sheets are {sheets}. Check {@sheet}.",
            Place(name),
            wanted="visible" if wanted is None else f"called {quoted(wanted)}",
            sheets=all_quoted(sheet.name for sheet in sheets),
        )
    tables = []
    for sheet in chosen:
        source = part_of(name, "sheet", sheet.name)
        table = find_table(source, sheet.rows, sheet.row_numbers, is_header, separator="")
        tables.append(replace(table, sheet=sheet.name).noting(*notes))
    return tables
