"""A record of what happened, whether it has a row for each call or for each interval."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..model.errors import InputError
from . import columns
from .calls import CallLog, LogLayout, is_log, is_log_header, read_log
from .forecast import Forecast
from .intervals import shapes
from .intervals.options import Options
from .intervals.queues import by_queue
from .intervals.reader import _chosen, _forecast
from .sources import Source, describe_unread, read_tables
from .table import Table
from .wording import listed, quoted


class Past(NamedTuple):
    record: CallLog | Forecast
    has_aht: bool
    """Whether the handle times come from the record."""
    notes: list[str]


def past_readers(
    source: Source, layout: LogLayout, options: Options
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

    tables = read_tables(source, is_header, encoding=options.encoding, sheet=options.sheet)
    logs = [table for table in tables if not options.calls_column and is_log(table, layout)]
    if len(logs) > 1:
        sheets = listed([quoted(table.sheet) for table in logs], most=20, last="or")
        raise InputError(f"{logs[0].file}: the log could be {sheets}. Choose one with --sheet.")
    if logs or replace(layout, agent_column=None) != LogLayout():
        log = (logs or tables)[0]
        unread = describe_unread([table.sheet for table in tables if table is not log])
        log = replace(log, notes=(*log.notes, *unread))
        return {options.queue or "": partial(_calls, log, layout, options)}
    options = replace(options, agents=layout.agent_column or True)
    queues = by_queue(tables, options)
    if options.queue is not None:
        queues = _chosen(tables[0].file, queues, options.queue)
    return {name: partial(_intervals, name, table, options) for name, table in queues.items()}


def forecast_of(table: Table, options: Options) -> Forecast:
    """The forecast in a table that was made in memory."""
    return _forecast("", table, options)


def _calls(table: Table, layout: LogLayout, options: Options) -> Past:
    notes: list[str] = []
    log = read_log(table, layout, options, notes)
    return Past(log, options.aht is None and bool((log.handle > 0).any()), notes)


def _intervals(name: str, table: Table, options: Options) -> Past:
    """A history need have neither handle times nor agents."""
    has_aht = options.aht is None
    while True:
        try:
            forecast = _forecast(name, table, options)
        except InputError as error:
            problem = str(error)
            if options.aht is None and "no column holds the handle time" in problem:
                has_aht, options = False, replace(options, aht=1)
            elif options.agents is True and (
                "no column holds the agents" in problem or "Give --agents." in problem
            ):
                options = replace(options, agents=False)
            elif "no column holds the" in problem:
                raise InputError(
                    f"{problem} If each row is one call, give --arrival-column instead."
                ) from None
            else:
                raise InputError(problem.replace("--agents", "--agent-column")) from None
        else:
            return Past(forecast, has_aht, list(forecast.assumptions))
