"""From a file of intervals to a queue for each opening."""

import os
from dataclasses import replace
from pathlib import Path

from ..model import checks
from ..model.errors import InputError
from ..model.queue import Queue, ShiftEnd
from . import names
from .assembly import assemble
from .columns import is_header
from .delimited import parse_table
from .figures import read_figures
from .forecast import Forecast
from .layout import Layout
from .text import read_text


def read_forecast(
    path: str | os.PathLike[str],
    *,
    aht: float | None = None,
    patience: float | None = None,
    shift_end: ShiftEnd = "finish",
    preempted_patience: float | None = None,
    capacity: int | None = None,
    open_hours: str | None = None,
    agents: bool | str = False,
    scheduled: bool = False,
    time_column: str | None = None,
    date_column: str | None = None,
    calls_column: str | None = None,
    aht_column: str | None = None,
    interval: float | None = None,
    year: int | None = None,
    date_order: str | None = None,
    aht_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Forecast:
    """Read a CSV file with a row for each interval: its time, its volume and perhaps more.

    Durations are seconds. Messages name arguments as the command line's flags: `--date-order` is
    `date_order`, and `--open` is `open_hours`.

    Args:
        path: The file.
        aht: One mean handle time for all rows. None: from the file.
        patience: As in `Queue`.
        shift_end: As in `Queue`.
        preempted_patience: As in `Queue`.
        capacity: As in `Queue`.
        open_hours: "24/7", "08:00-20:00" or "Mon-Fri 8-20, Sat 9-13". None: as the rows show.
        agents: Read the roster too: True for a column with a usual name, or the column's name.
        scheduled: The roster is wanted before shrinkage, so prefer a column called "scheduled".
        time_column: The column with each row's start. None, here and below: by its usual names.
        date_column: The column with the date, where that stands apart from the time.
        calls_column: The column with the number of arrivals.
        aht_column: The column with the mean handle time.
        interval: The length of a row. None: the commonest gap between rows.
        year: The year of the first date, where dates have none.
        date_order: "dmy", "mdy" or "ymd", where the dates could be read in two ways.
        aht_unit: "ms", "s", "min", "h" or "day", where the handle times could be read in two ways.
        decimal: "point" or "comma", where the numbers could be read in two ways.
        encoding: The text's encoding. None: UTF-8, UTF-16 or UTF-32, else Windows-1252.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must name a file, not be a {type(path).__name__}.")
    if not isinstance(open_hours, str | None):
        raise InputError(f'open_hours is {open_hours!r}. Give text, such as "08:00-20:00".')
    if aht is not None:
        aht = checks.one("aht", checks.positive("aht", aht))
        if aht_column:
            raise InputError("--aht and --aht-column both give the handle time. Keep one.")
    model = Queue([0, 1], 0, 1, patience, shift_end, preempted_patience, capacity)
    layout = Layout(
        time_column=time_column,
        date_column=date_column,
        calls_column=calls_column,
        aht_column=aht_column,
        agents_column=agents if isinstance(agents, str) else None,
        interval=interval,
        year=year,
        date_order=date_order,
        aht_unit=aht_unit,
        decimal=decimal,
    )

    notes: list[str] = []
    text = read_text(Path(path), encoding, notes)
    table = parse_table(
        os.fspath(path), text, lambda row: is_header(row, time_column, calls_column), notes
    )
    roster = names.AGENTS if agents else None
    if roster and scheduled and names.SCHEDULED.matches(table.header):
        roster = names.SCHEDULED
    figures = read_figures(table, layout, aht is None, roster, notes)
    forecast = assemble(figures, model, aht, open_hours)
    return replace(forecast, assumptions=(*forecast.assumptions, *notes))
