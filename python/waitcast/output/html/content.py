"""What a page shows. All text is plain, and is escaped as it goes into the page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...model.checks import Flags, Floats
from ..display import Display


class Tile(NamedTuple):
    """A headline figure."""

    label: str
    value: str
    note: str = ""


class Table(NamedTuple):
    title: str
    display: Display
    note: str = ""


class Series(NamedTuple):
    label: str
    values: Floats
    """One for each of the chart's slots, and NaN where there is none."""
    look: Literal["area", "main", "rival", "faint", "goal"]


@dataclass(frozen=True)
class Chart:
    """Steps across a row of slots, such as intervals or days."""

    title: str
    widths: Floats
    """Of each slot, in any unit."""
    names: Sequence[str]
    """Of each slot."""
    ticks: Sequence[tuple[int, str]]
    """The slots at whose start a label stands."""
    series: Sequence[Series]
    spell: Callable[[float], str]
    is_share: bool = False
    marked: Flags | None = None
    """The slots that miss a target."""


@dataclass(frozen=True)
class HeatMap:
    title: str
    rows: Sequence[str]
    columns: Sequence[str]
    values: Floats
    """By row and column, with NaN where there is none."""
    spell: Callable[[float], str]
    goal: float | None = None
    """With one, colour shows how far below or above it a value lies."""


@dataclass(frozen=True)
class Section:
    title: str = ""
    headline: str = ""
    holds: bool = True
    """Whether the headline is good news."""
    lines: Sequence[str] = ()
    tiles: Sequence[Tile] = ()
    warnings: Sequence[str] = ()
    summaries: Sequence[Table] = ()
    """These come before the charts, and `details` after."""
    charts: Sequence[tuple[str, Sequence[Chart]]] = ()
    """In titled groups."""
    heat_maps: Sequence[HeatMap] = ()
    heat_note: str = ""
    details: Sequence[Table] = ()
    assumptions: Sequence[str] = ()


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    sections: Sequence[Section]
