"""Tables that people type by hand, with a row for each shift, group or queue."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from ..model.errors import InputError
from ..model.notes import Note, Place, assumption
from ..model.wording import counted
from .numbers import MARKS, decimal_mark
from .rows import check_not_too_long, dropped_totals, names_a_total
from .table import Column, Problems, RawTable, is_blank

_Value = TypeVar("_Value")
Parser = Callable[[str], _Value]
"""Reads a cell that is not blank, or raises a ValueError whose text continues the quoted cell."""


class Listing:
    """The rows of such a table, and what is noted and found wrong in reading them.

    Args:
        positions: The column of each role that the table has.
        noun: What a row stands for.
        most: The limit on rows.
        decimal: The user's setting. It may be meant for another file, so it only settles a doubt.
    """

    def __init__(
        self,
        table: RawTable,
        positions: Mapping[str, int],
        noun: str,
        most: int,
        decimal: str | None,
    ) -> None:
        check_not_too_long(table)
        count = counted(len(table.rows), noun)
        if not 0 < len(table.rows) <= most:
            template = "there are {count}. Give from 1 to {most:,}, each in a row of its own."
            raise InputError.of(
                "number-of-rows", template, Place(table.source), count=count, most=most
            )
        self.table, self.problems, self._decimal = table, Problems(), decimal
        self.columns = {role: table.column(at) for role, at in positions.items()}
        template = "Read {count} from {source}."
        read = assumption("listing-read", template, count=count, source=table.source)
        self.notes: list[Note] = [read, *table.notes]

    def cell(self, role: str, index: int, parse: Parser[_Value]) -> _Value | None:
        """None if it is blank, or there is no such column."""
        return parsed(self.columns[role], index, parse) if role in self.columns else None

    def each_row(self, read: Callable[[int], _Value]) -> list[_Value | None]:
        """What `read` makes of each index. Where it fails, None, and the error joins `problems`."""
        values: list[_Value | None] = [None] * len(self.table.rows)
        for index in range(len(values)):
            with self.problems.gathered():
                values[index] = read(index)
        return values

    def cells(self, role: str, parse: Parser[_Value]) -> list[_Value | None]:
        return self.each_row(lambda index: self.cell(role, index, parse))

    def mark(self, role: str) -> str:
        """The decimal mark of a column of numbers, which may be sums of money."""
        if (column := self.columns.get(role)) is None:
            return "."
        column = replace(column, cells=list(map(without_currency, column.cells)))
        assumed: list[Note] = []
        try:
            mark = decimal_mark(column, self.table.separator, None, assumed)
        except InputError:
            if self._decimal is None:
                raise
            return MARKS[self._decimal]
        self.notes += [note.at(Place(self.table.source)) for note in assumed]
        return mark

    def error(self, role: str, index: int, problem: str) -> InputError:
        return self.columns[role].error(index, "unreadable-cell", problem)

    def place(self, index: int) -> Place:
        return Place(self.table.source, self.table.row_numbers[index])


def parsed(column: Column, index: int, parse: Parser[_Value]) -> _Value | None:
    try:
        return None if is_blank(column.cells[index]) else parse(column.cells[index])
    except ValueError as error:
        raise column.error(index, "unreadable-cell", "{problem}", problem=str(error)) from None


def without_totals(table: RawTable) -> RawTable:
    """The table without its rows of totals, and any that repeat the header."""
    kept, totals = [], []
    for index, row in enumerate(table.rows):
        if names_a_total(next(filter(None, row), "")):
            totals.append(table.row_numbers[index])
        elif list(row) != list(table.header):
            kept.append(index)
    return table.select(kept).noting(dropped_totals(totals)) if totals else table.select(kept)


def without_currency(cell: str) -> str:
    bare = re.sub(r"^(?:R?[$€£¥]|[A-Z]{3})\s*|\s*(?:[$€£¥]|[A-Z]{3})$", "", cell)
    return cell if bare == cell else bare  # A cell that was stored as a number stays one.
