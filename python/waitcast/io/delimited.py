"""Delimited text as a table: its separator, its header, and what stands around them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest

from ..model.errors import InputError
from .table import Table, is_blank
from .wording import numbered

# The comma loses ties, because it also appears inside numbers.
_SEPARATORS = "\t;|,"
_ROWS_SAMPLED = 200
_LONGEST_TITLE = 10
_DIGIT = re.compile(r"\d")

_Record = tuple[int, list[str]]


def parse_table(
    source: str, text: str, is_header: Callable[[Sequence[str]], bool], notes: list[str]
) -> Table:
    """The table in `text`, from the row that `is_header` accepts, or else its first full row."""
    if not text.strip():
        raise InputError(f"{source}: the file is empty.")
    lines = io.StringIO(text, newline=None).readlines()
    separator = _separator(lines)
    records = _records(source, lines, separator)
    if not records:
        raise InputError(f"{source}: every cell is empty.")

    position = _header_position(records[:_ROWS_SAMPLED], is_header)
    if position:
        above = [number for number, _ in records[:position]]
        notes.append(f"Skipped above the header: {numbered('row', above)}.")
    header, body = records[position][1], records[position + 1 :]
    if len(body) > 1 and _is_units(body[0][1]):
        notes.append(f"Row {body[0][0]} has no figures, and was read as the columns' units.")
        units = zip_longest(header, body.pop(0)[1][: len(header)], fillvalue="")
        header = [name if is_blank(unit) else f"{name} ({unit})" for name, unit in units]
    return Table(source, header, [row for _, row in body], [row for row, _ in body], separator)


def _separator(lines: list[str]) -> str:
    """The separator that splits the most lines into the same number of cells."""
    sample = [re.sub(r'"[^"]*"', "", line) for line in lines[:_ROWS_SAMPLED]]

    def agreement(separator: str) -> int:
        counts = Counter(line.count(separator) for line in sample if separator in line)
        return max(counts.values(), default=0)

    return max(_SEPARATORS, key=agreement)


def _records(source: str, lines: list[str], separator: str, strict: bool = True) -> list[_Record]:
    """The rows that hold anything, with their numbers."""
    records = []
    number = 0
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        for number, row in enumerate(rows, start=1):
            # Once quotes are known to be loose, a cell of several lines has swallowed rows.
            if not strict and any("\n" in cell for cell in row):
                raise InputError(f'{source}, row {number}: a quote (") is never closed.')
            cells = [cell.strip() for cell in row]
            if any(cells):
                records.append((number, cells))
    except csv.Error:
        if strict:
            return _records(source, lines, separator, strict=False)
        raise InputError(
            f'{source}, row {number + 1}: a cell is too long, or a quote (") is never closed.'
        ) from None
    return records


def _header_position(records: list[_Record], is_header: Callable[[Sequence[str]], bool]) -> int:
    filled = [sum(map(bool, row)) for _, row in records]
    for first, (_, row) in enumerate(records):
        if is_header(row):
            # A title or a row of group names can use the same words as the header below it.
            nearby = range(first, min(first + _LONGEST_TITLE, len(records)))
            rivals = [at for at in nearby if is_header(records[at][1])]
            different = [at for at in rivals if at == first or records[at][1] != row]
            return max(different, key=lambda at: (filled[at], at))
    usual = Counter(filled).most_common(1)[0][0]
    return next(position for position, count in enumerate(filled) if count >= usual)


def _is_units(row: list[str]) -> bool:
    return not any(_DIGIT.search(cell) for cell in row)
