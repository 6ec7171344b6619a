"""An answer in the format that was asked for."""

from collections.abc import Sequence

from ..io.clock import DAY
from ..io.writing import csv_text, json_text, records
from . import assumptions, console, data, tables
from .answer import Answer
from .destination import Destination
from .totals import totals_text


def present(
    answer: Answer, destination: Destination, assumed: Sequence[str], warnings: Sequence[str]
) -> None:
    """Follow what was `assumed` with the start, which only the work settles, and the answer."""
    start = assumptions.of_start(answer.settings, answer.service)
    console.print_assumptions(start)
    destination.deliver(_text(answer, destination.format, [*assumed, *start], warnings), warnings)


def _text(answer: Answer, format: str, assumed: Sequence[str], warnings: Sequence[str]) -> str:
    if format == "csv":
        return csv_text(data.intervals(answer), data.DECIMALS)
    if format == "json":
        return json_text(
            {
                "assumptions": list(assumed),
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
