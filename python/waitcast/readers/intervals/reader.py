"""From a file of intervals to a queue for each opening."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from ...model.distributions import Distribution
from ...model.errors import InputError
from ...model.forecast import Forecast
from ...model.queue import ShiftEnd
from ...model.wording import listed, quoted
from ..columns import MissingColumnError
from ..sources import Source, read_tables
from ..table import Table
from .assembly import assemble
from .figures import read_figures
from .options import Options
from .queues import by_queue
from .shapes import is_header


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

    Durations are seconds. Messages name arguments as the command line's flags: `--date-order` is
    `date_order`, and `--open` is `open_hours`.

    Args:
        source: The path of a text file or a workbook, "-" for standard input, or a data frame.
        queue: The queue to read, where there are several. `read_forecasts` reads them all.
        sheet: The one sheet to read. None: all that have a time of day and a volume.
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
    options, queues = _queues(**locals())
    name, table = next(iter(queues.items()))
    if len(queues) > 1:
        raise InputError(
            f"{table.file}: there is more than one queue. {_describe_queues(queues)} "
            "Choose one with --queue, or in Python read them all with read_forecasts."
        )
    return forecast_of(name, table, options)


def read_forecasts(source: Source, **keywords: Any) -> dict[str, Forecast]:
    """Read every queue of a source, by name and in its order. Keywords are as in `read_forecast`.

    A queue is named by its cell in a queue column, or else by its sheet. The only queue of a source
    that names none is called "".
    """
    return {name: read() for name, read in queue_readers(source, **keywords).items()}


def queue_readers(source: Source, **keywords: Any) -> dict[str, Callable[[], Forecast]]:
    """For each queue, the call that makes its forecast, so that a bad one can fail alone."""
    options, queues = _queues(source, **keywords)
    return {name: partial(forecast_of, name, table, options) for name, table in queues.items()}


def _queues(source: Source, **keywords: Any) -> tuple[Options, dict[str, Table]]:
    options = Options(**keywords)
    tables = read_tables(
        source,
        lambda row: is_header(row, options),
        encoding=options.encoding,
        sheet=options.sheet,
    )
    with _unless_a_log(tables, options):
        return options, wanted_queues(tables, options)


@contextmanager
def _unless_a_log(tables: list[Table], options: Options) -> Iterator[None]:
    """Where a column is missing because each row is one call, say that instead."""
    try:
        yield
    except MissingColumnError:
        from ..calls import LogLayout, is_log

        is_told = options.of_history or options.calls_column
        if is_told or not any(is_log(table, LogLayout()) for table in tables):
            raise
        raise InputError(
            f"{tables[0].file} looks like a log with a row for each call. Make a forecast of it "
            "with waitcast fit FILE -o week.csv. If the rows are intervals, give --calls-column."
        ) from None


def wanted_queues(tables: list[Table], options: Options) -> dict[str, Table]:
    """Each queue's table, or only that of the queue that the options name."""
    queues = by_queue(tables, options)
    return queues if options.queue is None else _chosen(tables[0].file, queues, options.queue)


def _chosen(file: str, queues: dict[str, Table], wanted: str) -> dict[str, Table]:
    alike = [name for name in queues if name.casefold() == wanted.strip().casefold()]
    if wanted not in queues and len(alike) != 1:
        raise InputError(f"{file}: no queue is called {quoted(wanted)}. {_describe_queues(queues)}")
    name = wanted if wanted in queues else alike[0]
    return {name: queues[name]}


def _describe_queues(queues: dict[str, Table]) -> str:
    if not any(queues):
        return "The one queue has no name."
    return f"The queues are {listed([quoted(name) for name in queues], most=20)}."


def forecast_of(name: str, table: Table, options: Options) -> Forecast:
    """The forecast in one queue's table."""
    notes = list(table.notes)
    with _unless_a_log([table], options):
        figures = read_figures(table, options, notes)
    return assemble(name, figures, options, notes)
