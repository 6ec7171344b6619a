"""When each row starts, from one column or several."""

import re
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..model.calendar import DAY, HOUR, MINUTE, MONTHS, Calendar
from ..model.checks import Counts
from ..model.wording import counted
from . import names
from .clock import split_stamp
from .columns import TimeColumns
from .dates import read_dates
from .numbers import parse_number
from .table import Column, Table, is_blank

_NOT_A_TIME = "has no time of day that can be read. Write 08:30 or 2026-01-31 08:30."
_HOUR_WORDS = frozenset(["hour", "hr", "time", "heure", "hora", "uhrzeit"])
_SPREADSHEET_DAYS = range(10_000, 100_000)


class Stamps(NamedTuple):
    """Each row's start in seconds, on the clock of the file."""

    times: Counts
    calendar: Calendar
    column: Column


def read_stamps(
    table: Table, columns: TimeColumns, order: str | None, year: int | None, notes: list[str]
) -> Stamps:
    column = table.column(columns.time)
    texts, clocks = _split(column, notes)

    if columns.date is None:
        source = column
    else:
        source = _date_column(table, columns)
        texts = _without_clocks(source)
    if not any(texts):
        return Stamps(_past_midnight(clocks), Calendar.TIMES_ONLY, column)

    texts = _carry_down(source, texts, notes)
    runs = [(text, len(list(rows))) for text, rows in groupby(texts)]
    days, calendar = read_dates(
        [text for text, _ in runs],
        order,
        year,
        lambda text, problem: source.error(texts.index(text), problem),
        notes,
    )
    return Stamps(np.repeat(days, [rows for _, rows in runs]) * DAY + clocks, calendar, column)


def _split(column: Column, notes: list[str]) -> tuple[list[str], Counts]:
    """Each row's date as text, which may be empty, and its time of day."""
    numbers = _split_numbers(column, notes)
    dates: dict[str, str] = {}
    texts, clocks = [], []
    for index, stamp in enumerate(map(numbers.get if numbers else split_stamp, column.cells)):
        if stamp is None:
            # Some programs write midnight as the bare date.
            if not re.fullmatch(r"\d+([-/.])\w+\1\d+", column.cells[index]):
                raise column.error(index, _NOT_A_TIME)
            stamp = (column.cells[index], 0)
        texts.append(dates.setdefault(stamp[0], stamp[0]))
        clocks.append(stamp[1])
    return texts, np.array(clocks, dtype=np.int64)


def _split_numbers(column: Column, notes: list[str]) -> dict[str, tuple[str, int]] | None:
    """The stamps of a column of bare numbers, where their range shows what they are."""
    if not all(re.fullmatch(r"\d{1,5}([.,]\d+)?", cell) for cell in column.cells):
        return None
    cells = column.distinct()
    values = {cell: float(cell.replace(",", ".")) for cell in cells}
    low, high = min(values.values()), max(values.values())
    whole = all(cell.isdecimal() for cell in cells)
    # An "interval" or a "period" from 1 upwards may count rows of any length.
    named_hours = not _HOUR_WORDS.isdisjoint(names.words(column.name))
    if whole and named_hours and high <= 24 and (high < 24 or low > 0):
        notes.append(f"Times are hours of the day{', named by their end' * (high == 24)}.")
        return {cell: ("", (int(cell) - (high == 24)) * HOUR) for cell in cells}
    if whole and 100 <= high < 2400 and all(value % 100 < 60 for value in values.values()):
        notes.append("Times are hours and minutes, as in 830 for 08:30.")
        return {cell: ("", int(cell) // 100 * HOUR + int(cell) % 100 * MINUTE) for cell in cells}
    if int(low) in _SPREADSHEET_DAYS or (high < 1 and any(len(cell) > 4 for cell in cells)):
        notes.append("Times are a spreadsheet's fractions of a day.")
        return {
            cell: (str(int(value) or ""), round(value % 1 * DAY / MINUTE) * MINUTE)
            for cell, value in values.items()
        }
    return None


def _date_column(table: Table, columns: TimeColumns) -> Column:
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


def _without_clocks(column: Column) -> list[str]:
    """The dates, less the "00:00:00" that spreadsheets append."""
    stamps = {cell: split_stamp(cell) if ":" in cell else None for cell in column.distinct()}
    dates = {cell: stamp[0] if stamp else cell for cell, stamp in stamps.items()}
    return ["" if is_blank(cell) else dates[cell] for cell in column.cells]


def _carry_down(column: Column, texts: list[str], notes: list[str]) -> list[str]:
    """Merged cells leave the date on the first row of each day only."""
    if not texts[0]:
        raise column.error(0, "has no date, though later rows do. Add it.")
    if blanks := texts.count(""):
        notes.append(f"The date above was carried down to {counted(blanks, 'row')} without one.")
    carried = texts[:1]
    for text in texts[1:]:
        carried.append(text or carried[-1])
    return carried


def _past_midnight(clocks: Counts) -> Counts:
    """Times without dates may run through one midnight, if they keep their pace across it."""
    gaps = np.diff(clocks)
    back = np.flatnonzero(gaps < 0)
    if back.size != 1 or clocks[-1] >= clocks[0] or gaps[back[0]] + DAY > max(gaps.max(), HOUR):
        return clocks
    return np.where(np.arange(clocks.size) > back[0], clocks + DAY, clocks)
