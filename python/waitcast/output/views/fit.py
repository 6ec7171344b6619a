"""A typical week, of one queue or of several."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ...forecasting.typical_week import Fit
from ...model.calendar import HOUR
from ...model.notes import FOR_FORECASTS, Note
from ...model.wording import counted, describe_duration
from ..chart import COLOURS, Chart, Series
from ..report import Combined, Report
from ..styles import AMOUNT, TENTHS, Field
from ..table import Table, stacked

_ESTIMATES = ("dates", "mean_aht", "aht_cv", "patience", "forecast_error", "daily_error")


class FitReport(Report[Fit]):
    spelling = FOR_FORECASTS

    def title(self) -> str:
        return (
            f"The typical week of {self.result.source}, from {counted(self.result.dates, 'date')}"
        )

    def sources(self) -> list[str]:
        return [self.result.source]

    def notes(self) -> list[Note]:
        return [
            Note(kind, "fit", "{text}", {"text": text})
            for kind in ("assumption", "finding", "warning")
            for text in getattr(self.result, f"{kind}s")
        ]

    def data(self) -> Iterator[Table]:
        yield Table("Intervals", self.result._columns())

    def estimates(self) -> dict[str, Any]:
        return {name: getattr(self.result, name) for name in _ESTIMATES}

    def members(self) -> dict[str, Any]:
        return self.estimates() | super().members()

    def tables(self) -> list[Table]:
        fit, lines = self.result, []
        for weekday in dict.fromkeys(fit.weekday):
            rows = np.flatnonzero(np.array(fit.weekday) == weekday)
            calls = fit.calls[rows]
            line = {"weekday": weekday, "calls": calls.sum()}
            line |= {"busiest": fit.time[rows[calls.argmax()]], "peak_calls": calls.max()}
            if fit.aht is not None:
                line["aht"] = np.average(fit.aht[rows], weights=calls if calls.any() else None)
            if fit.agents is not None:
                line["agent_hours"] = fit.agents[rows].sum() * fit.interval / HOUR
            lines.append(line)
        fields = {"agent_hours": Field("Agent-hours", TENTHS)}
        return [
            Table.of_rows(
                "Weekdays", lines, fields=fields, caption=self.title() if self.abridged else ""
            )
        ]

    def charts(self) -> list[Chart]:
        fit, length = self.result, self.result.interval / HOUR
        hours = np.array([int(time[:2]) + int(time[3:5]) / 60 for time in fit.time])
        first, last = int(hours.min()), int(np.ceil(hours.max() + length))
        ticks = [(x, str(x)) for x in range(first, last + 1, 1 if last - first <= 12 else 2)]

        def lines(values: Any) -> Iterator[Series]:
            for colour, weekday in zip(COLOURS, dict.fromkeys(fit.weekday), strict=False):
                rows = np.array(fit.weekday) == weekday
                slots = np.round((hours[rows] - hours[rows][0]) / length).astype(int)
                line = np.full(slots[-1] + 1, np.nan)
                line[slots] = values[rows]
                edges = hours[rows][0] + length * np.arange(line.size + 1)
                yield Series(weekday, edges, line, colour, "thin")

        calls = f"Calls in {describe_duration(fit.interval)}"
        shown = {calls: fit.calls, "Handle time (s)": fit.aht, "Agents": fit.agents}
        return [
            Chart(title, list(lines(values)), AMOUNT, x_label="Hour of the day", ticks=ticks)
            for title, values in shown.items()
            if values is not None
        ]

    def returned_axes(self, panels: list[Any]) -> Any:
        return panels


class FitsReport(Combined[Mapping[str, Fit]]):
    spelling = FOR_FORECASTS

    @cached_property
    def parts(self) -> Mapping[str, FitReport]:
        return {name: FitReport(fit) for name, fit in self.result.items()}

    def title(self) -> str:
        return "Typical weeks"

    def members(self) -> dict[str, Any]:
        queues = [{"queue": name, **part.estimates()} for name, part in self.parts.items()]
        return {"queues": queues} | super().members()

    def tables(self) -> list[Table]:
        return [stacked("queue", {name: part.tables()[0] for name, part in self.parts.items()})]
