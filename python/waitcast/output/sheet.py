"""A table of plain values, with what each format needs to show them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from . import figures
from .display import Display
from .text import Columns, csv_text, records

Style = Literal["share", "duration", "amount", "hours"]
"""A fraction, seconds, calls or people, and hours or money."""

_SPELLINGS: dict[Style | None, Callable[[float], str]] = {
    "share": figures.share,
    "duration": figures.span,
    "amount": figures.amount,
    "hours": "{:,.1f}".format,
    None: "{:,.10g}".format,
}
_SHARE_DECIMALS = 8


@dataclass(frozen=True, eq=False, repr=False)
class Sheet:
    name: str
    """The worksheet's name and the page's heading. In lower case, it is the key in JSON."""
    columns: Columns
    """Lists of Python's own values, under the names that CSV, JSON and the workbook use."""
    styles: Mapping[str, Style] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict)
    """For a person, where "peak_agents" should not read "Peak agents"."""
    decimals: Mapping[str, int] = field(default_factory=dict)
    """For CSV, where shares have 8 by default, and other numbers every digit."""

    @property
    def key(self) -> str:
        return self.name.lower().replace(" ", "_")

    def csv(self) -> str:
        shares = {name: _SHARE_DECIMALS for name, style in self.styles.items() if style == "share"}
        return csv_text(self.columns, {**shares, **self.decimals})

    def records(self) -> list[dict[str, Any]]:
        return records(self.columns)

    def heading(self, column: str) -> str:
        return self.headings.get(column, column.replace("_", " ").capitalize())

    def display(self) -> Display:
        cells = (
            [_spelled(value, self.styles.get(name)) for value in values]
            for name, values in self.columns.items()
        )
        return Display(list(map(self.heading, self.columns)), list(zip(*cells, strict=True)))


def stacked(column: str, sheets: Sequence[tuple[str, Sheet]]) -> Sheet:
    """Sheets of one kind, one below the other, with their labels in a first column."""
    names = dict.fromkeys(name for _, sheet in sheets for name in sheet.columns)
    columns: dict[str, list[Any]] = {column: [], **{name: [] for name in names}}
    for label, sheet in sheets:
        rows = len(next(iter(sheet.columns.values())))
        columns[column] += [label] * rows
        for name in names:
            columns[name] += sheet.columns.get(name, [None] * rows)
    return replace(sheets[0][1], columns=columns)


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _spelled(value: Any, style: Style | None) -> str:
    if is_blank(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else _SPELLINGS[style](value)
