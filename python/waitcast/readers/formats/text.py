"""Delimited text as a table, whatever saved it."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ...model.errors import InputError
from ...model.notes import Note, Place, assumption
from .. import limits
from ..rows import IsHeader, find_table
from ..table import RawTable, Row

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# The comma loses ties, because it also appears inside numbers.
_SEPARATORS = "\t;|,"
_LETTERS_SAMPLED = 1 << 16
_CHUNK = 1 << 20
_MOST_SHARED_CELLS = 200_000


def text_table(
    source: str, content: bytes | str, encoding: str | None, is_header: IsHeader, most_rows: int
) -> RawTable:
    notes: list[Note] = []
    text = content if isinstance(content, str) else _decode(source, content, encoding, notes)
    if "\0" in text:
        raise InputError.of(
            "not-text",
            "line {line} has a zero byte, so this is not a text file. Save it as CSV.",
            Place(source),
            line=text.count("\n", 0, text.index("\0")) + 1,
        )
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError.of("empty-file", "the file is empty.", Place(source))
    lines = text.count("\n") + (not text.endswith("\n"))
    limits.check(source, lines - 1, most_rows, "rows")
    separator = _separator(text)
    if (cells := text.count(separator) + lines) > limits.MOST_CELLS:
        limits.check(source, _exact_cells(text, separator, cells), limits.MOST_CELLS, "cells")
    rows, numbers = _records(source, text, separator)
    if not rows:
        raise InputError.of("empty-file", "every cell is empty.", Place(source))
    table = find_table(source, rows, numbers, is_header, separator)
    return replace(table, notes=(*notes, *table.notes))


def _decode(source: str, content: bytes, encoding: str | None, notes: list[Note]) -> str:
    """One `encoding` serves all the files of a run, so it yields where a file shows another."""
    evident = _evident_encoding(content)
    if encoding:
        is_wide = b"\0" in _encoded_comma(encoding)
        # ASCII alone shows nothing, except that the file is not UTF-16 or UTF-32.
        if evident is None and (is_wide or not content.isascii()) and _is_utf8(content):
            evident = "utf-8"
        # The first letters name the family, as utf-16 of utf-16-le.
        if evident and not codecs.lookup(encoding).name.startswith(evident[:6]):
            template = "{source} is plainly {name} text, and was read as that{?encoding}."
            notes.append(assumption("encoding-evident", template, source=source, name=evident))
    declared = evident or encoding
    try:
        return content.decode(declared or "utf-8")
    except UnicodeError:
        if declared:
            problem = "this is not {name} text. Set {@encoding}."
            raise InputError.of("wrong-encoding", problem, Place(source), name=declared) from None
        template = "The file is not UTF-8, and was read as Windows-1252{?encoding}."
        notes.append(assumption("encoding", template))
        return content.decode("cp1252", errors="replace")


def _encoded_comma(encoding: str) -> bytes:
    try:
        return ",".encode(encoding)
    except (LookupError, ValueError):
        problem = "{@encoding}: {name} is unknown. Try utf-8 or cp1252."
        raise InputError.of("unknown-encoding", problem, name=repr(encoding)) from None


def _is_utf8(content: bytes) -> bool:
    try:
        return "\0" not in content.decode()
    except UnicodeError:
        return False


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 every other byte of a digit or a Latin letter is zero.
    head = content[:400]
    for zeros, others, encoding in (
        (head[1::2], head[::2], "utf-16-le"),
        (head[::2], head[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > len(zeros) / 2 and 0 not in others:
            return encoding
    return None


def _exact_cells(text: str, separator: str, at_most: int) -> int:
    """The cells, counted up to the limit. Empty lines and quoted separators make none."""
    if '"' not in text and "\n\n" not in text:
        return at_most
    cells = 0
    try:
        for row in csv.reader(_lines(text), delimiter=separator, skipinitialspace=True):
            if (cells := cells + len(row)) > limits.MOST_CELLS:
                break
    except csv.Error:
        return at_most
    return cells


def _separator(text: str) -> str:
    """The separator that splits the most lines into the same number of cells."""
    lines = text[:_LETTERS_SAMPLED].split("\n")[:200]
    sample = [re.sub(r'"[^"]*"', "", line) for line in lines]

    def agreement(separator: str) -> int:
        counts = Counter(line.count(separator) for line in sample if separator in line)
        return max(counts.values(), default=0)

    return max(_SEPARATORS, key=agreement)


def _records(
    source: str, text: str, separator: str, strict: bool = True
) -> tuple[list[Row], list[int]]:
    """The rows that hold anything, and their numbers."""
    rows: list[Row] = []
    numbers: list[int] = []
    number = 0
    tidy = _Tidy().__getitem__
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        for number, row in enumerate(reader, start=1):
            # Once quotes are known to be loose, a cell of several lines has swallowed rows.
            if not strict and any("\n" in cell for cell in row):
                problem = 'a quote (") is never closed.'
                raise InputError.of("open-quote", problem, Place(source, number))
            if any(cells := tuple(map(tidy, row))):
                rows.append(cells)
                numbers.append(number)
    except csv.Error:
        if not strict:
            problem = 'a cell is too long, or a quote (") is never closed.'
            raise InputError.of("open-quote", problem, Place(source, number + 1)) from None
        rows.clear()
        return _records(source, text, separator, strict=False)
    return rows, numbers


def _lines(text: str) -> Iterator[str]:
    """A piece at a time, since StringIO takes four bytes a letter."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


class _Tidy(dict[str, str]):
    """Cells without their padding. Equal cells share one string, which saves most of the memory."""

    def __missing__(self, cell: str) -> str:
        if len(self) > _MOST_SHARED_CELLS:
            self.clear()
        tidied = self[cell] = cell.strip()
        return tidied
