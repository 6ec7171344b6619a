"""From a file of intervals to a queue for each opening."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...model.distributions import Distribution
from ...model.errors import InputError
from ...model.forecast import Forecast
from ...model.notes import Place
from ...model.queue import ShiftEnd
from .. import vocabulary
from ..sources import Source, read_tables
from ..table import RawTable, all_quoted
from .assembly import assemble
from .layouts import is_header
from .options import Options
from .own_files import with_row_for_each_queue
from .queues import by_queue


def read_forecast(
    source: Source,
    *,
    queue: str | None = None,
    sheet: str | None = None,
    aht: float | None = None,
    aht_cv: float | None = None,
    patience: float | Distribution | None = None,
    forecast_error: float = 0.0,
    shift_end: ShiftEnd = "finish",
    preempted_patience: float | None = None,
    capacity: int | None = None,
    open_hours: str | None = None,
    agents: bool | str = False,
    scheduled: bool = False,
    columns: Mapping[str, str] | None = None,
    time_column: str | None = None,
    date_column: str | None = None,
    queue_column: str | None = None,
    calls_column: str | None = None,
    aht_column: str | None = None,
    interval: float | None = None,
    year: int | None = None,
    date_order: str | None = None,
    aht_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    timezone: str | None = None,
) -> Forecast:
    """Read one queue's intervals: their times, their volumes and perhaps more.

    Durations are seconds. The forecast's `assumptions` list every rule that was applied, and its
    `warnings` each guess that nothing in the file confirms.

    Args:
        source: The path of a text file or a workbook, "-" for standard input, a file's bytes, an
            open file, or a data frame.
        queue: The queue to read, where there are several. `read_forecasts` reads them all.
        sheet: The one sheet to read. None: all visible ones with a time of day and a volume.
        aht: One mean handle time for all rows. None: from the file.
        aht_cv: Make handle times lognormal, with this coefficient of variation. None: exponential.
        patience: As in `Queue`.
        forecast_error: As in `Queue`.
        shift_end: As in `Queue`.
        preempted_patience: As in `Queue`.
        capacity: As in `Queue`.
        open_hours: "24/7", "08:00-20:00" or "Mon-Fri 8-20, Sat 9-13". None: as the rows show.
        agents: Read the roster too: True for a column with a usual name, or the column's name.
        scheduled: The roster is wanted before shrinkage, so prefer a column called "scheduled".
        columns: What columns hold, by heading, as in {"Offer": "calls", "Notes": "ignore"}.
        time_column: The column with each row's start. None, here and below: by its usual names.
        date_column: The column with the date, where that stands apart from the time.
        queue_column: The column that tells the queues apart.
        calls_column: The column with the number of arrivals.
        aht_column: The column with the mean handle time.
        interval: The length of a row. None: the commonest gap between rows.
        year: The year of the first date, where dates have none.
        date_order: "dmy", "mdy" or "ymd", where the dates could be read in two ways.
        aht_unit: "ms", "s", "min", "h" or "day", where the handle times could be read in two ways.
        decimal: "point" or "comma", where the numbers could be read in two ways.
        encoding: The text's encoding. None: UTF-8, UTF-16 or UTF-32, else Windows-1252.
        timezone: The queue's own, such as "Europe/London". Times that name another zone are
            converted to it. None: times are taken as written.
    """
    options = Options(
        queue=queue,
        sheet=sheet,
        aht=aht,
        aht_cv=aht_cv,
        patience=patience,
        forecast_error=forecast_error,
        shift_end=shift_end,
        preempted_patience=preempted_patience,
        capacity=capacity,
        open_hours=open_hours,
        agents=agents,
        scheduled=scheduled,
        columns=columns,
        time_column=time_column,
        date_column=date_column,
        queue_column=queue_column,
        calls_column=calls_column,
        aht_column=aht_column,
        interval=interval,
        year=year,
        date_order=date_order,
        aht_unit=aht_unit,
        decimal=decimal,
        encoding=encoding,
        timezone=timezone,
    )
    queues = _queue_tables(source, options)
    name, table = next(iter(queues.items()))
    if len(queues) > 1:
        raise InputError.of(
            "several-queues",
            "there is more than one queue. The queues are {queues}. Choose one with {@queue}, or "
            "in Python read them all with read_forecasts.",
            Place(table.file),
            queues=all_quoted(queues),
        )
    return _forecast(name, table, options)


def read_forecasts(source: Source, **keywords: Any) -> dict[str, Forecast]:
    """Read every queue of a source, by name and in its order. Keywords are as in `read_forecast`.

    A queue is named by its cell in a queue column, or else by its sheet. The only queue of a source
    that names none is called "".
    """
    options = Options.of(keywords)
    queues = _queue_tables(source, options)
    return {name: _forecast(name, table, options) for name, table in queues.items()}


def queue_readers(source: Source, **keywords: Any) -> dict[str, Callable[..., Forecast]]:
    """For each queue, the call that makes its forecast, so that a bad one can fail alone.

    Keywords are those of `Options`. The call takes others, for that queue alone.
    """
    options = Options(**keywords)
    queues = _queue_tables(source, options)
    return {name: partial(_forecast, name, table, options) for name, table in queues.items()}


def _queue_tables(source: Source, options: Options) -> dict[str, RawTable]:
    header_test = partial(is_header, finder=options.finder)
    tables = read_tables(source, header_test, encoding=options.encoding, sheet=options.sheet)
    try:
        return by_queue(list(map(with_row_for_each_queue, tables)), options.finder, options.queue)
    except InputError:
        _check_not_a_log(tables, options)
        raise


def _forecast(name: str, table: RawTable, options: Options, **changes: Any) -> Forecast:
    options = replace(options, **changes) if changes else options
    try:
        forecast = assemble(name, table, options).forecast
    except InputError:
        _check_not_a_log([table], options)
        raise
    # A column of calls may only number the rows.
    calls = forecast.calls[~forecast.filled][:50]
    if calls.size > 3 and set(np.diff(calls).tolist()) in ({1}, {-1}):
        _check_not_a_log([table], options)
    return forecast


def _check_not_a_log(tables: list[RawTable], options: Options) -> None:
    from ..calls.detection import looks_like_a_log  # Late, to spare the start-up.

    if not options.finder.is_named(vocabulary.CALLS) and any(map(looks_like_a_log, tables)):
        raise InputError.of(
            "is-a-log",
            "this looks like a log with a row for each call. Make a forecast of it with waitcast "
            "fit or waitcast forecast. If the rows are intervals, give {@calls_column}.",
            Place(tables[0].file),
        ) from None
