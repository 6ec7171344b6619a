"""A record of what happened, whether it has a row for each call or for each interval."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..model.calendar import DAY, Calendar, wall_time
from ..model.checks import Counts, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Note, Place, assumption, warning
from ..model.wording import quoted
from . import limits, vocabulary
from .calls import CallLog, LogLayout, read_log
from .calls.asterisk import as_call_table
from .calls.layout import is_log, is_log_header
from .columns import Finder, MissingColumnError, concepts, words
from .dates import read_dates
from .durations import read_durations, read_handle_times, unit_in_name
from .intervals import layouts
from .intervals.assembly import assemble
from .intervals.measures import volume_columns
from .intervals.options import Options
from .intervals.queues import by_queue, has_times_of_day
from .numbers import NumberReader
from .rows import data_rows
from .sources import Source, describe_unread, one_sheet, read_tables
from .stamps import unnamed_days
from .table import Row, Table
from .vocabulary import Role

# A sheet's name is that of its queue, but for these.
_KINDS_OF_SHEET = frozenset(
    [
        "daily",
        "day",
        "days",
        "interval",
        "intervals",
        "intraday",
        "hourly",
        "totals",
        "total",
        "by",
        "diario",
        "intervalo",
    ]
)


class Observed(NamedTuple):
    """The service that a history shows, by row: None without the column, and NaN for a blank."""

    service_level: Floats | None
    abandon_rate: Floats | None
    asa: Floats | None
    """In seconds."""
    scheduled: Floats | None


class DailyTotals(NamedTuple):
    """A workbook's figures by date, which often go back further than its intervals."""

    days: Counts
    """Days since 1970, rising."""
    calls: Floats | None
    aht: Floats | None
    service_level: Floats | None
    abandon_rate: Floats | None
    scheduled: Floats | None
    """The people on that day."""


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


def _calls(table: Table, layout: LogLayout, options: Options) -> Past:
    notes: list[Note] = []
    log = read_log(table, layout, options, notes)
    return Past(log, options.aht is None and bool((log.handle > 0).any()), notes)


def _intervals(
    name: str, table: Table, sheets: Sequence[Table], is_only: bool, options: Options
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
    daily, used = _daily_totals(name or table.sheet, sheets, is_only, options, notes)
    if daily is not None:
        unread = [sheet.sheet for sheet in sheets if sheet.sheet not in used]
        notes = [note for note in notes if note.code != "sheets-unread"] + describe_unread(unread)
        if forecast.calendar == Calendar.NO_YEAR and (year := _year_of(forecast, daily)):
            template = (
                "The dates have no year, and their calls match the daily totals of {year}{?year}."
            )
            notes = [note for note in notes if note.code in ("daily-totals", "sheets-unread")]
            forecast, line = assemble(name, table, replace(options, year=year))
            notes[:0] = [note for note in forecast.notes if note.code != "sheets-unread"]
            notes.append(assumption("year-from-totals", template, year=year))
    by_row = _observed(table, options, notes)
    observed = Observed(*(None if values is None else line.given(values) for values in by_row))
    has_aht = options.aht is None and not np.isnan(forecast.aht).all()
    return Past(forecast, has_aht, notes, observed, daily)


def _observed(table: Table, options: Options, notes: list[Note]) -> Observed:
    """For each row of the table. Nothing here is needed, so a bad column is only a warning."""
    finder, reader = options.finder, NumberReader(table, options.decimal, [])

    def optional(role: Role, read: Callable[[int], Floats]) -> Floats | None:
        position = finder.first(table.header, role)
        try:
            values = None if position is None else read(position)
        except InputError as error:
            notes.append(warning("column-unused", "Did not use {reason}", reason=error.note))
            return None
        return None if values is None or np.isnan(values).all() else values

    def share_of_calls(position: int) -> Floats:
        calls = reader.total(volume_columns(table.header, finder) or [position])
        return reader.numbers(position) / np.where(calls > 0, calls, np.nan)

    def seconds(position: int) -> Floats:
        return read_durations(*reader.marked(position), unit_in_name(table.header[position]))

    abandon_rate = optional(vocabulary.ABANDONED, share_of_calls)
    if abandon_rate is None:
        abandon_rate = optional(vocabulary.ABANDON_RATE, reader.shares)
    return Observed(
        optional(vocabulary.SERVICE_LEVEL, reader.shares),
        abandon_rate,
        optional(vocabulary.ASA, seconds),
        optional(vocabulary.SCHEDULED, reader.numbers),
    )


def _daily_totals(
    queue: str, sheets: Sequence[Table], is_only: bool, options: Options, notes: list[Note]
) -> tuple[DailyTotals | None, list[str]]:
    """The queue's figures from sheets with a row for each date, and the names of those sheets."""
    figures: dict[str, tuple[Counts, Floats]] = {}
    used = []
    for sheet in sheets:
        try:
            days, columns = _daily_columns(_own_words(queue), sheet, is_only, options)
        except InputError as error:
            notes.append(warning("sheet-unused", "Did not use {reason}", reason=error.note))
            continue
        if new := {
            name: (days, v) for name, v in columns.items() if v is not None and name not in figures
        }:
            figures |= new
            used.append(sheet.sheet)
            template = "Read daily totals from the sheet {sheet}."
            notes.append(assumption("daily-totals", template, sheet=quoted(sheet.sheet)))
    if not figures:
        return None, []
    all_days = np.unique(np.concatenate([days for days, _ in figures.values()]))

    def on_all_days(name: str) -> Floats | None:
        if name not in figures:
            return None
        values = np.full(all_days.size, np.nan)
        values[np.searchsorted(all_days, figures[name][0])] = figures[name][1]
        return values

    return DailyTotals(all_days, *map(on_all_days, DailyTotals._fields[1:])), used


def _own_words(name: str) -> list[str]:
    return [word for word in words(name) if word not in _KINDS_OF_SHEET]


def _daily_columns(
    queue: list[str], sheet: Table, is_only: bool, options: Options
) -> tuple[Counts, dict[str, Floats | None]]:
    """What one sheet has for the queue with these words in its name."""
    finder, nothing = Finder(vocabulary.OF_INTERVALS), (np.empty(0, np.int64), {})
    date = finder.first(sheet.header, vocabulary.DATE)
    if (date := unnamed_days(sheet) if date is None else date) is None:
        return nothing
    own_column = [at for at, name in enumerate(sheet.header) if queue and _own_words(name) == queue]
    if (names := finder.first(sheet.header, vocabulary.QUEUE)) is not None:
        cells = sheet.column(names).cells
        sheet = sheet.select([at for at, cell in enumerate(cells) if _own_words(cell) == queue])
    elif not (own_column or is_only or _own_words(sheet.sheet) == queue):
        return nothing
    if not sheet.rows:
        return nothing

    sheet = data_rows(sheet, date, [])
    reader, column = NumberReader(sheet, options.decimal, []), sheet.column(date)
    texts = [cell.removesuffix(" 00:00:00") for cell in column.cells]
    days, calendar = read_dates(
        texts,
        options.date_order,
        None,
        lambda text, code, problem, **values: column.error(
            texts.index(text), code, problem, **values
        ),
        [],
    )
    if not calendar.has_dates or len(set(days)) < len(days):
        problem = "the rows do not each have a full date of their own."
        raise InputError.of("not-daily", problem, Place(sheet.source))
    if own_column:
        is_staff = {"agents", "scheduled"} & concepts(sheet.sheet)
        return np.array(days), {"scheduled" if is_staff else "calls": reader.numbers(own_column[0])}
    volume, aht = volume_columns(sheet.header, finder), finder.first(sheet.header, vocabulary.AHT)
    columns = _observed(sheet, replace(options, columns=None, calls_column=None), [])._asdict()
    columns["calls"] = (
        reader.total(volume if finder.first(sheet.header, vocabulary.CALLS) is None else volume[:1])
        if volume
        else None
    )
    with suppress(InputError):
        if aht is not None:
            columns["aht"] = read_handle_times([reader.marked(aht)], options.aht_unit, DAY, [])
    del columns["asa"]
    return np.array(days), columns


def _year_of(forecast: Forecast, daily: DailyTotals) -> int | None:
    """The one year in which the daily totals are plainly those of the intervals."""
    if daily.calls is None:
        return None
    days, date = np.unique(forecast.times // DAY, return_inverse=True)
    totals = np.bincount(date, np.nan_to_num(forecast.calls))
    first = wall_time(int(days[0]) * DAY)
    misses = {}
    for year in {wall_time(day * DAY).year for day in daily.days.tolist()}:
        with suppress(ValueError):  # The year has no 29 February.
            shift = (first.replace(year=year) - first).days
            _, ours, theirs = np.intersect1d(days + shift, daily.days, return_indices=True)
            known = daily.calls[theirs] > 0
            if known.sum() >= 7:
                misses[year] = np.median(
                    np.abs(totals[ours][known] / daily.calls[theirs][known] - 1)
                )
    best, *others = sorted(misses, key=misses.__getitem__) or [None]
    is_plain = best is not None and misses[best] < 0.1
    return best if is_plain and all(misses[year] > 2 * misses[best] for year in others) else None
