"""A queue's past, whether its file has a row for each call or for each interval."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..model import checks
from ..model.calendar import DAY, Calendar, checked_interval
from ..model.checks import Counts, Flags
from ..model.errors import InputError
from ..model.forecast import Forecast, calendar_of
from ..model.notes import Listed, Note, Place, warning
from ..model.wording import quoted
from . import limits, vocabulary
from .calls import CallLog, LogLayout, read_log
from .calls.asterisk import as_call_table
from .calls.detection import is_log, is_log_header
from .columns import Finder, MissingColumnError
from .date_choice import DateChoice
from .intervals import layouts
from .intervals.assembly import Assembled, assemble
from .intervals.options import HistoryOptions, Options
from .intervals.queues import by_queue, has_times_of_day
from .numbers import NumberReader
from .observed import DailyTotals, Observed, read_daily_totals, read_observed, year_of
from .sources import Source, describe_unread, one_sheet, read_tables
from .table import RawTable, Row

# These keywords of `read_forecast` describe the model, which is what a history is to give.
_NOT_FOR_READING = (
    *("aht_cv", "patience", "forecast_error", "shift_end", "preempted_patience", "capacity"),
    *("agents", "scheduled", "needs_agents", "groups"),
)


class Past(NamedTuple):
    """One queue's past as it was read, with the settings that say how to use it."""

    options: Options
    dates: DateChoice
    step: int | None
    """The length of row that was asked for, in seconds."""
    name: str
    record: CallLog | Forecast
    notes: Sequence[Note] = ()
    observed: Observed = Observed()
    daily: DailyTotals = DailyTotals({}, {})

    @property
    def source(self) -> str:
        return self.record.source

    @property
    def calendar(self) -> Calendar:
        record = self.record
        return calendar_of(record) if isinstance(record, Forecast) else record.calendar

    @property
    def days(self) -> Counts:
        """The day of each row or call."""
        times = self.record.arrival if isinstance(self.record, CallLog) else self.record.times
        return (times // DAY).astype(np.int64)

    def chosen(self) -> Flags:
        """The rows or calls on the dates to learn from, of which there must be some."""
        self.dates.check(self.source, self.calendar, self.days)
        return self.dates.holds(self.days)

    def require_dates(self) -> None:
        if not self.calendar.has_dates:
            template = (
                "a history needs full dates for this. If only the year is missing, give {@year}."
            )
            raise InputError.of("needs-dates", template, Place(self.source))


class PastReader(Protocol):
    def __call__(self, row_length: int | None = None) -> Past:
        """`row_length` is that of the source's rows, in case they cannot show it."""


def read_past(
    source: Source | Forecast, keywords: Mapping[str, Any], only_demand: bool = False
) -> Past:
    """That of a source's one queue. The arguments are as in `past_readers`."""
    readers = past_readers(source, keywords, only_demand)
    if len(readers) > 1:
        template = "The queues are {queues}. Choose one with {@queue}."
        raise InputError.of("several-queues", template, queues=Listed([*map(quoted, readers)]))
    return next(iter(readers.values()))()


def past_readers(
    source: Source | Forecast, keywords: Mapping[str, Any], only_demand: bool = False
) -> dict[str, PastReader]:
    """For each queue, the call that reads it. The source is read once: it may be a pipe.

    Args:
        keywords: Those of `fit`.
        only_demand: Whether to pass over the service that was given, and any daily totals.
    """
    reading = dict(keywords)
    dates = DateChoice.checked(
        reading.pop("since", None), reading.pop("until", None), reading.pop("skip", ())
    )
    interval = reading.pop("interval", None)
    step = None if interval is None else checked_interval(interval)
    layout = LogLayout(**{f.name: reading.pop(f.name, None) for f in fields(LogLayout)})
    known = [f.name for f in fields(Options) if f.init and f.name not in _NOT_FOR_READING]
    for name in reading:
        checks.choice("The keyword", name, known)
    options = HistoryOptions(**reading)
    new_past = partial(Past, options, dates, step)

    if isinstance(source, Forecast):
        if layout != LogLayout() or reading.keys() - {"aht"}:
            template = "A Forecast is read already. Give those keywords to read_forecast."
            raise InputError.of("read-already", template)
        return {source.name: lambda row_length=None: new_past(source.name, source)}

    tables = _read_tables(source, layout.finder(options), options)
    if (log := _log_among(tables, layout, options)) is not None:

        def read_calls(row_length: int | None = None) -> Past:
            notes: list[Note] = []
            return new_past(options.queue or "", read_log(log, layout, options, notes), notes)

        return {options.queue or "": read_calls}

    for table in tables:
        limits.check(table.source, len(table.rows), limits.MOST_ROWS, "rows")
    with_agents = replace(options, agents=layout.agent_column or True)
    queues = by_queue(tables, with_agents.finder, options.queue)

    def read_intervals(name: str, row_length: int | None = None) -> Past:
        table = queues[name]
        forecast, line = _assembled(name, table, with_agents, row_length)
        notes = list(forecast.notes)
        if only_demand:
            return new_past(name, forecast, notes)
        daily = _daily_totals(name or table.sheet, tables, len(queues), with_agents, notes)
        if calendar_of(forecast) == Calendar.NO_YEAR and (year := year_of(forecast, daily.calls)):
            forecast, line = _assembled(name, table, replace(with_agents, year=year), row_length)
            notes = _notes_with_year(forecast, year, notes)
        reader = NumberReader(table, options.decimal, [])
        by_row = read_observed(reader, with_agents.finder, notes)
        observed = Observed(*(None if values is None else line.given(values) for values in by_row))
        return new_past(name, forecast, notes, observed, daily)

    return {name: partial(read_intervals, name) for name in queues}


def _read_tables(source: Source, of_logs: Finder, options: Options) -> list[RawTable]:
    met_log = False

    def is_header(row: Row) -> bool:
        nonlocal met_log
        if is_log_header(row, of_logs):
            met_log = True
            return True
        if not met_log:
            return layouts.is_header(row, options.finder)
        # A call's several stamps would pass for the header of a table with a column for each day.
        has_numbers = any(cell[:1].isdigit() for cell in row)
        return not has_numbers and layouts.names_time_and_volume(row, options.finder)

    tables = read_tables(
        source,
        is_header,
        encoding=options.encoding,
        sheet=options.sheet,
        most_rows=limits.MOST_CALLS,
    )
    return list(map(as_call_table, tables))


def _log_among(tables: list[RawTable], layout: LogLayout, options: Options) -> RawTable | None:
    """The table with a row for each call, if there is one or the settings say so."""
    finder = layout.finder(options)
    is_empty_log = not any(t.rows for t in tables) and is_log_header(tables[0].header, finder)
    if layout.says_log(options) or is_empty_log:
        logs = [table for table in tables if finder.matches(table.header, vocabulary.ARRIVAL)]
    else:
        counts_calls = options.finder.is_named(vocabulary.CALLS)
        logs = [table for table in tables if not counts_calls and is_log(table, finder)]
        if not logs:
            return None
    finder.check_names(tables)
    return one_sheet(tables, logs)


def _assembled(name: str, table: RawTable, options: Options, row_length: int | None) -> Assembled:
    try:
        return assemble(name, table, options)
    except MissingColumnError as error:
        raise InputError.of(
            error.note.code,
            "{problem} If each row is one call, give {@arrival_column} instead.",
            problem=error.note,
        ) from None
    except InputError as error:
        if row_length is None or error.note.code != "interval-unknown":
            raise
        return assemble(name, table, replace(options, interval=row_length))


def _daily_totals(
    queue: str, tables: Sequence[RawTable], queues: int, options: Options, notes: list[Note]
) -> DailyTotals:
    """From the sheets without a time of day. Those that serve are no longer listed as unread."""
    sheets = [t for t in tables if len(tables) > 1 and not has_times_of_day(t, options.finder)]
    is_only = len(tables) - len(sheets) == queues == 1 and options.queue is None
    daily, used = read_daily_totals(queue, sheets, is_only, options, notes)
    if used:
        notes[:] = [note for note in notes if note.code != "sheets-unread"]
        notes += describe_unread([sheet.sheet for sheet in sheets if sheet.sheet not in used])
    return daily


def _notes_with_year(forecast: Forecast, year: int, earlier: list[Note]) -> list[Note]:
    """Those of the rows as they were read again, and the earlier ones about the other sheets."""
    of_sheets = ("daily-totals", "sheet-unused", "sheets-unread")
    template = (
        "The dates have no year, and were taken to be of {year}, since their calls match its "
        "daily totals. If they are not, give {@year}."
    )
    return [
        *(note for note in forecast.notes if note.code not in of_sheets),
        *(note for note in earlier if note.code in of_sheets),
        warning("year-from-totals", template, year=year),
    ]
