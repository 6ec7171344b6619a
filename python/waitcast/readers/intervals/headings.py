"""Dates that stand outside the rows: in a sheet's name, above the header, or over each block."""

import re
from dataclasses import replace

from .. import names
from ..clock import split_stamp
from ..dates import is_day
from ..table import Row, Table

DATE = "date"


def with_heading_dates(table: Table, time: int) -> Table:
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
    return replace(
        table,
        header=(DATE, *table.header),
        rows=rows,
        row_numbers=numbers,
        notes=(*table.notes, f"Each row's date comes from {where}."),
    )


def _day_in(row: Row) -> str:
    """The day that the row gives, alone or after a label such as "Date:"."""
    cells = [cell for cell in row if cell]
    if len(cells) == 1:
        if is_day(cells[0]):
            return cells[0]
        cells = re.split(r":\s*|\s+", cells[0], maxsplit=1)
    if len(cells) < 2 or names.key(cells[0]) not in f"{names.DATE.exact} day".split():
        return ""
    return cells[1] if is_day(cells[1]) else ""
