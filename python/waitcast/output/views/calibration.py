"""A calibration: predicted beside actual, by date."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...forecasting.calibration import Calibration, Prediction, fitted_dates, judged_dates
from ...model.notes import phrase
from ..chart import Chart
from ..styles import LABEL, SHARE, TENTHS, WHOLE, Format, Text
from ..table import Table
from .learnt import DateAxis, LearntReport, date_columns

_FIELDS = {
    "fitted": Format("Fitted", LABEL),
    "service_level": Format("Service\nlevel", SHARE, 6),
    "predicted_service_level": Format("Predicted", SHARE, 6),
    "abandonment": Format(phrase("{#Hang up}"), SHARE, 6),
    "predicted_abandonment": Format("Predicted", SHARE, 6),
    "available_hours": Format("Available\nhours", WHOLE, 1),
    "scheduled_hours": Format("Scheduled\nhours", WHOLE, 1),
    "shrinkage": Format("Shrinkage", SHARE._replace(spell="{:.0%}".format), 4),
}


class CalibrationReport(LearntReport[Calibration]):
    title_of_several = "Calibrations"

    def title(self) -> str:
        return f"The calibration to {self.result.source}"

    def estimates(self) -> dict[str, Any]:
        result, errors = self.result, {}
        for name in ("service_level", "abandonment", "abandonment_given_service"):
            measure = getattr(result, name)
            errors[name] = {"model": measure.error, "baseline": measure.baseline_error}
        return {"patience": result.patience, "shrinkage": result.shrinkage, "errors": errors}

    def data(self) -> Iterator[Table]:
        result = self.result
        columns: dict[str, Any] = date_columns(result.days)
        columns |= {"fitted": fitted_dates(result), "calls": result.calls}
        for name in ("service_level", "abandonment"):
            columns[name], columns[f"predicted_{name}"], *_ = getattr(result, name)
        columns["available_hours"] = result.available_hours
        if (result.scheduled_hours > 0).any():
            scheduled = np.where(result.scheduled_hours > 0, result.scheduled_hours, np.nan)
            columns["scheduled_hours"] = scheduled
            columns["shrinkage"] = 1 - result.available_hours / scheduled
        yield Table("Days", columns, _FIELDS)

    def tables(self) -> list[Table]:
        """Only the dates that test the fit, if there are any."""
        judged = np.flatnonzero(judged_dates(fitted_dates(self.result)))
        table = next(self.data()).select(judged).without("fitted")
        return [self.shortened(replace(table, caption=self.caption()), most=32)]

    def charts(self) -> list[Chart]:
        result, days = self.result, self.result.days
        axis, later = DateAxis(days), ~fitted_dates(result)

        def compared(title: Text, measure: Prediction, from_zero: bool) -> Chart:
            series = [
                axis.series("Actual", (days, measure.actual), "black", "thin"),
                axis.series("Predicted", (days, measure.predicted), "blue"),
            ]
            if later.any():
                series.append(axis.series("Not fitted to", (days, later), "grey", "shade"))
            return axis.steps.chart(title, series, SHARE, from_zero=from_zero)

        hours = [axis.series("Available", (days, result.available_hours), "blue")]
        if (result.scheduled_hours > 0).any():
            hours.append(axis.series("Scheduled", (days, result.scheduled_hours), "orange", "thin"))
        return [
            compared("Service level", result.service_level, False),
            compared(phrase("{#Hang up}"), result.abandonment, True),
            axis.steps.chart(phrase("{#Agent} hours"), hours, TENTHS),
        ]
