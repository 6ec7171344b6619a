"""Cells under a header, which remember where they came from so that errors can say."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..model.errors import InputError
from ..model.wording import quoted

# "NaN" is not here: it is the trace of a failed calculation, and is refused.
_NO_DATA = frozenset(
    ["", "-", "--", "\u2013", "\u2014", "n/a", "na", "null", "none", "#n/a", "#div/0!"]
)


Row = Sequence[str]


class Number(str):
    """The text of a cell that was stored as a number, so that its decimal mark is not in doubt."""

    __slots__ = ()


class Place(int):
    """A row's number that also tells its sheet or column, in a table that was put together."""

    where: str

    def __new__(cls, number: int, where: str) -> Place:
        place = super().__new__(cls, number)
        place.where = f"{number.where} {where}" if isinstance(number, Place) else where
        return place

    def __str__(self) -> str:
        return f"{int(self)} {self.where}"


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or says that there is no data."""
    return cell.lower() in _NO_DATA


@dataclass(frozen=True, eq=False, repr=False)
class Column:
    """One column's cells, and the row number that a spreadsheet shows beside each."""

    source: str
    name: str
    cells: Sequence[str]
    row_numbers: Sequence[int]

    def error(self, index: int, problem: str) -> InputError:
        """An error about one cell. `problem` continues a sentence that begins with its text."""
        return InputError(
            f"{self.source}, row {self.row_numbers[index]}, column {quoted(self.name)}: "
            f"{quoted(self.cells[index])} {problem}"
        )

    def error_at(self, cell: str, problem: str) -> InputError:
        """An error about the first cell with this text."""
        return self.error(self.cells.index(cell), problem)

    def select(self, indices: Iterable[int]) -> Column:
        chosen = [(self.cells[index], self.row_numbers[index]) for index in indices]
        return Column(self.source, self.name, [c for c, _ in chosen], [n for _, n in chosen])

    def is_empty(self) -> bool:
        return all(map(is_blank, self.cells))

    def distinct(self) -> list[str]:
        """Each text that is not blank, once, in order of appearance."""
        return self._distinct

    @cached_property
    def _distinct(self) -> list[str]:
        return [cell for cell in dict.fromkeys(self.cells) if cell.lower() not in _NO_DATA]


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """The rows below a header. A row may be shorter or longer than the header."""

    source: str
    """What messages call the table: its file, and its sheet or queue."""
    header: Row
    rows: Sequence[Row]
    row_numbers: Sequence[int]
    separator: str
    """Empty for a sheet or a data frame."""
    file: str = ""
    sheet: str = ""
    top: Sequence[tuple[int, Row]] = ()
    """The numbered rows above `rows`, as they were written. The first `titles` are titles."""
    titles: int = 0
    notes: tuple[str, ...] = ()
    """What was assumed in finding the table, as sentences."""

    def column(self, position: int) -> Column:
        cells = [row[position] if position < len(row) else "" for row in self.rows]
        return Column(self.source, self.header[position], cells, self.row_numbers)

    def select(self, indices: Sequence[int]) -> Table:
        return replace(
            self,
            rows=[self.rows[index] for index in indices],
            row_numbers=[self.row_numbers[index] for index in indices],
        )
