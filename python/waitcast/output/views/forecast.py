"""A dated forecast, and its backtest."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...forecasting.backtest import Backtest
from ...forecasting.dated import DatedForecast, basis_of
from ...model.calendar import DAY, Calendar
from ...model.forecast import stated_in
from ...model.notes import phrase
from ...model.wording import counted, describe_duration
from ..chart import Chart
from ..styles import AMOUNT, LABEL, SHARE, SIGNED_SHARE, WHOLE, Format
from ..table import Table
from .learnt import DateAxis, LearntReport, date_columns, patience_columns

_FEWEST_DAYS_CHARTED = 56
_RANGE = {"calls_low": Format("80%\nfrom", WHOLE), "calls_high": Format("to", WHOLE)}
_FORECAST_FIELDS = _RANGE | {
    "forecast_error": Format("Forecast\nerror", SHARE),
    "holiday": Format("", LABEL),
}


class ForecastReport(LearntReport[DatedForecast]):
    title_of_several = "Forecasts"

    def title(self) -> str:
        first, last = map(Calendar.DATES.day_label, self.result.daily.days[[0, -1]].tolist())
        return f"The forecast from {self.result.source}, for {first} to {last}"

    def data(self) -> Iterator[Table]:
        forecast, stated = self.result, stated_in(self.result)
        columns: dict[str, Any] = {"start": forecast.start}
        for name in ("calls", "calls_low", "calls_high", "forecast_error"):
            columns[name] = getattr(forecast, name)
        if (forecast.aht > 0).any():
            columns["aht"] = forecast.aht
        columns |= patience_columns(stated.patience, stated.patience_curve, len(forecast))
        yield Table("Intervals", columns, _FORECAST_FIELDS)
        yield self._days()

    def tables(self) -> list[Table]:
        by = self.by or ("interval" if self.result.daily.days.size == 1 else "day")
        table = next(self.data()) if by == "interval" else self._days()
        table = replace(table.without("patience", "patience_curve"), caption=self.caption())
        return [self.shortened(table, most=32)]

    def totals(self) -> list[Table]:
        return [self._days()]

    def charts(self) -> list[Chart]:
        past, daily = basis_of(self.result).past, self.result.daily
        span = max(_FEWEST_DAYS_CHARTED, 2 * int(np.ptp(daily.days)))
        axis = DateAxis(np.union1d(past.days[past.days > past.days[-1] - span], daily.days))
        series = [
            axis.series("History", past, "grey", "area"),
            axis.series("Forecast, with its 80% range", daily, "blue"),
        ]
        return [axis.steps.chart(phrase("{#Calls} each day"), series, AMOUNT)]

    def _days(self) -> Table:
        forecast, daily = self.result, self.result.daily
        first = np.searchsorted(forecast.times // DAY, daily.days)
        columns: dict[str, Any] = date_columns(daily.days)
        columns |= {"calls": daily.calls.round(4), "calls_low": daily.low, "calls_high": daily.high}
        columns["forecast_error"] = forecast.forecast_error[first]
        if (forecast.aht > 0).any():
            work = np.add.reduceat(forecast.calls * forecast.aht, first)
            columns["aht"] = (work / np.maximum(daily.calls, 1e-9)).round(1)
        holidays = basis_of(forecast).holidays
        columns["holiday"] = [holidays.get(day, "") for day in daily.days.tolist()]
        return Table("Days", columns, _FORECAST_FIELDS)


class BacktestReport(LearntReport[Backtest]):
    title_of_several = "Backtests"

    def title(self) -> str:
        dates = counted(self.result.actual.days.size, "date")
        return f"A backtest on the last {dates} of {self.result.source}"

    def data(self) -> Iterator[Table]:
        test = self.result
        yield Table.of_rows(
            "Leads", [each._asdict() for each in test.accuracy], fields=self._fields()
        )
        columns: dict[str, Any] = date_columns(test.actual.days)
        columns |= {"calls": test.actual.calls, "forecast": test.day_ahead.calls.round(1)}
        columns |= {"calls_low": test.day_ahead.low, "calls_high": test.day_ahead.high}
        yield Table("Days", columns | {"baseline": test.baseline}, _RANGE)

    def tables(self) -> list[Table]:
        rows = []
        for first, last, *figures in self.result.accuracy:
            lead = str(first) if first == last else f"{first} to {last}"
            rows.append({"lead": lead, **dict(zip(list(self._fields())[1:], figures, strict=True))})
        footnote = (
            "Errors are sums of absolute errors, over the calls (WAPE). The baseline is the mean "
            "of the last four weeks."
        )
        fields, caption = self._fields(), self.caption()
        return [
            Table.of_rows("Accuracy", rows, fields=fields, caption=caption, footnotes=[footnote])
        ]

    def charts(self) -> list[Chart]:
        test, axis = self.result, DateAxis(self.result.actual.days)
        baseline = test.actual.days, test.baseline
        series = [
            axis.series("Actual", test.actual, "grey", "area"),
            axis.series("A day ahead, with its 80% range", test.day_ahead, "blue"),
            axis.series("Mean of the last four weeks", baseline, "orange", "thin"),
        ]
        return [axis.steps.chart(phrase("{#Calls} each day"), series, AMOUNT)]

    def _fields(self) -> dict[str, Format]:
        return {
            "lead": Format("Days\nahead", LABEL),
            "wape": Format(f"Error by\n{describe_duration(self.result.interval)}", SHARE, 6),
            "baseline_wape": Format("Baseline", SHARE, 6),
            "daily_wape": Format("Error by\nday", SHARE, 6),
            "baseline_daily_wape": Format("Baseline", SHARE, 6),
            "bias": Format("Bias", SIGNED_SHARE, 6),
            "coverage": Format("In the\n80% range", SHARE, 6),
        }
