"""What a history has beside its calls: the service that was given, and totals by date."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..model.calendar import DAY, wall_time
from ..model.checks import Counts, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Note, Place, assumption, warning
from ..model.wording import quoted
from . import vocabulary
from .columns import Finder
from .dates import read_dates
from .durations import read_durations, read_handle_times, unit_in_name
from .intervals.options import Options
from .intervals.volume import find_volume, volume_columns
from .lexicon import concepts, words
from .numbers import NumberReader
from .rows import data_rows
from .stamps import unnamed_days
from .table import Column, RawTable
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


def read_observed(reader: NumberReader, finder: Finder, notes: list[Note]) -> Observed:
    """For each row of the table. Nothing here is needed, so a bad column is only a warning."""
    table = reader.table

    def optional(role: Role, read: Callable[[int], Floats]) -> Floats | None:
        position = finder.first(table.header, role)
        try:
            values = None if position is None else read(position)
        except InputError as error:
            notes.append(warning("column-unused", "Did not use {reason}", reason=error.note))
            return None
        return None if values is None or np.isnan(values).all() else values

    def share_of_calls(position: int) -> Floats:
        calls = reader.total(find_volume(table, finder, reader, []))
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


def read_daily_totals(
    queue: str, sheets: Sequence[RawTable], is_only: bool, options: Options, notes: list[Note]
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
    queue: list[str], sheet: RawTable, is_only: bool, options: Options
) -> tuple[Counts, dict[str, Floats | None]]:
    """What one sheet has for the queue with these words in its name."""
    finder, header = Finder(vocabulary.OF_INTERVALS), sheet.header
    date = finder.first(header, vocabulary.DATE)
    date = unnamed_days(sheet) if date is None else date
    # The queue may be named in a heading, in a column of queues, or by the sheet.
    own_column = [at for at, name in enumerate(header) if queue and _own_words(name) == queue]
    if (names := finder.first(header, vocabulary.QUEUE)) is not None:
        cells = sheet.column(names).cells
        sheet = sheet.select([at for at, cell in enumerate(cells) if _own_words(cell) == queue])
    elif not (own_column or is_only or _own_words(sheet.sheet) == queue):
        date = None
    if date is None or not sheet.rows:
        return np.empty(0, np.int64), {}

    sheet = data_rows(sheet, date, [])
    days, reader = _dates(sheet.column(date), options), NumberReader(sheet, options.decimal, [])
    if own_column:
        is_staff = {"agents", "scheduled"} & concepts(sheet.sheet)
        return days, {"scheduled" if is_staff else "calls": reader.numbers(own_column[0])}
    columns = read_observed(reader, finder, [])._asdict()
    del columns["asa"]
    if volume_columns(header, finder):
        columns["calls"] = reader.total(find_volume(sheet, finder, reader, []))
    if (aht := finder.first(header, vocabulary.AHT)) is not None:
        columns["aht"] = read_handle_times([reader.marked(aht)], options.aht_unit, DAY, [])
    return days, columns


def _dates(column: Column, options: Options) -> Counts:
    texts = [cell.removesuffix(" 00:00:00") for cell in column.cells]

    def refuse(text: str, code: str, problem: str, /, **values: Any) -> InputError:
        return column.error(texts.index(text), code, problem, **values)

    days, calendar = read_dates(texts, options.date_order, None, refuse, [])
    if not calendar.has_dates or len(set(days)) < len(days):
        problem = "the rows do not each have a full date of their own."
        raise InputError.of("not-daily", problem, Place(column.source))
    return np.array(days)


def year_of(forecast: Forecast, daily: DailyTotals) -> int | None:
    """The one year in which the daily totals are plainly those of the intervals."""
    if daily.calls is None:
        return None
    days, date = np.unique(forecast.times // DAY, return_inverse=True)
    totals = np.bincount(date, np.nan_to_num(forecast.calls))
    first = wall_time(int(days[0]) * DAY)
    misses = []
    for year in {wall_time(day * DAY).year for day in daily.days.tolist()}:
        with suppress(ValueError):  # The year has no 29 February.
            shift = (first.replace(year=year) - first).days
            _, ours, theirs = np.intersect1d(days + shift, daily.days, return_indices=True)
            known = daily.calls[theirs] > 0
            if known.sum() >= 7:
                ratios = totals[ours][known] / daily.calls[theirs][known]
                misses.append((float(np.median(np.abs(ratios - 1))), year))
    (least, year), *others = sorted(misses) or [(1.0, 0)]
    return year if least < 0.1 and all(miss > 2 * least for miss, _ in others) else None
