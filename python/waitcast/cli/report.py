"""An answer in the format that was asked for."""

from collections.abc import Sequence

from ..io.clock import DAY
from ..io.writing import csv_text, json_text, records
from . import data, tables
from .answer import Answer
from .totals import totals_text


def report(answer: Answer, format: str, assumptions: Sequence[str], warnings: Sequence[str]) -> str:
    if format == "csv":
        return csv_text(data.intervals(answer), data.DECIMALS)
    if format == "json":
        return json_text(
            {
                "assumptions": list(assumptions),
                "warnings": list(warnings),
                "totals": data.totals(answer),
                "days": data.days(answer),
                "intervals": records(data.intervals(answer)),
            }
        )
    times = answer.forecast.times
    by = answer.settings.by or ("interval" if times[-1] - times[0] < DAY else "day")
    lines = tables.by_interval(answer) if by == "interval" else tables.by_day(answer)
    return f"{lines}\n{totals_text(answer)}"
