"""The user's own files of holidays, and of adjustments to a forecast."""

import math
import re
from dataclasses import replace
from typing import NamedTuple

from ..model.calendar import DAY
from ..model.errors import InputError
from ..model.notes import Note, Place, Setting, assumption, warning
from ..model.wording import counted
from . import limits
from .clock import parse_clock, parse_span, without_midnight
from .columns import Finder
from .dates import is_day, read_full_dates
from .intervals.options import Options
from .lexicon import key
from .numbers import NumberReader, parse_number
from .sources import Source, read_table
from .table import Column, RawTable, Row, all_quoted, is_blank
from .vocabulary import CHANGE, OF_ADJUSTMENTS, OF_HOLIDAYS, Role

UNNAMED = "Holiday"
_CLOSED = ("closed", "shut", "cerrado", "fechado", "geschlossen", "ferme")
_CHANGES = ("change", "calls", "aht_change")
_MOST_ROWS = 10_000


class Adjustment(NamedTuple):
    """A change that the user expects, on the days from `first` to `last`."""

    first: int
    last: int
    start: int = 0
    """With `end`: the part of each day, in seconds since midnight."""
    end: int = DAY
    factor: float = 1.0
    calls: float | None = None
    """The calls in that part of each day, in place of the forecast's."""
    aht_factor: float = 1.0
    queue: str = ""
    """Empty for every queue."""
    place: Place | None = None


def read_holidays(source: Source, options: Options, notes: list[Note]) -> dict[int, str]:
    """Each holiday's name, by day number. The file needs only dates, and may lack a header."""
    finder, date = Finder(OF_HOLIDAYS), OF_HOLIDAYS[0]
    table = _table(source, options, finder, date)
    dates, names = (finder.first(table.header, role) for role in OF_HOLIDAYS)
    if dates is None:
        # The first row may be a holiday already.
        listed = [*table.top, *zip(table.row_numbers, table.rows, strict=True)]
        listed = [(n, row) for n, row in listed if any(map(_is_date, row)) or n > table.top[-1][0]]
        if not listed or not any(map(_is_date, listed[0][1])):
            raise _missing(table, date)
        numbers, rows = zip(*listed, strict=True)
        dates = list(map(_is_date, rows[0])).index(True)
        header = ["date"] * max(map(len, rows))
        table = replace(table, header=header, rows=rows, row_numbers=numbers)
    if names is None:
        others = (at for at in range(len(table.header)) if at != dates)
        names = next(
            (at for at in others if not all(map(is_day, table.column(at).distinct()))), None
        )
    day_of = _day_numbers(options.date_order, table.column(dates))
    days = [day_of[cell] for cell in table.column(dates).cells]
    cells = [""] * len(days) if names is None else table.column(names).cells
    template = "Read {holidays} from {source}."
    notes.append(
        assumption(
            "holidays", template, holidays=counted(len(days), "holiday"), source=table.source
        )
    )
    return {day: " ".join(cell.split()) or UNNAMED for day, cell in zip(days, cells, strict=True)}


def read_adjustments(source: Source, options: Options, notes: list[Note]) -> list[Adjustment]:
    """A row has a date or a span of them, perhaps hours and a queue, and what changes."""
    finder = Finder(OF_ADJUSTMENTS)
    table = _table(source, options, finder, OF_ADJUSTMENTS[0], CHANGE)
    positions = {role.name: finder.first(table.header, role) for role in OF_ADJUSTMENTS}
    if positions["date"] is None:  # Then "from" and "to" are dates, and not times of day.
        positions |= {"date": positions["start"], "start": None}
    if positions["start"] is None and positions["last_date"] is None:
        positions |= {"last_date": positions["end"], "end": None}
    if positions["date"] is None:
        raise _missing(table, OF_ADJUSTMENTS[0])
    if all(positions[name] is None for name in _CHANGES):
        raise _missing(table, CHANGE)
    if unread := [n for at, n in enumerate(table.header) if n and at not in positions.values()]:
        template = "Did not read {columns} of {source}."
        notes.append(
            assumption("columns-unread", template, columns=all_quoted(unread), source=table.source)
        )

    empty = Column(table.source, "", [""] * len(table.rows), table.row_numbers)
    columns = {name: empty if at is None else table.column(at) for name, at in positions.items()}
    day_of = _day_numbers(options.date_order, columns["date"], columns["last_date"])
    calls = [None] * len(table.rows)
    if positions["calls"] is not None:
        numbers = NumberReader(table, options.decimal, notes).numbers(positions["calls"]).tolist()
        calls = [None if math.isnan(number) else number for number in numbers]
    adjustments = []
    for row, number in enumerate(table.row_numbers):
        place, first = Place(table.source, number), day_of[columns["date"].cells[row]]
        last = day_of.get(columns["last_date"].cells[row], first)
        if last < first:
            raise columns["last_date"].error(row, "dates-reversed", "is before the first date.")
        if all(is_blank(columns[name].cells[row]) for name in _CHANGES):
            notes.append(warning("adjustment-blank", "this row gives no change.", place))
        adjustments.append(
            Adjustment(
                first,
                last,
                *_hours(columns["hours"], columns["start"], columns["end"], row),
                _factor(columns["change"], row, may_close=True),
                calls[row],
                _factor(columns["aht_change"], row, may_close=False),
                columns["queue"].cells[row],
                place,
            )
        )
    return adjustments


def _table(source: Source, options: Options, finder: Finder, *roles: Role) -> RawTable:
    def is_header(row: Row) -> bool:
        is_named = any(finder.matches(row, role) for role in roles)
        return is_named and not any(map(_is_date, row))

    table = read_table(source, is_header, encoding=options.encoding)
    if not table.rows and not any(map(_is_date, table.header)):
        raise InputError.of("no-rows", "there are no rows below the header.", Place(table.source))
    limits.check(table.source, len(table.rows), _MOST_ROWS, "rows")
    return table


def _missing(table: RawTable, role: Role) -> InputError:
    return InputError.of(
        "missing-column",
        'no column holds {holds}. The columns are {headings}. Call it "{role}".',
        Place(table.source),
        holds=role.holds,
        role=role.name,
        headings=all_quoted(filter(None, table.header)),
    )


def _is_date(cell: str) -> bool:
    return any(map(str.isdigit, cell)) and is_day(without_midnight(cell))


def _day_numbers(order: str | None, dates: Column, *optional: Column) -> dict[str, int]:
    """That of each cell, all read in one order. Only the `optional` columns may have blanks."""
    if blank := [row for row, cell in enumerate(dates.cells) if is_blank(cell)]:
        raise dates.error(blank[0], "bad-date", "is not a date. Write 2026-01-31.")
    columns = dates, *optional
    day_of = read_full_dates(columns, order, [])
    if order or "." in next(iter(day_of), "."):
        return day_of
    # Scattered dates cannot show their order by lying close together, as a history's do.
    for rival in ("dmy", "mdy"):
        try:
            others = read_full_dates(columns, rival, [])
        except InputError:
            continue
        for column in columns:
            if unclear := [cell for cell in column.distinct() if others[cell] != day_of[cell]]:
                raise column.unreadable(
                    unclear[:1],
                    "date-order-unclear",
                    "has its day and month in either order. Write 2026-01-31, or give {setting}.",
                    setting=Setting("date_order"),
                )
    return day_of


def _hours(hours: Column, start: Column, end: Column, row: int) -> tuple[int, int]:
    def clock(column: Column, otherwise: int) -> int:
        if is_blank(column.cells[row]):
            return otherwise
        if (seconds := parse_clock(column.cells[row].lower())) is None:
            raise column.error(row, "bad-time", "is not a time of day. Write 08:30.")
        return seconds

    first, last, blamed = clock(start, 0), clock(end, DAY) or DAY, end
    if not is_blank(hours.cells[row]):
        if (span := parse_span(hours.cells[row].lower())) is None:
            raise hours.error(row, "bad-time", "is not a span of hours. Write 08:00-12:00.")
        first, last, blamed = span[0], sum(span), hours
    if not first < last <= DAY:
        raise blamed.error(row, "past-midnight", "passes midnight. Give a row for each date.")
    return first, last


def _factor(column: Column, row: int, may_close: bool) -> float:
    cell = column.cells[row]
    if is_blank(cell):
        return 1.0
    if may_close and key(cell) in _CLOSED:
        return 0.0
    text = re.sub(r"[\s%]", "", cell).replace(",", ".").replace("\u2212", "-")
    number = parse_number(text)
    # A spreadsheet stores 20% as 0.2. A bare 1.2 or 20 could also be a factor, or calls.
    if number is None or ("%" not in cell and number >= 1):
        raise column.error(row, "bad-change", "is not a change. Write +20% or -5%.")
    factor = 1 + (number / 100 if "%" in cell else number)
    if not 0 <= factor <= 100 or not (factor or may_close):
        raise column.error(row, "bad-change", "is out of range: a fall cannot pass 100%.")
    return factor
