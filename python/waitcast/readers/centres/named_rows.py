"""What the files of groups and of queues share: a row for each name, and optional columns."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache

from ...model.errors import InputError
from ...model.notes import Note, Place, warning
from ..columns import Finder, fits
from ..lexicon import bare_name, key, words
from ..listing import Listing, without_currency, without_totals
from ..numbers import parse_number
from ..rows import IsHeader
from ..sources import Source, one_sheet, read_tables
from ..table import Column, Problems, RawTable, all_quoted, is_blank
from ..vocabulary import Role

_YES = {"x", "y", "yes", "true", "si", "sim", "ja", "oui", "wahr", "vrai", "verdadero", "ok"}
_YES |= set("✓✔☑✅√•●*×")  # noqa: RUF001
_NO = {"n", "no", "false", "nao", "nein", "non", "falsch", "faux", "falso", *"✗✘☐❌"}
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")


def matching_name(written: str, names: Collection[str]) -> str | None:
    """The name that is meant, whatever its case and spacing."""
    if written in names:
        return written
    alike = [name for name in names if _bare(name) == _bare(written)]
    return alike[0] if len(alike) == 1 else None


@lru_cache(maxsize=1024)
def _bare(name: str) -> str:
    return bare_name(str(name).replace("_", " "))


def yes_or_no(cell: str) -> bool | None:
    """What a tick, a cross or a word says. A blank says no."""
    mark = "".join(words(cell)) or cell.rstrip("\ufe0f")
    if mark in _YES:
        return True
    return False if mark in _NO or is_blank(cell) else None


def named_table(
    source: Source, sheet: str | None, encoding: str | None, is_header: IsHeader, names: Role
) -> RawTable:
    """The source's one table of such rows. In a workbook, the sheet's title may tell which."""
    read = read_tables(source, is_header, encoding=encoding, sheet=sheet)
    tables = [_from_first_header(table, is_header) for table in read]
    fitting = [table for table in tables if is_header(table.header)]
    titled = [table for table in tables if fits(names, table.sheet, surely=True)]
    table = one_sheet(tables, [each for each in titled if each in fitting] or fitting or titled)
    # The other sheets are likely to hold the forecast, and the other list.
    notes = tuple(note for note in table.notes if note.code != "sheets-unread")
    return without_totals(replace(table, notes=notes))


def _from_first_header(table: RawTable, is_header: IsHeader) -> RawTable:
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


class NamedRows(Listing):
    """The first of `roles` is that of the names, and says what a row stands for."""

    def __init__(
        self, table: RawTable, finder: Finder, roles: Sequence[Role], most: int, decimal: str | None
    ) -> None:
        self.positions, noun = _find_columns(table, finder, roles), roles[0].name
        super().__init__(table, self.positions, noun, most, decimal)
        self.names = list(self.columns[noun].cells)
        self._check_names(noun)
        taken = {*self.positions.values(), *finder.claimed(table.header)}
        free = (table.column(at) for at in range(len(table.header)) if at not in taken)
        self.others = [c for c in free if key(c.name) not in _REMARKS and not c.is_empty()]
        """The columns with cells that have no role, and are neither ignored nor remarks."""

    def amounts(self, role: str, least: float = 0) -> list[float | None]:
        mark = self.mark(role)
        return self.cells(role, lambda cell: _amount(cell, mark, least, 1e6, whole=False))

    def counts(self, role: str, least: int = 0, most: int = 10**6) -> list[int | None]:
        mark = self.mark(role)
        return self.cells(role, lambda cell: int(_amount(cell, mark, least, most, whole=True)))

    def finished(self, unused: Sequence[Column]) -> list[Note]:
        """The notes, once every cell has been read."""
        self.problems.raise_any()
        if unused:
            template = "did not use {headings}. Say what each holds, or ignore it, with {@columns}."
            place, headings = Place(self.table.source), all_quoted(each.name for each in unused)
            self.notes.append(warning("column-unused", template, place, headings=headings))
        return list(dict.fromkeys(self.notes))

    def _check_names(self, noun: str) -> None:
        column = self.columns[noun]
        firsts: dict[str, int] = {}

        def check(index: int) -> None:
            if not (name := column.cells[index]):
                template = "the {noun} has no name. Give it one, or remove the row."
                raise InputError.of("no-name", template, column.place(index), noun=noun)
            if (first := firsts.setdefault(_bare(name), index)) != index:
                problem = "is in row {row} too. Give each {noun} one row."
                row = column.row_numbers[first]
                raise column.error(index, "name-repeated", problem, row=row, noun=noun)

        self.each_row(check)


def _find_columns(table: RawTable, finder: Finder, roles: Sequence[Role]) -> dict[str, int]:
    finder.check_names([table])
    positions: dict[str, int] = {}
    problems = Problems()
    for role in roles:
        free = [at for at in finder.matches(table.header, role) if at not in positions.values()]
        with problems.gathered():
            if finder.only(table, role, free):
                positions[role.name] = free[0]
    problems.raise_any()
    # A matrix often has nothing in its corner, above the names.
    if roles[0].name not in positions and table.header[0]:
        raise finder.missing(table, roles[0])
    return {roles[0].name: 0} | positions


def _amount(cell: str, mark: str, least: float, most: float, whole: bool) -> float:
    number = parse_number(without_currency(cell), mark)
    if number is None or not least <= number <= most or (whole and number % 1):
        kind = "a whole number" if whole else "a number"
        raise ValueError(
            f"is not {kind} from {least:,g} to {most:,.0f}. Correct it, or leave it empty."
        )
    return number
