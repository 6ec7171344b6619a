"""A typical week."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...forecasting.typical_week import Fit
from ...model.calendar import HOUR
from ...model.wording import counted, describe_duration
from ..chart import COLOURS, Chart, Series
from ..styles import AMOUNT, TENTHS, Format
from ..table import Table
from .learnt import LearntReport, patience_columns

_ESTIMATES = ("dates", "mean_aht", "aht_cv", "patience", "forecast_error", "daily_error")


class FitReport(LearntReport[Fit]):
    title_of_several = "Typical weeks"

    def title(self) -> str:
        return (
            f"The typical week of {self.result.source}, from {counted(self.result.dates, 'date')}"
        )

    def data(self) -> Iterator[Table]:
        fit = self.result
        columns: dict[str, Any] = {"weekday": fit.weekday, "time": fit.time, "calls": fit.calls}
        columns |= {n: v for n, v in (("aht", fit.aht), ("agents", fit.agents)) if v is not None}
        if fit.patience is not None:
            columns["patience"] = [fit.patience] * fit.calls.size
        if fit.forecast_error is not None:
            columns["forecast_error"] = [fit.forecast_error] * fit.calls.size
        yield Table(
            "Intervals", columns | patience_columns(None, fit.patience_curve, fit.calls.size)
        )

    def estimates(self) -> dict[str, Any]:
        return {name: getattr(self.result, name) for name in _ESTIMATES}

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
        fields = {"agent_hours": Format("Agent-hours", TENTHS)}
        return [Table.of_rows("Weekdays", lines, fields=fields, caption=self.caption())]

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
