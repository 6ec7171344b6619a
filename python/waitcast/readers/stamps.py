"""When each row starts: which columns say so, and what they say."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, filterfalse, groupby, islice
from typing import Any, NamedTuple

import numpy as np

from ..model.calendar import DAY, HOUR, MINUTE, MONTHS, Calendar
from ..model.checks import Counts
from ..model.errors import InputError
from ..model.notes import Note, assumption
from ..model.wording import counted
from . import vocabulary
from .clock import (
    is_bare_date,
    is_real_date,
    late_clock,
    split_stamp,
    without_clock,
    without_midnight,
)
from .columns import Finder
from .dates import is_day, read_dates
from .lexicon import words
from .numbers import parse_number
from .table import Column, RawTable, is_blank
from .vocabulary import Role

_NOT_A_TIME = "has no time of day that can be read. Write 08:30 or 2026-01-31 08:30."
_HOUR_WORDS = frozenset(["hour", "hr", "time", "heure", "hora", "horario", "uhrzeit", "stunde"])
_SPREADSHEET_DAYS = range(10_000, 100_000)
_ROWS_SAMPLED = 20


class TimeColumns(NamedTuple):
    """The positions of the time of day, and of the date's parts where they stand apart."""

    time: int
    date: int | None = None
    month: int | None = None
    year: int | None = None
    weekday: int | None = None
    """A column against which to check the dates."""

    def dates(self) -> list[int]:
        return [at for at in (self.year, self.month, self.date) if at is not None]

    def positions(self) -> list[int]:
        return sorted([*self.dates(), self.time])


class Stamps(NamedTuple):
    """Each row's start in seconds, on the clock of the file."""

    times: Counts
    calendar: Calendar
    column: Column


def first_cells(table: RawTable, position: int, rows: int = _ROWS_SAMPLED) -> list[str]:
    """The first rows' cells that are not empty."""
    return [row[position] for row in table.rows[:rows] if position < len(row) and row[position]]


def holds_numbers(table: RawTable, position: int) -> bool:
    """Whether most of the first values are numbers, despite a typing error or a blank night."""
    values = (row[position] for row in table.rows if position < len(row))
    cells = list(islice(filterfalse(is_blank, values), _ROWS_SAMPLED))
    numbers = [cell for cell in cells if any(parse_number(cell, mark) is not None for mark in ".,")]
    return 2 * len(numbers) > len(cells)


def first_stamps(
    table: RawTable, position: int, rows: int = _ROWS_SAMPLED
) -> list[tuple[str, int]]:
    return [stamp for stamp in map(split_stamp, first_cells(table, position, rows)) if stamp]


def unnamed_days(table: RawTable) -> int | None:
    """A column without a heading that holds dates or weekdays."""
    for at in (at for at, name in enumerate(table.header) if not name):
        cells = [without_midnight(cell) for cell in first_cells(table, at)]
        if 2 * sum(map(is_day, cells)) > len(cells):
            return at
    return None


def find_times(table: RawTable, finder: Finder) -> TimeColumns:
    """The time column, with the date's columns unless it holds dates itself."""
    time = _time_position(table, finder)

    def first(role: Role) -> int | None:
        return next((at for at in finder.matches(table.header, role) if at != time), None)

    day = first(vocabulary.DAY)
    if finder.is_named(vocabulary.DATE):
        return TimeColumns(time, finder.find(table, vocabulary.DATE)[0], weekday=day)
    if any(is_real_date(date) for date, _ in first_stamps(table, time)):
        return TimeColumns(time, weekday=day)
    for date in (first(vocabulary.DATE), unnamed_days(table)):
        if date not in (None, time):
            return TimeColumns(time, date, weekday=day)
    if day is None:
        return TimeColumns(time)
    # Of a weekday and a day of the month, the second says more.
    days = finder.matches(table.header, vocabulary.DAY)
    numbered = [at for at in days if all(map(str.isdecimal, first_cells(table, at)))]
    month = first(vocabulary.MONTH)
    day = numbered[0] if numbered and month is not None else day
    return TimeColumns(time, day, month, first(vocabulary.YEAR))


def _time_position(table: RawTable, finder: Finder) -> int:
    header = table.header
    if finder.is_named(vocabulary.TIME):
        return finder.find(table, vocabulary.TIME)[0]
    named = [guess.position for guess in finder.guesses(header, vocabulary.TIME)]
    dates = finder.matches(header, vocabulary.DATE)
    if len(named) == 1 and not dates:
        return named[0]
    claimed = finder.claimed(header)
    # Data frames save their index with no name.
    unnamed = [
        at
        for at, name in enumerate(header)
        if (not name or at == 0) and at not in claimed
        if (stamps := first_stamps(table, at)) and (not name or stamps[0][0])
    ]
    # "Interval" may be a counter, and "Date" all midnights, beside the real time of day.
    for at in (*named, *dates, *([] if named else unnamed)):
        if len({clock for _, clock in first_stamps(table, at)}) > 1:
            return at
    if candidates := [*named, *unnamed, *dates]:
        return candidates[0]
    raise finder.missing(table, vocabulary.TIME)


def read_stamps(
    table: RawTable, columns: TimeColumns, order: str | None, year: int | None, notes: list[Note]
) -> Stamps:
    column = source = table.column(columns.time)
    texts, clocks = _split(column, notes)
    if columns.date is not None:
        source = _date_column(table, columns)
        dates = {cell: without_clock(cell) for cell in source.distinct()}
        texts = [dates.get(cell, "") for cell in source.cells]
    elif not all(texts) and not any(map(is_real_date, set(texts))):
        texts = [""]  # A spreadsheet saves the times from 24:00 on with its first date.
    if not any(texts):
        return Stamps(_past_midnight(clocks), Calendar.TIMES_ONLY, column)

    def refuse(text: str, code: str, problem: str, /, **values: Any) -> InputError:
        return source.error(texts.index(text), code, problem, **values)

    if not texts[0]:
        raise source.error(0, "no-date", "has no date, though later rows do. Add it.")
    by_date = groupby(carried_down(texts, "date", notes))
    runs, lengths = zip(*((text, len(list(rows))) for text, rows in by_date), strict=True)
    weekdays: list[str] = []
    if columns.weekday is not None:
        firsts = table.select([0, *accumulate(lengths[:-1])])
        weekdays += firsts.column(columns.weekday).cells
    days, calendar = read_dates(runs, order, year, refuse, notes, weekdays)
    return Stamps(np.repeat(days, lengths) * DAY + clocks, calendar, column)


def _split(column: Column, notes: list[Note]) -> tuple[list[str], Counts]:
    """Each row's date as text, which may be empty, and its time of day."""
    numbers = _split_numbers(column, notes)
    dates: dict[str, str] = {}
    texts, unreadable = [], []
    clocks: list[int] = []
    for index, stamp in enumerate(map(numbers.get if numbers else split_stamp, column.cells)):
        if stamp is None:
            cell = column.cells[index]
            late = late_clock(cell)
            # Far from the time above it, 88:00 is a slip of the hand.
            if late is not None and (not clocks or abs(late - clocks[-1]) <= DAY / 2):
                stamp = ("", late)
            else:
                stamp = (cell, 0)
                if not is_bare_date(cell):
                    unreadable.append(cell)
        texts.append(dates.setdefault(stamp[0], stamp[0]))
        clocks.append(stamp[1])
    if unreadable:
        raise column.unreadable(unreadable, "bad-time", _NOT_A_TIME)
    return texts, np.array(clocks, dtype=np.int64)


def _split_numbers(column: Column, notes: list[Note]) -> dict[str, tuple[str, int]] | None:
    """The stamps of a column of bare numbers, where their range shows what they are."""
    if not all(re.fullmatch(r"\d{1,5}([.,]\d+)?", cell) for cell in column.cells):
        return None
    cells = column.distinct()
    values = {cell: float(cell.replace(",", ".")) for cell in cells}
    low, high = min(values.values()), max(values.values())
    whole = all(cell.isdecimal() for cell in cells)
    # An "interval" or a "period" from 1 upwards may count rows of any length.
    named_hours = not _HOUR_WORDS.isdisjoint(words(column.name))
    if whole and named_hours and high <= 24 and (high < 24 or low > 0):
        form = "hours of the day, named by their end" if high == 24 else "hours of the day"
        notes.append(describe_times(form))
        return {cell: ("", (int(cell) - (high == 24)) * HOUR) for cell in cells}
    if whole and 100 <= high < 2400 and all(value % 100 < 60 for value in values.values()):
        notes.append(describe_times("hours and minutes, as in 830 for 08:30"))
        return {cell: ("", int(cell) // 100 * HOUR + int(cell) % 100 * MINUTE) for cell in cells}
    if int(low) in _SPREADSHEET_DAYS or (high < 1 and any(len(cell) > 4 for cell in cells)):
        notes.append(describe_times("a spreadsheet's fractions of a day"))
        return {
            cell: (str(int(value) or ""), round(value % 1 * DAY / MINUTE) * MINUTE)
            for cell, value in values.items()
        }
    return None


def describe_times(form: str) -> Note:
    return assumption("form-of-times", "Times are {form}.", form=form)


def carried_down(cells: Sequence[str], what: str, notes: list[Note]) -> Sequence[str]:
    """Merged cells leave a date or a queue's name on the first of its rows only."""
    if not (blanks := cells.count("")):
        return cells
    template = "The {what} above was carried down to {rows} without one."
    notes.append(assumption("carried-down", template, what=what, rows=counted(blanks, "row")))
    carried = [cells[0]]
    for cell in cells[1:]:
        carried.append(cell or carried[-1])
    return carried


def _date_column(table: RawTable, columns: TimeColumns) -> Column:
    """The date column, or one made up of the day, month and year."""
    assert columns.date is not None
    days = table.column(columns.date)
    if columns.month is None or not any(cell.isdecimal() for cell in _whole(days)):
        return days
    month_names = {str(number): name for number, name in enumerate(MONTHS, start=1)}
    months = [month_names.get(cell, cell) for cell in _whole(table.column(columns.month))]
    years = [""] * len(months) if columns.year is None else _whole(table.column(columns.year))
    cells = [" ".join(parts).strip() for parts in zip(_whole(days), months, years, strict=True)]
    name = " + ".join(
        table.header[at] for at in (columns.date, columns.month, columns.year) if at is not None
    )
    return replace(days, name=name, cells=cells)


def _whole(column: Column) -> list[str]:
    """A data frame writes 12 as 12.0 once its column has an empty cell."""
    numbers = {cell: parse_number(cell) for cell in column.distinct()}
    plain = {cell: f"{number:g}" for cell, number in numbers.items() if number is not None}
    return [plain.get(cell, cell) for cell in column.cells]


def _past_midnight(clocks: Counts) -> Counts:
    """Times without dates may run through one midnight, if they keep their pace across it."""
    clocks -= clocks.min() // DAY * DAY
    gaps = np.diff(clocks)
    back = np.flatnonzero(gaps < 0)
    if back.size != 1 or clocks[-1] >= clocks[0] or gaps[back[0]] + DAY > max(gaps.max(), HOUR):
        return clocks
    return np.where(np.arange(clocks.size) > back[0], clocks + DAY, clocks)
