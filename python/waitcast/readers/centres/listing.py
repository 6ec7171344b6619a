"""What the files of groups and of queues share: a row for each name, and optional columns."""

import math
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ...model.errors import InputError
from ...model.notes import Note, Place, assumption, warning
from ...model.wording import counted, quoted
from ..columns import Finder, fits
from ..lexicon import key, words
from ..numbers import NumberReader, decimal_mark, parse_number, read_amounts
from ..rows import check_lengths, dropped_totals
from ..sources import one_sheet, read_tables
from ..table import Column, Problems, RawTable, Row, all_quoted, is_blank
from ..vocabulary import Role

_TOTALS = ("total", "totals", "sum", "grandtotal", "summe", "gesamt")
_YES = {"x", "y", "yes", "true", "si", "sim", "ja", "oui", "wahr", "vrai", "verdadero", "ok"}
_YES |= set("✓✔☑✅√•●*×")  # noqa: RUF001
_NO = {"n", "no", "false", "nao", "nein", "non", "falsch", "faux", "falso", *"✗✘☐❌"}
_CURRENCIES = "$€£¥"
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")


def matching_name(written: str, names: Collection[str]) -> str | None:
    """The name that is meant, whatever its case and spacing."""
    if written in names:
        return written
    alike = [name for name in names if _bare(name) == _bare(written)]
    return alike[0] if len(alike) == 1 else None


@lru_cache(maxsize=1024)
def _bare(name: str) -> str:
    letters = unicodedata.normalize("NFKC", str(name)).casefold().replace("_", " ")
    return "".join(letters.split()).rstrip(".")


def yes_or_no(cell: str) -> bool | None:
    """What a tick, a cross or a word says. A blank says no."""
    mark = "".join(words(cell)) or cell.rstrip("\ufe0f")
    return True if mark in _YES else False if mark in _NO or is_blank(cell) else None


def _from_first_header(table: RawTable, is_header: Callable[[Row], bool]) -> RawTable:
    """Rows here may be all words, so that "Team A" passes for a header, or for a row of units."""
    first = next((at for at, (_, row) in enumerate(table.top) if is_header(row)), None)
    below = [] if first is None else table.top[first + 1 :]
    if first is None or not any(row[0] for _, row in below):
        return table
    return replace(
        table,
        header=table.top[first][1],
        rows=[*(row for _, row in below), *table.rows],
        row_numbers=[*(number for number, _ in below), *table.row_numbers],
        notes=tuple(n for n in table.notes if n.code not in ("row-of-units", "titles-skipped")),
    )


class Listing:
    """The table of a source that lists things of one kind.

    Args:
        noun: What a row stands for.
        roles: What columns can hold. The first is the name.
        most: The limit on rows.
    """

    def __init__(
        self,
        source: Any,
        sheet: str | None,
        columns: Mapping[str, str],
        decimal: str | None,
        encoding: str | None,
        *,
        noun: str,
        roles: Sequence[Role],
        most: int,
        is_header: Callable[[Row, Finder], bool],
    ) -> None:
        self.finder = finder = Finder(roles, columns)
        self.problems, self._noun = Problems(), noun

        def accepts(row: Row) -> bool:
            return is_header(row, finder)

        read = read_tables(source, accepts, encoding=encoding, sheet=sheet)
        tables = [_from_first_header(table, accepts) for table in read]
        fitting = [table for table in tables if accepts(table.header)]
        titled = [table for table in tables if fits(roles[0], table.sheet, surely=True)]
        table = one_sheet(tables, [t for t in titled if t in fitting] or fitting or titled)
        finder.check_names([table])
        self.notes: list[Note] = [note for note in table.notes if note.code != "sheets-unread"]
        self.positions: dict[str, int] = {}
        for role in roles:
            free = [at for at in finder.matches(table.header, role) if at not in self.taken]
            with self.problems.gathered():
                if finder.only(table, role, free):
                    self.positions[role.name] = free[0]
        self.problems.raise_any()
        if roles[0].name not in self.positions:
            # A matrix often has nothing in its corner.
            if table.header[0] or not accepts(table.header):
                raise finder.missing(table, roles[0])
            self.positions[roles[0].name] = 0
        self.table = self._rows_of(table, self.positions[roles[0].name], most)
        self.names = self._checked_names(self.table.column(self.positions[roles[0].name]))
        self.numbers = NumberReader(self.table, decimal, self.notes)

    @property
    def taken(self) -> set[int]:
        return set(self.positions.values())

    @property
    def others(self) -> list[int]:
        """The columns with cells that have no role, and are neither ignored nor remarks."""
        used = self.taken | self.finder.claimed(self.table.header)
        return [
            at
            for at, heading in enumerate(self.table.header)
            if at not in used and key(heading) not in _REMARKS
            if not self.table.column(at).is_empty()
        ]

    def column(self, role: str) -> Column | None:
        return self.table.column(self.positions[role]) if role in self.positions else None

    def values(self, role: str, read: Callable[[int], Any]) -> list[Any]:
        """By row, with None for a blank. An error is kept in `problems`."""
        if role in self.positions:
            with self.problems.gathered():
                return [
                    None if isinstance(each, float) and math.isnan(each) else each
                    for each in list(read(self.positions[role]))
                ]
        return [None] * len(self.names)

    def amounts(
        self, position: int, whole: bool = False, least: float = 0, most: float = 1e6
    ) -> Any:
        column = self.table.column(position)
        if any(set(cell) & set(_CURRENCIES) for cell in column.cells):
            column = replace(column, cells=[c.strip(_CURRENCIES + " \xa0") for c in column.cells])
        mark = decimal_mark(column, self.table.separator, self.numbers.decimal, self.notes)

        def parse(cell: str) -> float | None:
            number = parse_number(cell, mark)
            is_fit = number is not None and least <= number <= most and not (whole and number % 1)
            return number if is_fit else None

        kind = "a whole number" if whole else "a number"
        problem = f"is not {kind} from {least:,g} to {most:,.0f}. Correct it, or leave it empty."
        values = read_amounts(column, parse, problem, mark).tolist()
        return [int(each) if whole and not math.isnan(each) else each for each in values]

    def counts(self, position: int) -> Any:
        return self.amounts(position, whole=True)

    def finished(self, unused: Sequence[int]) -> list[Note]:
        """The notes, once every cell has been read."""
        self.problems.raise_any()
        table = self.table
        count = counted(len(self.names), self._noun)
        read = assumption(
            "listing-read", "Read {count} from {source}.", count=count, source=table.source
        )
        if unused:
            template = "did not use {headings}. Say what each holds, or ignore it, with {@columns}."
            headings = all_quoted(table.header[at] for at in unused)
            self.notes.append(
                warning("column-unused", template, Place(table.source), headings=headings)
            )
        return [read, *self.notes]

    def _rows_of(self, table: RawTable, names: int, most: int) -> RawTable:
        width = len(table.header)
        if any(any(row[width:]) for row in table.rows):
            check_lengths(
                replace(table, rows=[(*r, *[""] * (width - len(r))) for r in table.rows]), 0
            )
        cells = table.column(names).cells
        totals = [at for at, cell in enumerate(cells) if key(cell) in _TOTALS]
        if totals:
            self.notes.append(dropped_totals([table.row_numbers[at] for at in totals]))
        repeats = [at for at, row in enumerate(table.rows) if list(row) == list(table.header)]
        table = table.select(sorted(set(range(len(cells))) - {*totals, *repeats}))
        if not 0 < len(table.rows) <= most:
            raise InputError.of(
                "number-of-rows",
                "there are {count}. Give from 1 to {most:,}, each in a row of its own.",
                Place(table.source),
                count=counted(len(table.rows), self._noun),
                most=most,
            )
        return table

    def _checked_names(self, column: Column) -> list[str]:
        seen: dict[str, int] = {}
        for index, name in enumerate(column.cells):
            with self.problems.gathered():
                if not name:
                    template = "the {noun} has no name. Give it one, or remove the row."
                    raise InputError.of("no-name", template, column.place(index), noun=self._noun)
                if (first := seen.setdefault(_bare(name), index)) != index:
                    raise InputError.of(
                        "name-repeated",
                        "{name} is in row {row} too. Give each {noun} one row.",
                        column.place(index),
                        name=quoted(name),
                        row=column.row_numbers[first],
                        noun=self._noun,
                    )
        return list(column.cells)
