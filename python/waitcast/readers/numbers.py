"""Columns of numbers, with either decimal mark and any usual grouping of thousands."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache

import numpy as np

from ..model.checks import Floats
from ..model.errors import InputError
from ..model.notes import Note, assumption, warning
from .table import Column, Number, RawTable, is_blank

MARKS = {"point": ".", "comma": ","}
_LARGEST = 1e9
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_TWO_POINTS = re.compile(r"\.[^.\n]*\.")


def parse_number(text: str, mark: str = ".") -> float | None:
    """The number that `text` spells with this decimal mark, if it spells one."""
    if isinstance(text, Number):
        return float(text)
    if text.replace(mark, "", 1).isdecimal():
        return float(text.replace(",", "."))
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    if not _number_form(mark).fullmatch(text):
        return None
    return float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))


class NumberReader:
    """Reads a table's columns of numbers. Arrays have NaN for blank cells.

    Args:
        table: The table.
        decimal: The user's setting: "point", "comma" or None.
        notes: Where to add what was assumed.
    """

    def __init__(self, table: RawTable, decimal: str | None, notes: list[Note]) -> None:
        self.table, self.decimal, self.notes = table, decimal, notes

    def marked(self, position: int) -> tuple[Column, str]:
        """The column and its decimal mark."""
        column = self.table.column(position)
        return column, decimal_mark(column, self.table.separator, self.decimal, self.notes)

    def numbers(self, position: int) -> Floats:
        column, mark = self.marked(position)
        problem = (
            "is not a number. Write 12 or 12{mark}5, or leave the cell empty to have it filled."
        )
        return read_amounts(column, lambda cell: parse_number(cell, mark), problem, mark)

    def total(self, positions: Sequence[int]) -> Floats:
        return add_up([self.numbers(position) for position in positions])

    def total_if_numbers(self, positions: Sequence[int]) -> Floats | None:
        """For checking a guess: None without columns, or where a cell is no number."""
        try:
            return self.total(positions) if positions else None
        except InputError:
            return None

    def shares(self, position: int) -> Floats:
        """From 0.8, 80 or 80%. Bare numbers are per cent if any of them is above 1."""
        column = self.table.column(position)
        problem = "is not a share. Write 0.8 or 80%."

        def parse(cell: str) -> float | None:
            number = parse_number(cell.replace(",", ".").rstrip("% \xa0\u202f"))
            return number if number is None or number <= 100 else None

        values = read_amounts(column, parse, problem)
        has_sign = np.array(["%" in cell for cell in column.cells])
        return np.where(has_sign | (values[~has_sign] > 1).any(), values / 100, values)


def add_up(parts: Sequence[Floats]) -> Floats:
    """The sum for each row, in which a blank counts as zero unless all are blank."""
    if len(parts) == 1:
        return parts[0]
    return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))


def from_row_above(values: Floats) -> Floats:
    """Each NaN replaced by the last value before it, or by the first value of all."""
    known = np.flatnonzero(~np.isnan(values))
    before = np.searchsorted(known, np.arange(values.size), side="right") - 1
    return values[known[np.maximum(before, 0)]]


def optional(
    read: Callable[[int], Floats], position: int | None, notes: list[Note]
) -> Floats | None:
    """A column that is not needed: None if it is absent or empty or, with a warning, unreadable."""
    if position is None:
        return None
    try:
        values = read(position)
    except InputError as error:
        notes.append(warning("column-unused", "Did not use {reason}", reason=error.note))
        return None
    return None if np.isnan(values).all() else values


def decimal_mark(column: Column, separator: str, given: str | None, notes: list[Note]) -> str:
    """The column's decimal mark, from all of its cells."""
    if given:
        return MARKS[given]
    if separator == ",":
        lines = "\n".join(column.cells)
        if "," not in lines and not _TWO_POINTS.search(lines):
            return "."
    cells = column.distinct()
    unclear = [cell for cell in cells if _has_either_mark(cell)]
    clear = [cell for cell in cells if not _has_either_mark(cell)]
    mark = _mark_by_spelling(clear)
    if mark is None and unclear:
        # Where the decimal mark is a comma, cells are separated by something else.
        mark = "." if separator == "," and "." in unclear[0] else _mark_by_size(unclear, clear)
        if mark is None:
            raise column.error(
                column.cells.index(unclear[0]),
                "decimal-unclear",
                "could be thousands or a decimal. Give {@decimal=point} or comma.",
            )
    if mark == ",":
        notes.append(assumption("decimal-comma", "Numbers have a decimal comma{?decimal}."))
    return mark or "."


def read_amounts(
    column: Column, parse: Callable[[str], float | None], problem: str, mark: str = "."
) -> Floats:
    """What `parse` makes of each cell: amounts of zero or more, with NaN for blank cells.

    `problem` is the template for a cell that it cannot read, and may use `{mark}`.
    """
    faults: dict[str, tuple[str, str]] = {}

    # Remembering every cell of a long column would cost more than parsing it again.
    @lru_cache(maxsize=1 << 14)
    def checked(cell: str) -> float:
        if is_blank(cell):
            return math.nan
        amount = parse(cell)
        if amount is None:
            faults[cell] = "unreadable-cell", problem
        elif amount < 0:
            faults[cell] = "negative-cell", "is negative. Write 0 or more."
        elif amount > _LARGEST:
            faults[cell] = "huge-cell", "is too large to be right. Check the cell."
        return abs(amount or 0)

    amounts = np.fromiter(map(checked, column.cells), float, len(column.cells))
    if faults:
        raise column.unreadable(faults, *next(iter(faults.values())), mark=mark)
    return amounts


@cache
def _number_form(mark: str) -> re.Pattern[str]:
    group = "," if mark == "." else "."
    return re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?"
    )


def _has_either_mark(cell: str) -> bool:
    return not isinstance(cell, Number) and bool(_EITHER_MARK.fullmatch(cell))


def _mark_by_spelling(cells: Iterable[str]) -> str | None:
    """The mark that most cells need. The cells that need the other are refused later."""
    votes = 0
    has_vote = False
    for cell in cells:
        if ("." in cell or "," in cell) and not isinstance(cell, Number):
            figure = cell.rstrip("abcdefghijklmnopqrstuvwxyz").rstrip()
            vote = (parse_number(figure, ",") is None) - (parse_number(figure, ".") is None)
            votes += vote
            has_vote = has_vote or vote != 0
    return None if not has_vote else "." if votes >= 0 else ","


def _mark_by_size(unclear: list[str], clear: list[str]) -> str | None:
    """Beside 950, "1.020" is about a thousand; beside 300, "312.125" is a decimal."""
    plain = [float(cell) for cell in clear if cell.isdecimal() and float(cell) > 0]
    if not plain:
        return None
    used = "." if "." in unclear[0] else ","
    as_thousands = [float(re.sub("[.,]", "", cell)) for cell in unclear]
    if min(as_thousands) < 3 * max(plain):
        return "," if used == "." else "."
    return used if np.median(as_thousands) > 100 * np.median(plain) else None
