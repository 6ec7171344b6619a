"""What the views of results from a history share, for one queue and for several."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np

from ...model.calendar import DAY, MONTHS, WEEKDAYS, Calendar, wall_time, weekday
from ...model.checks import Counts, Floats
from ...model.distributions import Distribution, SurvivalCurve, curve_text
from ...model.notes import FOR_FORECASTS, Note
from ..chart import Chart, Colour, Series
from ..report import Block, Combined, Heading, Report, Sentences, of_kind
from ..styles import Style, Text
from ..table import Table, stacked_by_name
from . import view_of

_Result = TypeVar("_Result", bound=Any)
_MOST_TICKS = 8


class LearntReport(Report[_Result]):
    spelling = FOR_FORECASTS
    title_of_several: ClassVar[str]

    def sources(self) -> list[str]:
        return [self.result.source]

    def notes(self) -> list[Note]:
        return list(self.result.notes)

    def estimates(self) -> dict[str, Any]:
        """The single figures, for JSON."""
        return {}

    def members(self) -> dict[str, Any]:
        return self.estimates() | super().members()

    def caption(self) -> Text:
        """Python has no other place for the title."""
        return self.title() if self.abridged else ""


class HistoriesReport(Combined[Mapping[str, Any]]):
    spelling = FOR_FORECASTS

    @cached_property
    def parts(self) -> Mapping[str, LearntReport[Any]]:
        views = {name: view_of(each)(each, by=self.by) for name, each in self.result.items()}
        return {name: view for name, view in views.items() if isinstance(view, LearntReport)}

    def title(self) -> str:
        return next(iter(self.parts.values())).title_of_several

    def members(self) -> dict[str, Any]:
        queues = [{"queue": name, **part.estimates()} for name, part in self.parts.items()]
        return {"queues": queues} | super().members()

    def tables(self) -> list[Table]:
        return stacked_by_name("queue", {name: part.tables() for name, part in self.parts.items()})

    def totals(self) -> list[Table]:
        return stacked_by_name("queue", {name: part.totals() for name, part in self.parts.items()})

    def page(self) -> list[Block]:
        blocks: list[Block] = [Sentences(of_kind(self.failures, "error"), "warnings")]
        for number, (name, part) in enumerate(self.parts.items(), 1):
            blocks += [Heading(name, f"queue-{number}"), *part.page()]
        return blocks


def patience_columns(
    mean: float | None, curve: Distribution | None, rows: int
) -> dict[str, list[Any]]:
    """The curve is long, so only the first row has it."""
    columns: dict[str, list[Any]] = {} if mean is None else {"patience": [mean] * rows}
    if isinstance(curve, SurvivalCurve):
        columns["patience_curve"] = [curve_text(curve), *[None] * (rows - 1)]
    return columns


def date_columns(days: Counts) -> dict[str, list[str]]:
    return {
        "day": [Calendar.DATES.day_label(day) for day in days.tolist()],
        "weekday": [WEEKDAYS[weekday(day)][:3] for day in days.tolist()],
    }


class DateAxis:
    """A step for each of some dates. The others, being closed or unknown, take no room."""

    def __init__(self, days: Counts) -> None:
        self.days, self.edges = days, np.arange(days.size + 1.0)

    def series(
        self, label: Text, days: Counts, values: Floats, colour: Colour, *band: Floats, **look: Any
    ) -> Series:
        """With the two ends of a range, if any."""
        spread = np.full((1 + len(band), self.days.size), np.nan)
        kept = np.isin(days, self.days)
        spread[:, np.searchsorted(self.days, days[kept])] = np.array([values, *band])[:, kept]
        ends = (spread[1], spread[2]) if band else None
        return Series(label, self.edges, spread[0], colour, band=ends, **look)

    def chart(
        self, title: Text, series: list[Series], style: Style, from_zero: bool = True
    ) -> Chart:
        days = self.days.tolist()
        weeks = np.unique([day - weekday(day) for day in days], return_index=True)[1]
        weeks = weeks[np.diff(weeks, append=len(days) + 3) > 2]  # Room for each label.
        places = (weeks if weeks.size > 2 else np.arange(len(days))).tolist()
        dates = {at: wall_time(days[at] * DAY) for at in places[:: -(-len(places) // _MOST_TICKS)]}
        ticks = [(float(at), f"{MONTHS[d.month - 1][:3]} {d.day}") for at, d in dates.items()]
        names = list(map(" ".join, zip(*reversed(date_columns(self.days).values()), strict=True)))
        return Chart(title, series, style, from_zero, "Day", ticks, (0, len(days)), names)
