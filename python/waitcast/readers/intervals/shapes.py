"""Any layout as tables with a header, and a row for each interval."""

from dataclasses import replace

from ...model.errors import InputError
from ...model.wording import quoted
from .. import columns
from ..clock import split_stamp
from ..table import Row, Table
from . import vendors
from .headings import with_heading_dates
from .options import Options
from .rows import interval_rows

_ROWS_SAMPLED = 20


def is_header(row: Row, options: Options) -> bool:
    if columns.is_header(row, options.time_column, options.calls_column):
        return True
    # A row of data can hold several days or times too, but beside numbers.
    if any(cell.replace(",", "").replace(".", "").isdecimal() and len(cell) < 5 for cell in row):
        return False
    if sum(map(bool, row)) < 2:
        return False
    from . import crosstabs  # Late, as most files do not need it and every start-up would pay.

    return crosstabs.is_header(row)


def unfolded(table: Table, options: Options) -> Table:
    table = vendors.with_avaya_times(vendors.with_calabrio_header(table))
    volumes = columns.volume_columns(table.header, options.calls_column)
    if len(volumes) == 1 and columns.is_header(
        table.header, options.time_column, options.calls_column
    ):
        return table
    from . import crosstabs

    return crosstabs.unfolded(table)


def tidied(table: Table, options: Options) -> Table:
    """Only the rows that are intervals, each with its date if the source gives one."""
    _check_header(table)
    times = columns.find_times(table, options.time_column, options.date_column)
    if times.date is None and not _has_dates(table, times.time):
        table = with_heading_dates(table, times.time)
        times = columns.find_times(table, options.time_column, options.date_column)
    notes = list(table.notes)
    return replace(interval_rows(table, times, notes), notes=tuple(notes))


def _has_dates(table: Table, time: int) -> bool:
    """Whether the time column holds more than times of day."""
    cells = [row[time] for row in table.rows[:_ROWS_SAMPLED] if time < len(row)]
    stamps = [stamp for stamp in map(split_stamp, cells) if stamp]
    if not stamps:
        return not any(cell.isdecimal() and len(cell) < 5 for cell in cells)
    return any(columns.is_real_date(day) for day, _ in stamps)


def _check_header(table: Table) -> None:
    if len(table.header) < 2:
        raise InputError(
            f"{table.source}: there is only one column, {quoted(table.header[0])}. Give a time "
            "and a volume, separated by commas, semicolons or tabs."
        )
    if all(cell[0].isdigit() for cell in table.header if cell):
        raise InputError(
            f"{table.source}: there is no header. Add a first row that names the columns, "
            "such as time,calls,aht."
        )
