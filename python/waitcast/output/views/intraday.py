"""Today, updated from its actuals."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.calendar import DAY, HOUR, describe_clock
from ...model.forecast import elapsed_of
from ...model.notes import phrase
from ...model.targets import ServiceLevel
from ...planning.intraday import Intraday, Move
from ..chart import Chart, Series
from ..styles import AMOUNT, LABEL, LEVEL, TENTHS, WHOLE, Format, Style, Text
from ..table import Table
from .learnt import LearntReport

_MOST_TICKS = 8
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

    def setting(self) -> str | None:
        words: str | None = self.result.study.words
        return words

    def sources(self) -> list[str]:
        return [self.result.forecast.source, *filter(None, [self.result.actuals_source])]

    def study(self) -> dict[str, Any]:
        return self.result.study.to_dict()

    def estimates(self) -> dict[str, Any]:
        day = self.result
        return {"now": day.forecast.start[day.now], "day_service_level": day.day_service_level}

    def data(self) -> Iterator[Table]:
        day = self.result
        updated = np.where(np.isnan(day.calls_low), np.nan, day.calls)
        columns = {
            "start": day.forecast.start,
            "forecast": day.forecast.calls,
            "actual": day.actual,
        }
        columns |= {"updated": updated, "calls_low": day.calls_low, "calls_high": day.calls_high}
        columns |= {
            name: getattr(day, name) for name in ("required", "scheduled", "gap", "service_level")
        }
        misses = np.flatnonzero(day.outlook.missed) + day.now
        yield Table("Intervals", columns, _FIELDS, marks=dict.fromkeys(misses.tolist(), "miss"))
        for name, moves in (("Overtime", day.overtime), ("Spare", day.spare)):
            by_field = {field: [getattr(move, field) for move in moves] for field in Move._fields}
            yield Table(name, by_field, _MOVE_FIELDS)

    def tables(self) -> list[Table]:
        day = self.result
        rows, overtime, spare = self.data()
        columns = {
            name: rows.values(name) for name in rows.columns if not name.startswith("calls_")
        }
        columns["start"] = [describe_clock(time % DAY) for time in day.forecast.times.tolist()]
        columns["remark"] = ["miss" if row in rows.marks else "" for row in range(len(rows))]
        total = {
            "start": "Day",
            "forecast": np.nansum(day.forecast.calls),
            "actual": np.nansum(day.actual),
        }
        total |= {"updated": np.nansum(day.calls), "service_level": day.day_service_level}
        for name, values in columns.items():
            values.append(total.get(name))
        tables = [replace(rows, columns=columns, caption=self.caption())]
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
        every = -(-int(np.ptp(edges) + 1) // _MOST_TICKS)
        ticks = [
            (x, name) for x, name in zip(edges.tolist(), names, strict=False) if x % every == 0
        ]

        def by_step(values: Any) -> Any:
            steps = np.full(edges.size - 1, np.nan)
            steps[slots] = np.where(forecast.open, values, np.nan)
            return steps

        def chart(title: Text, style: Style, *series: Series) -> Chart:
            span = edges[0], edges[-1]
            return Chart(
                title, series, style, style is not LEVEL, "Time of day", ticks, span, names
            )

        updated = by_step(np.where(np.isnan(day.calls_low), np.nan, day.calls))
        goals = [t.goal for t in day.study.targets if isinstance(t, ServiceLevel)][:1]
        targets = [Series("Target", edges, by_step(goal), "black", "goal") for goal in goals]
        band = by_step(day.calls_low), by_step(day.calls_high)
        return [
            chart(
                phrase("{#Calls}"),
                AMOUNT,
                Series("Actual", edges, by_step(day.actual), "grey", "area"),
                Series("Forecast", edges, by_step(forecast.calls), "orange", "thin"),
                Series("Updated, with its 80% range", edges, updated, "blue", band=band),
            ),
            chart(
                phrase("{#Agents}"),
                WHOLE,
                Series("Scheduled", edges, by_step(day.scheduled), "grey", "area"),
                Series("Required", edges, by_step(day.required), "blue"),
            ),
            chart(
                "Service level",
                LEVEL,
                Series("Service level", edges, by_step(day.service_level), "blue"),
                *targets,
            ),
        ]
