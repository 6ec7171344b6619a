"""A table with a row for each shift, to `Shift`s in seconds."""

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from ...model.calendar import DAY
from ...model.errors import InputError
from ...model.shift import Shift
from ...model.wording import counted
from .. import columns
from ..durations import UNIT_SPELLINGS
from ..names import key, words
from ..numbers import decimal_mark, parse_number
from ..sources import Source, read_table
from ..table import Column, Table, is_blank
from . import cells
from .headings import find_columns, is_header

_Value = TypeVar("_Value")
_MOST_SHIFTS = 20_000


def read_shifts(
    source: Source, *, sheet: str | None = None, encoding: str | None = None
) -> list[Shift]:
    """The shifts in a CSV file, a workbook, "-" for standard input, or a data frame, in seconds.

    Each row has a `start` and an `end` or a `length`. It may have a `name`, `breaks`, a `cost`,
    `days`, and the `min` and `max` who work it, or exactly so many `people`.
    """
    return read_shift_file(source, sheet, encoding)[0]


def read_shift_file(
    source: Source, sheet: str | None = None, encoding: str | None = None
) -> tuple[list[Shift], list[str]]:
    """The shifts, and what was assumed in reading them."""
    table = _without_totals(read_table(source, is_header, encoding=encoding, sheet=sheet))
    if not is_header(table.header):
        raise columns.missing(
            table, "holds the shifts' start or length", 'Call them "start" and "end".'
        )
    if not 0 < len(table.rows) <= _MOST_SHIFTS:
        raise InputError(
            f"{table.source} lists {counted(len(table.rows), 'shift')}. Give from 1 to "
            f"{_MOST_SHIFTS:,}, each in a row of its own."
        )
    rows = _Rows(table)
    shifts = [rows.shift(index) for index in range(len(table.rows))]
    notes = [
        f"Read {counted(len(shifts), 'shift')} from {table.source}.",
        *table.notes,
        *rows.notes,
    ]
    return shifts, list(dict.fromkeys(notes))


def _without_totals(table: Table) -> Table:
    def is_total(row: Sequence[str]) -> bool:
        return key(next(filter(None, row), "")) in ("total", "totals", "sum", "grandtotal")

    return table.select([at for at, row in enumerate(table.rows) if not is_total(row)])


class _Rows:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns, self.breaks, self.notes = find_columns(table)
        if "days" in self.columns:
            self._check_days(self.columns["days"])
        self.marks = {
            role: decimal_mark(_bare(column), table.separator, None, [])
            for role, column in self.columns.items()
            if role in ("length", "cost")
        }

    def shift(self, index: int) -> Shift:
        start, length = self._times(index)
        breaks: list[tuple[float, float]] = []
        for column in self.breaks:
            own, placed = _parsed(
                column,
                index,
                lambda c, name=column.name: cells.breaks(c, start, length, _unit(name)),
            ) or ([], False)
            if placed and sum(not is_blank(each.cells[index]) for each in self.breaks) > 1:
                raise column.error(
                    index, "has no time. Write 30min after 4h, or list all breaks in one column."
                )
            breaks += own
            self.notes += ["Breaks without a time are spread evenly through their shift."] * placed
        cost = self._cell("cost", index, self._cost)
        if cost is None and "cost" in self.columns and self.columns["cost"].distinct():
            raise self.columns["cost"].error(
                index, "gives no cost. Give one for all shifts or none."
            )
        limits = {role: self._cell(role, index, _count) for role in ("min_people", "max_people")}
        if (people := self._cell("people", index, _count)) is not None:
            if any(limit is not None for limit in limits.values()):
                raise self.columns["people"].error(index, "stands beside a min or max. Keep one.")
            limits = dict.fromkeys(limits, people)
        given: dict[str, Any] = {name: limit for name, limit in limits.items() if limit is not None}
        given |= {
            "days": self._cell("days", index, cells.days),
            "name": self._cell("name", index, cells.name) or "",
        }
        try:
            return Shift(start, length, breaks=breaks, cost=cost, **given)
        except InputError as error:
            text = str(error).replace("_people", "")
            raise InputError(
                f"{self.table.source}, row {self.table.row_numbers[index]}: {text}"
            ) from None

    def _check_days(self, column: Column) -> None:
        if column.distinct() == ["Day 1"]:  # The roster of a forecast that has only times.
            del self.columns["days"]
        dates = {date for date in map(cells.date, column.distinct()) if date}
        if len({date.weekday() for date in dates}) < len(dates):
            raise InputError(
                f"{column.source}: a date stands for its weekday, and the shifts' dates span more "
                "than a week. Keep one week of them."
            )
        self.notes += ["A shift's date stands for its weekday."] * bool(dates)

    def _times(self, index: int) -> tuple[float | None, float]:
        start, spanned = self._cell("start", index, _start) or (None, None)
        end = self._cell("end", index, cells.clock)
        if end is not None and start is not None:
            spanned = (end - start) % DAY or DAY
        elif end is not None:
            raise self.columns["end"].error(
                index, "ends a shift that has no start. Give its start."
            )
        stated = self._cell(
            "length",
            index,
            lambda c: cells.length(c, _unit(self.columns["length"].name), self.marks["length"]),
        )
        if stated and spanned and stated != spanned:
            raise self.columns["length"].error(
                index,
                "is not the time from start to end, breaks included. Remove one or the other.",
            )
        if length := stated or spanned:
            return start, length
        raise InputError(
            f"{self.table.source}, row {self.table.row_numbers[index]}: the shift has neither an "
            'end nor a length. Give one, in a column called "end" or "length".'
        )

    def _cost(self, cell: str) -> float:
        cost = parse_number(_without_currency(cell), self.marks["cost"])
        if cost is None or not 0 < cost <= 1e12:
            raise ValueError("is not a cost. Write a number above 0.")
        return cost

    def _cell(self, role: str, index: int, parse: Callable[[str], _Value]) -> _Value | None:
        return _parsed(self.columns[role], index, parse) if role in self.columns else None


def _parsed(column: Column, index: int, parse: Callable[..., _Value]) -> _Value | None:
    try:
        return None if is_blank(column.cells[index]) else parse(column.cells[index])
    except ValueError as error:
        raise column.error(index, str(error)) from None


def _start(cell: str) -> tuple[int | None, int | None]:
    return (
        (None, None) if cells.tidy(cell) == "any" else cells.span(cell) or (cells.clock(cell), None)
    )


def _count(cell: str) -> int:
    number = parse_number(re.sub(r"[.,]0{1,2}$", "", cell))
    if (
        number is None
        or not 0 <= number <= 1e6
        or number != np.floor(number)
        or re.fullmatch(r"\d+\.\d{3}", cell)
    ):
        raise ValueError("is not a number of people. Write a whole number, or leave it empty.")
    return int(number)


def _unit(heading: str) -> str | None:
    return next((UNIT_SPELLINGS[word] for word in words(heading) if word in UNIT_SPELLINGS), None)


def _without_currency(cell: str) -> str:
    bare = re.sub(r"^(?:[$€£¥]|[A-Z]{3})\s*|\s*(?:[$€£¥]|[A-Z]{3})$", "", cell)
    return cell if bare == cell else bare  # A cell that was stored as a number stays one.


def _bare(column: Column) -> Column:
    return Column(
        column.source, column.name, list(map(_without_currency, column.cells)), column.row_numbers
    )
