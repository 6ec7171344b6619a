"""Which sheets of a workbook hold intervals, and whether each is a queue or a part of one."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ...model.errors import InputError
from ...model.wording import listed, quoted
from .. import columns, names
from ..clock import split_stamp
from ..dates import is_day
from ..day_names import month_named
from ..sources import describe_unread
from ..table import Place, Table
from . import crosstabs, file_metadata
from .options import Options
from .rows import check_lengths
from .shapes import tidied, unfolded

_ROWS_SAMPLED = 50


def interval_sheets(sheets: Sequence[Table], options: Options) -> list[Table]:
    """A table for each sheet with times of day and volumes, or one for all if they are days."""
    # Beside our own intervals, the other sheets are only summaries of them.
    own = [sheet for sheet in sheets if file_metadata.is_own_output(sheet)]
    shaped = [unfolded(sheet, options) for sheet in own or sheets]
    joined = crosstabs.with_companions(shaped)
    timed = [table for table in joined if _has_times_of_day(table, options)]
    read = [t for t in timed if columns.volume_columns(t.header, options.calls_column)] or timed[:1]
    if not read:
        present = listed([quoted(sheet.sheet) for sheet in sheets], most=20)
        raise InputError(
            f"{sheets[0].file}: no sheet has a column with times of day. The sheets are "
            f"{present}. Name the column with --time-column, or the sheet with --sheet."
        )
    companions = {table.sheet for table in shaped} - {table.sheet for table in joined}
    used = companions | {table.sheet for table in read}
    unread = describe_unread([sheet.sheet for sheet in sheets if sheet.sheet not in used])
    tables = [tidied(table, options) for table in read]
    if len(tables) > 1 and _are_parts_of_one(tables, options):
        tables = [_end_to_end(tables)]
    return [replace(table, notes=(*table.notes, *unread)) for table in tables]


def _has_times_of_day(table: Table, options: Options) -> bool:
    try:
        time = columns.find_times(table, options.time_column, None).time
    except InputError:
        return False
    cells = {row[time] for row in table.rows[:_ROWS_SAMPLED] if time < len(row)}
    if any(stamp and stamp[1] for stamp in map(split_stamp, cells)):
        return True
    # Hours as 8, 830 or 0.354.
    numbers = [cell for cell in cells if re.fullmatch(r"\d{1,4}|\d+[.,]\d+", cell)]
    return 2 * len(numbers) > len(cells) and not names.DATE.exact_matches([table.header[time]])


def _are_parts_of_one(tables: Sequence[Table], options: Options) -> bool:
    """Whether the sheets cover different days, and no name suggests that they are queues."""
    days = [_days(table, options) for table in tables]
    if not all(days) or sum(map(len, days)) > len(set().union(*days)):
        return False
    return all(_names_a_period(table.sheet) for table in tables)


def _days(table: Table, options: Options) -> set[tuple[str, ...]]:
    times = columns.find_times(table, options.time_column, options.date_column)
    parts = [table.column(at).cells for at in times.positions() if at != times.time]
    if parts:
        return {day for day in zip(*parts, strict=True) if all(day)}
    stamps = map(split_stamp, table.column(times.time).distinct())
    return {(stamp[0],) for stamp in stamps if stamp and stamp[0]}


def _names_a_period(sheet: str) -> bool:
    """As do "Mon", "March", "Week 12" and "Sheet2"."""
    words = re.findall(r"[^\W\d_]+", sheet.lower())
    usual = {"day", "week", "wk", "w", "kw", "q", "month", "sheet"}
    return is_day(sheet) or all(word in usual or month_named(word) is not None for word in words)


def _end_to_end(tables: Sequence[Table]) -> Table:
    """One table, with the columns of all."""
    by_words = {names.words(name): name for table in tables for name in table.header if name}
    header = list(by_words.values())
    rows, places = [], []
    notes: list[str] = []
    for table in tables:
        check_lengths(table, 0)
        own = [names.words(name) for name in table.header]
        positions = [own.index(key) if key in own else -1 for key in by_words]
        where = f"of sheet {quoted(table.sheet)}"
        for number, row in zip(table.row_numbers, table.rows, strict=True):
            rows.append(tuple(row[at] if 0 <= at < len(row) else "" for at in positions))
            places.append(Place(number, where))
        notes += table.notes
    sheets = listed([quoted(table.sheet) for table in tables])
    notes.append(f"The sheets {sheets} were read as one queue (--sheet).")
    file = tables[0].file
    return Table(file, header, rows, places, "", file, notes=tuple(dict.fromkeys(notes)))
