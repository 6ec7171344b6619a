"""Columns of numbers, with either decimal mark and any usual grouping of thousands."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache, lru_cache

import numpy as np

from ..model.checks import Floats
from .table import Column, Number, is_blank

MARKS = {"point": ".", "comma": ","}
_LARGEST = 1e9
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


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


def decimal_mark(column: Column, separator: str, given: str | None, notes: list[str]) -> str:
    """The column's decimal mark, from all of its cells."""
    if given:
        return MARKS[given]
    if separator == "," and not any("," in cell or cell.count(".") > 1 for cell in column.cells):
        return "."
    cells = column.distinct()
    unclear = [cell for cell in cells if _has_either_mark(cell)]
    clear = [cell for cell in cells if not _has_either_mark(cell)]
    mark = _mark_by_spelling(clear)
    if mark is None and unclear:
        # Where the decimal mark is a comma, cells are separated by something else.
        mark = "." if separator == "," and "." in unclear[0] else _mark_by_size(unclear, clear)
        if mark is None:
            raise column.error_at(
                unclear[0], "could be thousands or a decimal. Give --decimal point or comma."
            )
    if mark == "," and (note := "Numbers have a decimal comma (--decimal).") not in notes:
        notes.append(note)
    return mark or "."


def read_numbers(column: Column, mark: str) -> Floats:
    """The column's numbers, with NaN for blank cells."""
    problem = f"is not a number. Write 12 or 12{mark}5, or leave the cell empty to have it filled."
    return read_amounts(column, lambda cell: parse_number(cell, mark), problem)


def read_amounts(column: Column, parse: Callable[[str], float | None], problem: str) -> Floats:
    """What `parse` makes of each cell: amounts of zero or more, with NaN for blank cells."""

    # Remembering every cell of a long column would cost more than parsing it again.
    @lru_cache(maxsize=1 << 14)
    def checked(cell: str) -> float:
        if is_blank(cell):
            return math.nan
        amount = parse(cell)
        if amount is None:
            raise column.error_at(cell, problem)
        if amount < 0:
            raise column.error_at(cell, "is negative. Write 0 or more.")
        if amount > _LARGEST:
            raise column.error_at(cell, "is too large to be right. Check the cell.")
        return abs(amount)

    return np.fromiter(map(checked, column.cells), float, len(column.cells))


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
    found = False
    for cell in cells:
        if ("." in cell or "," in cell) and not isinstance(cell, Number):
            figure = cell.rstrip("abcdefghijklmnopqrstuvwxyz").rstrip()
            vote = (parse_number(figure, ",") is None) - (parse_number(figure, ".") is None)
            votes += vote
            found = found or vote != 0
    return None if not found else "." if votes >= 0 else ","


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
