"""What a history has beside its calls: the service that was given, and totals by date."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..model.calendar import DAY, wall_time
from ..model.checks import Floats
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Note, Place, assumption, warning
from ..model.wording import quoted
from . import vocabulary
from .columns import Finder
from .dates import read_full_dates
from .intervals.options import Options
from .intervals.volume import find_volume, volume_columns
from .lexicon import concepts, words
from .numbers import NumberReader, optional
from .rows import data_rows
from .stamps import unnamed_days
from .table import RawTable
from .vocabulary import Role

# A sheet's name is that of its queue, but for these words.
_KINDS_OF_SHEET = (
    *("daily", "day", "days", "interval", "intervals", "intraday", "hourly", "totals", "total"),
    *("by", "diario", "intervalo"),
)
_FEWEST_MATCHES, _MOST_MISMATCH = 7, 0.1


class Observed(NamedTuple):
    """The service that a history shows, by row: None without the column, and NaN for a blank."""

    service_level: Floats | None = None
    abandon_rate: Floats | None = None
    scheduled: Floats | None = None


class DailyTotals(NamedTuple):
    """A workbook's figures by day number, which often go back further than its intervals."""

    calls: Mapping[int, float]
    scheduled: Mapping[int, float]
    """The people on that day."""


def read_observed(reader: NumberReader, finder: Finder, notes: list[Note]) -> Observed:
    """For each row of the table. Nothing here is needed, so a bad column is only a warning."""
    table = reader.table

    def column(role: Role, read: Callable[[int], Floats]) -> Floats | None:
        return optional(read, finder.first(table.header, role), notes)

    def share_of_calls(position: int) -> Floats:
        calls = reader.total(find_volume(table, finder, reader, []))
        return reader.numbers(position) / np.where(calls > 0, calls, np.nan)

    abandon_rate = column(vocabulary.ABANDONED, share_of_calls)
    if abandon_rate is None:
        abandon_rate = column(vocabulary.ABANDON_RATE, reader.shares)
    service_level = column(vocabulary.SERVICE_LEVEL, reader.shares)
    return Observed(service_level, abandon_rate, column(vocabulary.SCHEDULED, reader.numbers))


def read_daily_totals(
    queue: str, sheets: Sequence[RawTable], is_only: bool, options: Options, notes: list[Note]
) -> tuple[DailyTotals, list[str]]:
    """The queue's figures from sheets with a row for each date, and the names of those sheets.

    Each figure comes from the first sheet that has it. `is_only`: the file has no other queue.
    """
    totals, used = DailyTotals({}, {}), []
    for sheet in sheets:
        try:
            found = _on_sheet(_own_words(queue), sheet, is_only, options)
        except InputError as error:
            notes.append(warning("sheet-unused", "Did not use {reason}", reason=error.note))
            continue
        fuller = DailyTotals(totals.calls or found.calls, totals.scheduled or found.scheduled)
        if fuller != totals:
            totals = fuller
            used.append(sheet.sheet)
            template = "Read daily totals from the sheet {sheet}."
            notes.append(assumption("daily-totals", template, sheet=quoted(sheet.sheet)))
    return totals, used


def _own_words(name: str) -> list[str]:
    return [word for word in words(name) if word not in _KINDS_OF_SHEET]


def _on_sheet(queue: list[str], sheet: RawTable, is_only: bool, options: Options) -> DailyTotals:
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
        return DailyTotals({}, {})

    sheet = data_rows(sheet, date, [])
    day_of = read_full_dates([sheet.column(date)], options.date_order, [])
    days = [day_of[cell] for cell in sheet.column(date).cells]
    if len(set(days)) < len(days):
        problem = "the rows do not each have a full date of their own."
        raise InputError.of("not-daily", problem, Place(sheet.source))

    def by_day(values: Floats | None) -> dict[int, float]:
        return {} if values is None else dict(zip(days, values.tolist(), strict=True))

    reader = NumberReader(sheet, options.decimal, [])
    if own_column:
        figures = by_day(reader.numbers(own_column[0]))
        is_staff = {"agents", "scheduled"} & concepts(sheet.sheet)
        return DailyTotals({}, figures) if is_staff else DailyTotals(figures, {})
    calls = None
    if volume_columns(header, finder):
        calls = reader.total(find_volume(sheet, finder, reader, []))
    return DailyTotals(by_day(calls), by_day(read_observed(reader, finder, []).scheduled))


def year_of(forecast: Forecast, daily_calls: Mapping[int, float]) -> int | None:
    """The one year in which the daily totals are plainly those of the intervals."""
    days, date = np.unique(forecast.times // DAY, return_inverse=True)
    totals = np.bincount(date, np.nan_to_num(forecast.calls))
    first = wall_time(int(days[0]) * DAY)
    misses = []
    for year in {wall_time(day * DAY).year for day in daily_calls}:
        with suppress(ValueError):  # The year has no 29 February.
            shift = (first.replace(year=year) - first).days
            stated = np.array([daily_calls.get(day + shift, 0) for day in days.tolist()])
            known = stated > 0
            if known.sum() >= _FEWEST_MATCHES:
                misses.append((float(np.median(np.abs(totals[known] / stated[known] - 1))), year))
    if not misses:
        return None
    (least, year), *others = sorted(misses)
    return year if least < _MOST_MISMATCH and all(miss > 2 * least for miss, _ in others) else None
