"""Today, updated from its actuals."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.calendar import DAY, HOUR, describe_clock
from ...model.checks import Floats
from ...model.forecast import elapsed_of
from ...model.notes import phrase
from ...model.targets import ServiceLevel
from ...planning.intraday import Intraday, background_of
from ...planning.moves import Move
from ...planning.study import Study
from ..chart import MOST_TICKS, Chart, Series, StepAxis
from ..styles import AMOUNT, LABEL, LEVEL, TENTHS, WHOLE, Format, Style
from ..table import Table
from .learnt import LearntReport

_SIGNED = Style(lambda value: f"{value:+,.3g}" if value else "0", "+#,##0.#;-#,##0.#;0")
_FIELDS = {
    "forecast": Format("Forecast", AMOUNT),
    "actual": Format("Actual", AMOUNT),
    "updated": Format("Updated", AMOUNT, 4),
    "required": Format("Required", WHOLE),
    "gap": Format("Gap", _SIGNED),
}
_MOVE_FIELDS = {
    "start": Format("From", LABEL),
    "end": Format("To", LABEL),
    "agents": Format(phrase("{#Agents}"), _SIGNED),
    "change": Format(
        "The day's\nservice level", Style(lambda v: f"{100 * v:+.2f} points", "0.00%")
    ),
    "calls": Format(phrase("{#Calls}\nin time"), TENTHS._replace(spell="{:+,.1f}".format)),
}


class IntradayReport(LearntReport[Intraday]):
    title_of_several = "The rest of the day"

    def title(self) -> str:
        forecast = self.result.forecast
        return f"The day of {forecast.source}, updated at {forecast.start[self.result.now]}"

    def sources(self) -> list[str]:
        return [
            self.result.forecast.source,
            *filter(None, [background_of(self.result).actuals_source]),
        ]

    def estimates(self) -> dict[str, Any]:
        day = self.result
        return {"now": day.forecast.start[day.now], "day_service_level": day.day_service_level}

    def data(self) -> Iterator[Table]:
        day = self.result
        columns = {
            "start": day.forecast.start,
            "forecast": day.forecast.calls,
            "actual": day.actual,
            "updated": self._updated,
        }
        for name in ("calls_low", "calls_high", "required", "scheduled", "gap", "service_level"):
            columns[name] = getattr(day, name)
        misses = np.flatnonzero(background_of(day).outlook.missed) + day.now
        yield Table("Intervals", columns, _FIELDS, marks=dict.fromkeys(misses.tolist(), "miss"))
        for name, moves in (("Overtime", day.overtime), ("Spare", day.spare)):
            by_field = {field: [getattr(move, field) for move in moves] for field in Move._fields}
            yield Table(name, by_field, _MOVE_FIELDS)

    def tables(self) -> list[Table]:
        day = self.result
        rows, overtime, spare = self.data()
        columns = dict(rows.without("calls_low", "calls_high").columns)
        columns["start"] = [describe_clock(time % DAY) for time in day.forecast.times.tolist()]
        columns["remark"] = ["miss" if row in rows.marks else "" for row in range(len(rows))]
        total = {
            "start": "Day",
            "forecast": np.nansum(day.forecast.calls),
            "actual": np.nansum(day.actual),
            "updated": np.nansum(day.calls),
            "service_level": day.day_service_level,
        }
        tables = [replace(rows, columns=columns, caption=self.caption()).with_row(total)]
        if day.overtime:
            tables.append(replace(overtime, caption="Where an hour of overtime helps most"))
        if day.spare:
            footnote = "Each line is judged alone, and makes no further interval miss its target."
            tables.append(
                replace(spare, caption="Where people can be spared", footnotes=[footnote])
            )
        return tables

    def charts(self) -> list[Chart]:
        day, forecast = self.result, self.result.forecast
        slots = (elapsed_of(forecast) - elapsed_of(forecast)[0]) // forecast.interval
        edges = (forecast.times[0] % DAY + forecast.interval * np.arange(slots[-1] + 2)) / HOUR
        names = [describe_clock(round(hour * HOUR)) for hour in edges[:-1].tolist()]
        every = math.ceil(int(np.ptp(edges) + 1) / MOST_TICKS)
        ticks = [tick for tick in zip(edges.tolist(), names, strict=False) if tick[0] % every == 0]
        axis = StepAxis(edges, names, ticks, "Time of day")

        def by_step(values: Any) -> Any:
            steps = np.full(edges.size - 1, np.nan)
            steps[slots] = np.where(forecast.open, values, np.nan)
            return steps

        band = by_step(day.calls_low), by_step(day.calls_high)
        calls = [
            Series("Actual", edges, by_step(day.actual), "grey", "area"),
            Series("Forecast", edges, by_step(forecast.calls), "orange", "thin"),
            Series("Updated, with its 80% range", edges, by_step(self._updated), "blue", band=band),
        ]
        agents = [
            Series("Scheduled", edges, by_step(day.scheduled), "grey", "area"),
            Series("Required", edges, by_step(day.required), "blue"),
        ]
        levels = [Series("Service level", edges, by_step(day.service_level), "blue")]
        if goals := [t.goal for t in self.study.targets if isinstance(t, ServiceLevel)]:
            levels.append(Series("Target", edges, by_step(goals[0]), "black", "goal"))
        return [
            axis.chart(phrase("{#Calls}"), calls, AMOUNT),
            axis.chart(phrase("{#Agents}"), agents, WHOLE),
            axis.chart("Service level", levels, LEVEL),
        ]

    @property
    def study(self) -> Study:
        return background_of(self.result).study

    @property
    def _updated(self) -> Floats:
        """The calls of the rows to come."""
        return np.where(np.isnan(self.result.calls_low), np.nan, self.result.calls)
