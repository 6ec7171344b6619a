"""Delimited text as a table."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from ...model.errors import InputError
from .. import limits
from ..table import Row, Table
from .header import IsHeader, find_table

# The comma loses ties, because it also appears inside numbers.
_SEPARATORS = "\t;|,"
_LETTERS_SAMPLED = 1 << 16
_CHUNK = 1 << 20
_MOST_SHARED_CELLS = 200_000


def parse_table(source: str, text: str, is_header: IsHeader, most_rows: int) -> Table:
    """The table in `text`, whose lines end in "\\n"."""
    if not text or text.isspace():
        raise InputError(f"{source}: the file is empty.")
    limits.check(source, text.count("\n") - 1, most_rows, "rows")
    separator = _separator(text)
    limits.check(source, text.count(separator), limits.MOST_CELLS, "cells")
    rows, numbers = _records(source, text, separator)
    if not rows:
        raise InputError(f"{source}: every cell is empty.")
    return find_table(source, rows, numbers, is_header, separator)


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
                raise InputError(f'{source}, row {number}: a quote (") is never closed.')
            if any(cells := tuple(map(tidy, row))):
                rows.append(cells)
                numbers.append(number)
    except csv.Error:
        if not strict:
            raise InputError(
                f'{source}, row {number + 1}: a cell is too long, or a quote (") is never closed.'
            ) from None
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
