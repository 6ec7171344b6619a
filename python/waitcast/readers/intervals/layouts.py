"""Any layout of intervals as a table with a header, and a row and a date for each interval."""

import re
from dataclasses import replace

from ...model.errors import InputError
from ...model.notes import Place, assumption
from ...model.wording import quoted
from .. import vocabulary
from ..clock import is_real_date, split_stamp
from ..columns import Finder, fits
from ..dates import is_day
from ..rows import data_rows, with_header
from ..stamps import find_times, first_cells, first_stamps
from ..table import RawTable, Row
from . import crosstabs
from .volume import volume_columns

_CALABRIO = ("skill", "start", "end", "volume", "task time", "after-task time", "agents")
_DASHES = ("-", "\u2013")
_ROWS_SAMPLED = 20


def names_time_and_volume(row: Row, finder: Finder) -> bool:
    times = finder.matches(row, vocabulary.TIME)
    if not finder.is_named(vocabulary.TIME):
        times += finder.matches(row, vocabulary.DATE)
    if not times and not row[0]:  # A column of times often goes without a name.
        times = [0]
    volumes = volume_columns(row, finder) if times else []
    return any(one != other for one in times for other in volumes)


def is_header(row: Row, finder: Finder) -> bool:
    # A row of data can hold several days or times, or a word for calls, but beside numbers.
    has_numbers = any(c.replace(",", "").replace(".", "").isdecimal() and len(c) < 5 for c in row)
    if has_numbers and any(map(split_stamp, row)):
        return False
    if names_time_and_volume(row, finder):
        return True
    if has_numbers or sum(map(bool, row)) < 2:
        return False
    return crosstabs.is_header(row)


def unfolded(table: RawTable, finder: Finder) -> RawTable:
    """The table with a header, and with a row for each interval."""
    table = _with_avaya_times(_with_calabrio_header(table))
    has_one_volume = len(volume_columns(table.header, finder)) == 1
    if has_one_volume and names_time_and_volume(table.header, finder):
        return table
    return crosstabs.unfolded(table)


def tidied(table: RawTable, finder: Finder) -> RawTable:
    """Only the rows that are intervals, each with its date if the source gives one."""
    _check_header(table)
    times = find_times(table, finder)
    if times.date is None and not _has_dates(table, times.time):
        table = _with_heading_dates(table, times.time)
        times = find_times(table, finder)
    return data_rows(table, times.time, times.dates())


def _has_dates(table: RawTable, time: int) -> bool:
    """Whether the time column holds more than times of day."""
    if stamps := first_stamps(table, time):
        return any(is_real_date(day) for day, _ in stamps)
    return not any(cell.isdecimal() and len(cell) < 5 for cell in first_cells(table, time))


def _check_header(table: RawTable) -> None:
    if len(table.header) < 2:
        raise InputError.of(
            "one-column",
            "there is only one column, {heading}. Give a time and a volume, separated by commas, "
            "semicolons or tabs.",
            Place(table.source),
            heading=quoted(table.header[0]),
        )
    if all(cell[0].isdigit() for cell in table.header if cell):
        raise InputError.of(
            "no-header",
            "there is no header. Add a first row that names the columns, such as time,calls,aht.",
            Place(table.source),
        )


def _with_heading_dates(table: RawTable, time: int) -> RawTable:
    """A table whose rows have only times, with a date column if anything gives their day."""
    titles = [row for _, row in table.top[: table.titles]]
    day = next(filter(None, map(_day_in, reversed(titles))), "")
    where = "the heading above it"
    if not day and is_day(table.sheet):
        day, where = table.sheet, "the name of its sheet"
    labels = {row[0] for row in titles if row[0].endswith(":")}

    rows, numbers = [], []
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        if time < len(row) and split_stamp(row[time]):
            if not day:
                return table
        elif heading := _day_in(row):
            day, where = heading, "the heading above it"
            continue
        elif row[0] in labels and row in titles:
            continue
        # A remark that stands alone on its row is still to be known as one.
        alone = sum(map(bool, row)) == 1 and not (time < len(row) and row[time][:1].isdigit())
        rows.append(("" if alone else day, *row))
        numbers.append(number)
    if not day:
        return table
    note = assumption("date-from-heading", "Each row's date comes from {where}.", where=where)
    dated = replace(table, header=("date", *table.header), rows=rows, row_numbers=numbers)
    return dated.noting(note)


def _day_in(row: Row) -> str:
    """The day that the row gives, alone or after a label such as "Date:"."""
    cells = [cell for cell in row if cell]
    if len(cells) == 1:
        if is_day(cells[0]):
            return cells[0]
        cells = re.split(r":\s*|\s+", cells[0], maxsplit=1)
    roles = (vocabulary.DATE, vocabulary.DAY)
    if len(cells) < 2 or not any(fits(role, cells[0], surely=True) for role in roles):
        return ""
    return cells[1] if is_day(cells[1]) else ""


def _with_calabrio_header(table: RawTable) -> RawTable:
    """Calabrio writes no header: a skill, a start, an end, and three or four numbers."""
    # A first row with an empty cell has passed for a title.
    start = next((at for at, (_, row) in enumerate(table.top) if _is_calabrio(row)), None)
    if start is None or not _is_calabrio(table.top[table.titles][1]):
        return table
    rows = (*(row for _, row in table.top[start:]), *table.rows)
    header = _CALABRIO[: 7 if any(any(row[6:]) for row in rows) else 6]
    template = "With no header, the columns are Calabrio's: {columns}."
    note = assumption("vendor-layout", template, columns=", ".join(header))
    return with_header(table, header, start, note)


def _with_avaya_times(table: RawTable) -> RawTable:
    """Avaya CMS writes 8:00, a dash and 8:30AM in three cells. This joins them in the first."""
    starts = (at for row in table.rows[:_ROWS_SAMPLED] for at in range(3) if _is_range(row, at))
    at = next(starts, None)
    if at is None or at >= len(table.header):
        return table

    # The header has one name for the three cells, and may or may not leave room for them.
    narrow = max(map(len, table.rows[:_ROWS_SAMPLED])) == len(table.header) + 2
    # Under a name of its own, a dash stands for no data.
    if not narrow and any(name not in ("", *_DASHES) for name in table.header[at + 1 : at + 2]):
        return table

    def joined(row: Row) -> Row:
        if len(row) < at + 3 or row[at + 1] not in _DASHES or not row[at]:
            return row
        return (*row[:at], f"{row[at]}-{row[at + 2]}", "", "", *row[at + 3 :])

    after = table.header[at + (1 if narrow else 3) :]
    header = (*table.header[:at], table.header[at] or "Time", "", "", *after)
    return replace(table, header=header, rows=[joined(row) for row in table.rows])


def _is_calabrio(row: Row) -> bool:
    stamps = map(split_stamp, row[1:3])
    has_shape = len(row) >= 6 and not any(row[7:]) and not any(":" in cell for cell in row[3:])
    return has_shape and all(stamp and stamp[0] for stamp in stamps)


def _is_range(row: Row, at: int) -> bool:
    if len(row) < at + 3 or row[at + 1] not in _DASHES:
        return False
    start, end = split_stamp(row[at]), split_stamp(row[at + 2])
    return start is not None and end is not None and not end[0]
