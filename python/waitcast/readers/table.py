"""Cells under a header, which remember where they came from so that notes can say."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..model.errors import InputError
from ..model.notes import Listed, Note, Place, assumption, lineage, warning
from ..model.wording import numbered, quoted

# "NaN" is not here: it is the trace of a failed calculation, and is refused.
_NO_DATA = frozenset(
    ["", "-", "--", "\u2013", "\u2014", "n/a", "na", "null", "none", "#n/a", "#div/0!"]
)
MOST_QUIET_LOSS = 0.01
"""To drop more than this share of the calls or of the work is a warning."""

Row = Sequence[str]


class Number(str):
    """The text of a cell that was stored as a number, so that its decimal mark is not in doubt."""

    __slots__ = ()


class MergedNumber(Number):
    """A number that a row has only by sharing a merged cell with another."""

    __slots__ = ()


class RowLabel(int):
    """A row's number that also tells its sheet or column, in a table that was put together."""

    where: str

    def __new__(cls, number: int, where: str) -> RowLabel:
        label = super().__new__(cls, number)
        label.where = f"{number.where} {where}" if isinstance(number, RowLabel) else where
        return label

    def __reduce__(self) -> tuple[Any, ...]:
        return RowLabel, (int(self), self.where)

    def __str__(self) -> str:
        return f"{int(self)} {self.where}"


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or says that there is no data."""
    return cell.lower() in _NO_DATA


def all_quoted(names: Iterable[str], last: str = "and", most: int = 20) -> Listed:
    """Users' names, as a value for a note."""
    return Listed([quoted(name) for name in names], last, most)


def row_list(numbers: Sequence[int]) -> str:
    """For example "row 4" or "rows 4 and 9"."""
    return numbered("row", numbers)


def loss(share: float, code: str, template: str, /, **values: Any) -> Note:
    """The note that this share of the calls or of the work was dropped or guessed."""
    return (warning if share > MOST_QUIET_LOSS else assumption)(code, template, **values)


class CellError(InputError):
    """Cells that cannot be read."""

    row_numbers: Sequence[int] = ()
    """The rows without which the rest could be read, if there are such."""

    @classmethod
    def in_rows(
        cls, numbers: Sequence[int], code: str, template: str, place: Place, /, **values: Any
    ) -> CellError:
        """An error about the first of these rows, which lists the others."""
        more = f" Check {row_list(numbers[1:])} too." if numbers[1:] else ""
        place = place._replace(row=numbers[0])
        error = cls.of(code, template + "{more}", place, more=more, **values)
        error.row_numbers = numbers
        return error


class Problems:
    """Errors gathered from several steps, so that one run names them all."""

    def __init__(self) -> None:
        self.errors: list[InputError] = []

    @contextmanager
    def gathered(self) -> Iterator[None]:
        """Keep an error in the block for later, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.errors.append(error)

    def raise_any(self) -> None:
        """Raise the one error, or one of the first's type whose values are the notes of all."""
        notes = list(dict.fromkeys(error.note for error in self.errors))
        if len(notes) == 1:
            raise self.errors[0]
        if notes:
            shown = {f"problem_{number}": note for number, note in enumerate(notes[:20], start=1)}
            lines = "".join(f"\n- {{{name}}}" for name in shown)
            template = "{count:,} things could not be read:" + lines
            values = {"count": len(notes), **shown}
            raise type(self.errors[0])(Note("error", "several-problems", template, values))


@dataclass(frozen=True, eq=False, repr=False)
class Column:
    """One column's cells, and the row number that a spreadsheet shows beside each."""

    source: str
    name: str
    cells: Sequence[str]
    row_numbers: Sequence[int]

    def place(self, index: int | None = None) -> Place:
        return Place(self.source, None if index is None else self.row_numbers[index], self.name)

    def error(self, index: int, code: str, problem: str, /, **values: Any) -> CellError:
        """An error about one cell. The template `problem` continues a sentence after its text."""
        cell = quoted(self.cells[index])
        return CellError.of(code, "{cell} " + problem, self.place(index), cell=cell, **values)

    def unreadable(
        self, texts: Collection[str], code: str, problem: str, /, **values: Any
    ) -> CellError:
        """An error about every cell with one of these texts, which quotes the first."""
        texts = set(texts)
        faulty = self.select(index for index, cell in enumerate(self.cells) if cell in texts)
        template, cell = "{cell} " + problem, quoted(faulty.cells[0])
        return CellError.in_rows(
            faulty.row_numbers, code, template, self.place(), cell=cell, **values
        )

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
class RawTable:
    """The rows below a header. A row may be shorter or longer than the header."""

    source: str
    """What messages call the table: its file, and its sheet or queue."""
    header: Row
    rows: Sequence[Row]
    row_numbers: Sequence[int]
    separator: str
    """Empty for a sheet or a data frame."""
    sheet: str = ""
    top: Sequence[tuple[int, Row]] = ()
    """The numbered rows above `rows`, as they were written. The first `titles` are titles."""
    titles: int = 0
    notes: tuple[Note, ...] = ()
    """What was assumed in finding the table."""

    @property
    def file(self) -> str:
        return lineage(self.source)[0]

    def column(self, position: int) -> Column:
        cells = [row[position] if position < len(row) else "" for row in self.rows]
        return Column(self.source, self.header[position], cells, self.row_numbers)

    def picked(self, positions: Sequence[int | None]) -> list[Row]:
        """The rows with only these columns, in this order. None stands for an empty column."""
        return [
            tuple(row[at] if at is not None and at < len(row) else "" for at in positions)
            for row in self.rows
        ]

    def labels(self, where: str) -> list[RowLabel]:
        """The rows' numbers, for a table in which this one is the part `where`."""
        return [RowLabel(number, where) for number in self.row_numbers]

    def place(self, position: int) -> Place:
        return Place(self.source, column=self.header[position])

    def headings(self, positions: Iterable[int]) -> str:
        """As messages call the sum of these columns."""
        return " + ".join(quoted(self.header[at]) for at in positions)

    def select(self, indices: Sequence[int]) -> RawTable:
        return replace(
            self,
            rows=[self.rows[index] for index in indices],
            row_numbers=[self.row_numbers[index] for index in indices],
        )

    def sample(self, rows: int) -> RawTable:
        """At most so many rows from all over the table, on which to check a guess."""
        if len(self.rows) <= rows:
            return self
        # The golden ratio keeps the sample out of step with any daily pattern.
        return self.select(sorted({int(n * 0.618034 % 1 * len(self.rows)) for n in range(rows)}))

    def noting(self, *notes: Note) -> RawTable:
        return replace(self, notes=(*self.notes, *notes)) if notes else self
