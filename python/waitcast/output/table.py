"""The one table: named columns of plain values, which each format writes in its own way."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from ..model.notes import Note, Spelling
from ..model.wording import Z_95
from .styles import Format, Style, Text, field_of, spelled


class Estimate(NamedTuple):
    """A sampled figure, for a person to read. Without a value it shows only its margin."""

    value: float | None
    stderr: float


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Its columns' names give their labels and styles, through `field`."""

    name: str
    """The worksheet's name and the page's heading. In lower case, it is the key in JSON."""
    columns: Mapping[str, Any]
    """Equally long lists or arrays, under their names in files. None and NaN are empty cells."""
    fields: Mapping[str, Format] = field(default_factory=dict)
    """For the columns that `styles.FIELDS` lacks, or that differ here."""
    caption: Text = ""
    footnotes: Sequence[Text] = ()
    marks: Mapping[int, Literal["miss", "under"]] = field(default_factory=dict)
    """The rows that miss a target, and those that belong under the one above."""
    links: Sequence[str] = ()
    """On a page: the anchor of the heading that each row leads to."""
    gap: int | None = None
    """Rows were left out before this one."""

    @classmethod
    def of_rows(cls, name: str, rows: Iterable[Mapping[str, Any]], **others: Any) -> "Table":
        """From a dictionary for each row. The fullest rows decide the order of the columns."""
        listed = list(rows)
        names = dict.fromkeys(key for row in sorted(listed, key=len, reverse=True) for key in row)
        return cls(name, {key: [row.get(key) for row in listed] for key in names}, **others)

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    @property
    def key(self) -> str:
        return self.name.lower().replace(" ", "_")

    def field(self, column: str) -> Format:
        return self.fields.get(column) or field_of(column)

    def values(self, column: str) -> list[Any]:
        """As Python's own numbers and strings."""
        values = self.columns[column]
        return list(values.tolist() if hasattr(values, "tolist") else values)

    def select(self, rows: Iterable[int]) -> "Table":
        """Only these rows, for a table without marks or links."""
        kept, columns = list(rows), {}
        for name in self.columns:
            cells = self.values(name)
            columns[name] = [cells[row] for row in kept]
        return replace(self, columns=columns)

    def without(self, *names: str) -> "Table":
        """Without any of these columns that it has."""
        return replace(self, columns={n: v for n, v in self.columns.items() if n not in names})

    def with_row(self, row: Mapping[str, Any]) -> "Table":
        """With one more row at the foot, such as a total. Cells that it lacks are empty."""
        return replace(self, columns={n: [*self.values(n), row.get(n)] for n in self.columns})

    def records(self) -> list[dict[str, Any]]:
        rows = zip(*map(self.values, self.columns), strict=True)
        return [dict(zip(self.columns, row, strict=True)) for row in rows]

    def spelled(self, spelling: Spelling) -> tuple[list[str], list[list[str]]]:
        """The headings and the rows for a person. Remarks are left out if there are none."""
        headings, columns = [], []
        for name in self.columns:
            label, style, _ = self.field(name)
            cells = [_cell(value, style, spelling) for value in self.values(name)]
            if label or any(cells):
                headings.append(spelled(label, spelling))
                columns.append(cells)
        rows = [list(row) for row in zip(*columns, strict=True)]
        if self.gap is not None:
            rows.insert(self.gap, ["..."] * len(headings))
        return headings, rows


def stacked(column: str, tables: Mapping[str, Table]) -> Table:
    """Tables of one kind, one below the other, with their labels in a first column."""
    names = dict.fromkeys(name for table in tables.values() for name in table.columns)
    columns: dict[str, list[Any]] = {name: [] for name in (column, *names)}
    for label, table in tables.items():
        columns[column] += [label] * len(table)
        for name in names:
            columns[name] += table.values(name) if name in table.columns else [None] * len(table)
    return replace(next(iter(tables.values())), columns=columns)


def stacked_by_name(column: str, tables: Mapping[str, Iterable[Table]]) -> list[Table]:
    """The same for each name that the labels' tables have."""
    kinds: dict[str, dict[str, Table]] = {}
    for label, several in tables.items():
        for table in several:
            kinds.setdefault(table.name, {})[label] = table
    return [stacked(column, alike) for alike in kinds.values()]


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _cell(value: Any, style: Style, spelling: Spelling) -> str:
    if is_blank(value):
        return ""
    if isinstance(value, str | Note):
        return spelled(value, spelling)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Estimate):
        margin = style.margin(Z_95 * value.stderr)
        return margin if value.value is None else f"{style.spell(value.value)} ±{margin}"
    return style.spell(value)
