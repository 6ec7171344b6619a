"""What the views of results from a history share, for one queue and for several."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np

from ...model.calendar import WEEKDAYS, Calendar, weekday
from ...model.checks import Counts
from ...model.distributions import Distribution, SurvivalCurve, curve_text
from ...model.notes import FOR_FORECASTS
from ..chart import Colour, Series, StepAxis, thinned
from ..report import Block, Combined, Heading, Report, Sentences, of_kind
from ..styles import Text
from ..table import Table, stacked_by_name
from . import view_of

_Result = TypeVar("_Result", bound=Any)


class LearntReport(Report[_Result]):
    spelling = FOR_FORECASTS
    title_of_several: ClassVar[str]

    def sources(self) -> list[str]:
        return [self.result.source]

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
        self._days, columns = days, date_columns(days)
        names = list(map(" ".join, zip(columns["weekday"], columns["day"], strict=True)))
        self.steps = StepAxis(np.arange(days.size + 1.0), names, _date_ticks(days), "Day")

    def series(
        self, label: Text, by_day: Sequence[Any], colour: Colour, look: Any = "line"
    ) -> Series:
        """`by_day` has some days, their values and perhaps the two ends of a range."""
        days, *values = (each for each in by_day if each is not None)
        spread, kept = np.full((len(values), self._days.size), np.nan), np.isin(days, self._days)
        spread[:, np.searchsorted(self._days, days[kept])] = np.array(values)[:, kept]
        band = (spread[1], spread[2]) if len(values) > 1 else None
        return Series(label, self.steps.edges, spread[0], colour, look, band)


def _date_ticks(days: Counts) -> Sequence[tuple[float, str]]:
    """At the first date of each week or, with two weeks or fewer, at each date."""
    weeks = np.unique(days - weekday(days), return_index=True)[1]
    weeks = weeks[np.diff(weeks, append=days.size + 3) > 2]  # Room for each label.
    places = thinned((weeks if weeks.size > 2 else np.arange(days.size)).tolist())
    return [(float(at), Calendar.NO_YEAR.day_label(int(days[at]))) for at in places]
