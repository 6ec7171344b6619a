"""A record of what happened, whether it has a row for each call or for each interval."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.wording import listed, quoted
from . import columns, limits
from .calls import CallLog, LogLayout, is_log, is_log_header, read_log
from .intervals import shapes
from .intervals.measures import find_measures
from .intervals.options import HistoryOptions
from .intervals.reader import forecast_of, wanted_queues
from .sources import Source, describe_unread, read_tables
from .table import Table


class Past(NamedTuple):
    record: CallLog | Forecast
    has_aht: bool
    """Whether the handle times come from the record."""
    notes: list[str]


def past_readers(
    source: Source, layout: LogLayout, options: HistoryOptions
) -> dict[str, Callable[[], Past]]:
    """For each queue, the call that reads it. The source is read once: it may be a pipe."""
    met_log = False

    def is_header(row: Sequence[str]) -> bool:
        nonlocal met_log
        if is_log_header(row, layout):
            met_log = True
            return True
        # A call's several stamps would pass for the header of a table with a column for each day.
        if met_log:
            return columns.is_header(row, options.time_column, options.calls_column)
        return shapes.is_header(row, options)

    tables = read_tables(
        source,
        is_header,
        encoding=options.encoding,
        sheet=options.sheet,
        most_rows=limits.MOST_CALLS,
    )
    logs = [table for table in tables if not options.calls_column and is_log(table, layout)]
    if len(logs) > 1:
        sheets = listed([quoted(table.sheet) for table in logs], most=20, last="or")
        raise InputError(f"{logs[0].file}: the log could be {sheets}. Choose one with --sheet.")
    if logs or replace(layout, agent_column=None) != LogLayout():
        log = (logs or tables)[0]
        unread = describe_unread([table.sheet for table in tables if table is not log])
        log = replace(log, notes=(*log.notes, *unread))
        return {options.queue or "": partial(_calls, log, layout, options)}
    for table in tables:
        limits.check(table.source, len(table.rows), limits.MOST_ROWS, "rows")
    options = replace(options, agents=layout.agent_column or True)
    queues = wanted_queues(tables, options)
    return {name: partial(_intervals, name, table, options) for name, table in queues.items()}


def _calls(table: Table, layout: LogLayout, options: HistoryOptions) -> Past:
    notes: list[str] = []
    log = read_log(table, layout, options, notes)
    return Past(log, options.aht is None and bool((log.handle > 0).any()), notes)


def _intervals(name: str, table: Table, options: HistoryOptions) -> Past:
    try:
        forecast = forecast_of(name, table, options)
    except columns.MissingColumnError as error:
        raise InputError(
            f"{error} If each row is one call, give --arrival-column instead."
        ) from None
    return Past(forecast, bool(find_measures(table, options).aht), list(forecast.assumptions))
