"""The user's own files of holidays, and of adjustments to a forecast."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from ..model.calendar import DAY
from ..model.errors import InputError
from ..model.notes import Note, Place, Setting, assumption, warning
from ..model.wording import counted
from . import limits
from .clock import parse_clock, parse_span, split_stamp
from .columns import Finder
from .dates import is_day, read_dates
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


def read_holidays(source: Source, date_order: str | None, notes: list[Note]) -> dict[int, str]:
    """Each holiday's name, by day number. The file needs only dates, and may lack a header."""
    finder, date = Finder(OF_HOLIDAYS), OF_HOLIDAYS[0]
    table = _table(source, finder, date)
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
    (days,) = _days([table.column(dates)], date_order, required=1)
    cells = [""] * len(days) if names is None else table.column(names).cells
    template = "Read {holidays} from {source}."
    notes.append(
        assumption(
            "holidays", template, holidays=counted(len(days), "holiday"), source=table.source
        )
    )
    return {
        day: " ".join(cell.split()) or UNNAMED
        for day, cell in zip(days, cells, strict=True)
        if day is not None
    }


def read_adjustments(
    source: Source, date_order: str | None, decimal: str | None, notes: list[Note]
) -> list[Adjustment]:
    """A row has a date or a span of them, perhaps hours and a queue, and what changes."""
    finder = Finder(OF_ADJUSTMENTS)
    table = _table(source, finder, OF_ADJUSTMENTS[0], CHANGE)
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
    firsts, lasts = _days([columns["date"], columns["last_date"]], date_order, required=1)
    calls = [None] * len(table.rows)
    if positions["calls"] is not None:
        numbers = NumberReader(table, decimal, notes).numbers(positions["calls"]).tolist()
        calls = [number if number >= 0 else None for number in numbers]
    adjustments = []
    for row, (first, last) in enumerate(zip(firsts, lasts, strict=True)):
        assert first is not None
        if last is not None and last < first:
            raise columns["last_date"].error(row, "dates-reversed", "is before the first date.")
        if all(is_blank(columns[name].cells[row]) for name in _CHANGES):
            place = Place(table.source, table.row_numbers[row])
            notes.append(warning("adjustment-blank", "this row gives no change.", place))
        adjustments.append(
            Adjustment(
                first,
                first if last is None else last,
                *_hours(columns["hours"], columns["start"], columns["end"], row),
                _factor(columns["change"], row, may_close=True),
                calls[row],
                _factor(columns["aht_change"], row, may_close=False),
                columns["queue"].cells[row],
                Place(table.source, table.row_numbers[row]),
            )
        )
    return adjustments


def _table(source: Source, finder: Finder, *roles: Role) -> RawTable:
    def is_header(row: Row) -> bool:
        is_named = any(finder.matches(row, role) for role in roles)
        return is_named and not any(map(_is_date, row))

    table = read_table(source, is_header)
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
    return any(map(str.isdigit, cell)) and is_day(_without_clock(cell))


def _without_clock(cell: str) -> str:
    """Spreadsheets append midnight to a date."""
    stamp = split_stamp(cell) if ":" in cell else None
    return stamp[0] if stamp and not stamp[1] else cell


def _days(columns: list[Column], order: str | None, required: int) -> list[list[int | None]]:
    """The columns' day numbers, all read in one order. The first `required` may have no blank."""
    for column in columns[:required]:
        if blank := [row for row, cell in enumerate(column.cells) if is_blank(cell)]:
            raise column.error(blank[0], "bad-date", "is not a date. Write 2026-01-31.")
    places = {
        _without_clock(cell): (column, cell) for column in columns for cell in column.distinct()
    }
    texts = list(places)

    def refuse(text: str, code: str, problem: str, /, **values: Any) -> InputError:
        column, cell = places[text]
        return column.unreadable([cell], code, problem, **values)

    def read(order: str | None) -> list[int]:
        days, calendar = read_dates(texts, order, None, refuse, [])
        if not calendar.has_dates:
            raise refuse(texts[0], "bad-date", "is not a full date. Write 2026-01-31.")
        return days

    days = read(order) if texts else []
    # Scattered dates cannot show their order by lying close together, as a history's do.
    for rival in () if order or not texts or "." in texts[0] else ("dmy", "mdy"):
        try:
            others = read(rival)
        except InputError:
            continue
        if unclear := [text for text, a, b in zip(texts, days, others, strict=True) if a != b]:
            problem = "has its day and month in either order. Write 2026-01-31, or give {setting}."
            raise refuse(unclear[0], "date-order-unclear", problem, setting=Setting("date_order"))
    by_text = dict(zip(texts, days, strict=True))
    return [[by_text.get(_without_clock(cell)) for cell in column.cells] for column in columns]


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
