"""A record of what happened, whether it has a row for each call or for each interval."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..model.calendar import Calendar
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Note, assumption
from . import limits, vocabulary
from .calls import CallLog, LogLayout, read_log
from .calls.asterisk import as_call_table
from .calls.layout import is_log, is_log_header
from .columns import MissingColumnError
from .intervals import layouts
from .intervals.assembly import assemble
from .intervals.options import Options
from .intervals.queues import by_queue, has_times_of_day
from .numbers import NumberReader
from .observed import DailyTotals, Observed, read_daily_totals, read_observed, year_of
from .sources import Source, describe_unread, one_sheet, read_tables
from .table import RawTable, Row

__all__ = ["DailyTotals", "Observed", "Past", "past_readers"]


class Past(NamedTuple):
    record: CallLog | Forecast
    has_aht: bool
    """Whether the handle times come from the record."""
    notes: list[Note]
    observed: Observed | None = None
    daily: DailyTotals | None = None


def past_readers(
    source: Source, layout: LogLayout, options: Options
) -> dict[str, Callable[[], Past]]:
    """For each queue, the call that reads it. The source is read once: it may be a pipe."""
    finder, says_log = layout.finder(options), layout.says_log(options)
    met_log = False

    def is_header(row: Row) -> bool:
        nonlocal met_log
        if is_log_header(row, finder):
            met_log = True
            return True
        # A call's several stamps would pass for the header of a table with a column for each day.
        if met_log:
            return not any(c[:1].isdigit() for c in row) and layouts.names_time_and_volume(
                row, options.finder
            )
        return layouts.is_header(row, options.finder)

    tables = read_tables(
        source,
        is_header,
        encoding=options.encoding,
        sheet=options.sheet,
        most_rows=limits.MOST_CALLS,
    )
    tables = list(map(as_call_table, tables))
    if says_log:
        logs = [table for table in tables if finder.matches(table.header, vocabulary.ARRIVAL)]
    else:
        counts_calls = options.finder.is_named(vocabulary.CALLS)
        logs = [table for table in tables if not counts_calls and is_log(table, finder)]
    if logs or says_log:
        finder.check_names(tables)
        return {options.queue or "": partial(_calls, one_sheet(tables, logs), layout, options)}
    for table in tables:
        limits.check(table.source, len(table.rows), limits.MOST_ROWS, "rows")
    options = replace(options, agents=layout.agent_column or True)
    queues = by_queue(tables, options.finder, options.queue)
    daily = [t for t in tables if len(tables) > 1 and not has_times_of_day(t, options.finder)]
    is_only = len(tables) - len(daily) == len(queues) == 1 and options.queue is None
    return {
        name: partial(_intervals, name, table, daily, is_only, options)
        for name, table in queues.items()
    }


def _calls(table: RawTable, layout: LogLayout, options: Options) -> Past:
    notes: list[Note] = []
    log = read_log(table, layout, options, notes)
    return Past(log, options.aht is None and bool((log.handle > 0).any()), notes)


def _intervals(
    name: str, table: RawTable, sheets: Sequence[RawTable], is_only: bool, options: Options
) -> Past:
    try:
        forecast, line = assemble(name, table, options)
    except MissingColumnError as error:
        raise InputError.of(
            error.note.code,
            "{problem} If each row is one call, give {@arrival_column} instead.",
            problem=error.note,
        ) from None
    notes = list(forecast.notes)
    daily, used = read_daily_totals(name or table.sheet, sheets, is_only, options, notes)
    if daily is not None:
        unread = [sheet.sheet for sheet in sheets if sheet.sheet not in used]
        notes = [note for note in notes if note.code != "sheets-unread"] + describe_unread(unread)
        if forecast.calendar == Calendar.NO_YEAR and (year := year_of(forecast, daily)):
            template = (
                "The dates have no year, and their calls match the daily totals of {year}{?year}."
            )
            notes = [note for note in notes if note.code in ("daily-totals", "sheets-unread")]
            forecast, line = assemble(name, table, replace(options, year=year))
            notes[:0] = [note for note in forecast.notes if note.code != "sheets-unread"]
            notes.append(assumption("year-from-totals", template, year=year))
    by_row = read_observed(NumberReader(table, options.decimal, []), options.finder, notes)
    observed = Observed(*(None if values is None else line.given(values) for values in by_row))
    has_aht = options.aht is None and not np.isnan(forecast.aht).all()
    return Past(forecast, has_aht, notes, observed, daily)
