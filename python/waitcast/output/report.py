"""The one report, which feeds every format, and the blocks of its page."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np

from ..model.checks import Counts, Floats
from ..model.notes import FOR_QUEUES, Kind, Note, Spelling
from .chart import Chart
from .styles import Style, Text
from .table import Table, stacked, stacked_by_name

if TYPE_CHECKING:
    from ..planning.study import Study

_Result = TypeVar("_Result", bound=Any)


class Heading(NamedTuple):
    text: Text
    anchor: str = ""
    """With one, it opens a part of the page, and the headings that follow rank below it."""


class Headline(NamedTuple):
    text: Text
    is_good_news: bool = True


class Sentences(NamedTuple):
    texts: Sequence[Text]
    look: Literal["paragraph", "small", "warnings", "list"] = "paragraph"


class Tile(NamedTuple):
    """A headline figure."""

    label: Text
    value: str
    remark: Text = ""


class Tiles(NamedTuple):
    tiles: Sequence[Tile]


class HeatMap(NamedTuple):
    title: Text
    rows: Sequence[str]
    columns: Sequence[str]
    values: Floats
    """By row and column, with NaN where there is none."""
    style: Style
    goal: float | None = None
    """With one, colour shows how far below or above it a value lies."""


class HeatMaps(NamedTuple):
    """Side by side, where there is room."""

    maps: Sequence[HeatMap]


class Nested(NamedTuple):
    """A member of JSON: a list of whole reports, each with its name under `label`."""

    label: str
    parts: "Mapping[str, Report[Any]]"


Block: TypeAlias = Heading | Headline | Sentences | Tiles | HeatMaps | Table | Chart


@dataclass(eq=False, repr=False)
class Report(Generic[_Result]):
    """A result as tables, charts and notes. The view of each kind of result is a subclass.

    Each part is a method, so that a format asks only for those that it shows.
    """

    result: _Result
    by: str | None = None
    """What a line of the table stands for, where there is a choice."""
    unit: str = ""
    """The name of a model's unit of time."""
    abridged: bool = False
    """Whether long tables keep only their ends."""
    command: "Study | None" = None
    """The settings of the command that gave it, for a result that does not keep its own."""
    failures: Sequence[Note] = ()
    """Where the result is of several queues: why others are missing."""
    doubts: Sequence[Note] = ()
    """Warnings of how the settings were written, for a reader who gets only the JSON."""

    spelling: ClassVar[Spelling] = FOR_QUEUES
    """For a reader in Python."""
    frame: ClassVar[str | None] = None
    """What a row of `to_pandas()` stands for, if not for one of the first table."""

    @property
    def study(self) -> "Study | None":
        """The settings that gave the result."""
        return getattr(self.result, "study", self.command)

    def title(self) -> Text:
        raise NotImplementedError

    def subtitle(self) -> Text:
        return ""

    def sources(self) -> list[str]:
        """The files that it was made from, which must not be written over."""
        return self.study.paths if self.study else []

    def notes(self) -> list[Note]:
        """Everything that is said of the result."""
        return list(self.result.notes)

    def caveats(self) -> list[Note]:
        """The notes other than findings, which a terminal shows whatever the format."""
        return [note for note in self.notes() if note.kind != "finding"]

    def findings(self) -> list[Note]:
        """What stands under the tables."""
        return of_kind(self.notes(), "finding")

    def data(self) -> Iterator[Table]:
        """The tables for programs and spreadsheets. CSV and pandas take the first."""
        raise NotImplementedError

    def tables(self) -> list[Table]:
        """The tables for a person."""
        return list(self.data())

    def totals(self) -> list[Table]:
        """What a terminal shows when the rest goes to a file."""
        return self.tables()

    def members(self) -> dict[str, Any]:
        """The members of the JSON object, apart from notes and study. A table gives its rows."""
        return {table.key: table for table in self.data()}

    def stored_study(self) -> dict[str, Any] | None:
        """For JSON and the workbook."""
        return self.study.to_dict() if self.study else None

    def charts(self) -> list[Chart]:
        """One for each panel of `plot()`."""
        return []

    def returned_axes(self, panels: list[Any]) -> Any:
        """What `plot()` returns."""
        return panels[0] if len(panels) == 1 else tuple(panels)

    def page(self) -> list[Block]:
        tables = self.tables()
        notes = apart_from(tables, self.notes())
        return [
            Sentences(of_kind(notes, "finding")),
            Sentences(of_kind(notes, "warning", "error"), "warnings"),
            *self.charts(),
            *(block for table in tables for block in titled(table)),
            *assumptions(notes),
        ]

    def shown_rows(self, count: int, most: int = 12) -> tuple[Counts, int | None]:
        """The rows that a table keeps, and its `gap`."""
        if not self.abridged or count <= most:
            return np.arange(count), None
        kept = most // 2 - 1
        return np.r_[:kept, count - kept : count], kept

    def shortened(self, table: Table, most: int = 12) -> Table:
        """The table, or only its ends if the report is abridged and it has more rows than this."""
        rows, gap = self.shown_rows(len(table), most)
        return replace(table.select(rows), gap=gap)


class Combined(Report[_Result]):
    """Several results of one kind: their tables stacked, and their shared notes given once."""

    part_name: ClassVar[str] = "queue"

    @cached_property
    def parts(self) -> Mapping[str, Report[Any]]:
        raise NotImplementedError

    @property
    def study(self) -> "Study | None":
        """That of the first."""
        return next(iter(self.parts.values())).study or self.command

    def sources(self) -> list[str]:
        return [source for part in self.parts.values() for source in part.sources()]

    def notes(self) -> list[Note]:
        by_part = {name: part.notes() for name, part in self.parts.items()}
        return [*self.failures, *merged_notes(by_part)]

    def caveats(self) -> list[Note]:
        by_part = {name: part.caveats() for name, part in self.parts.items()}
        return [*self.failures, *merged_notes(by_part)]

    def data(self) -> Iterator[Table]:
        # The first tables are stacked before any other is made, since CSV needs no more.
        streams = {name: part.data() for name, part in self.parts.items()}
        yield stacked(self.part_name, {name: next(stream) for name, stream in streams.items()})
        yield from stacked_by_name(self.part_name, streams)


def of_kind(notes: Iterable[Note], *kinds: Kind) -> list[Note]:
    return [note for note in notes if note.kind in kinds]


def apart_from(tables: Iterable[Table], notes: Iterable[Note]) -> list[Note]:
    """The notes that are not among the tables' footnotes."""
    footnotes = {note for table in tables for note in table.footnotes}
    return [note for note in notes if note not in footnotes]


def titled(table: Table) -> list[Block]:
    """A table as a section of a page."""
    return [Heading(table.name), replace(table, caption="")]


def assumptions(notes: Iterable[Note]) -> list[Block]:
    """The last section of a page."""
    assumed = of_kind(notes, "assumption")
    return [Heading("Assumptions"), Sentences(assumed, "list")] if assumed else []


def merged_notes(by_name: Mapping[str, Sequence[Note]]) -> list[Note]:
    """Each queue's notes: once if all share them, and otherwise after the queue's name."""
    first, *others = by_name.values()
    shared = set(first).intersection(*others)
    particular = (
        Note(note.kind, note.code, "{of}: {note}", {**note.values, "of": name, "note": note})
        for name, notes in by_name.items()
        for note in notes
        if note not in shared
    )
    return [*(note for note in first if note in shared), *particular]
