"""Two exports that need mending before they are tables with a time under a header."""

from dataclasses import replace

from ..clock import split_stamp
from ..table import Row, Table

_CALABRIO = ("skill", "start", "end", "volume", "task time", "after-task time", "agents")
_DASHES = ("-", "\u2013")
_ROWS_SAMPLED = 20


def with_calabrio_header(table: Table) -> Table:
    """Calabrio writes no header: a skill, a start, an end, and three or four numbers."""
    first = table.header
    width = max(at + 1 for at, cell in enumerate(first) if cell) if any(first) else 0
    if width not in (6, 7) or not all((split_stamp(cell) or ("",))[0] for cell in first[1:3]):
        return table
    if len(table.top) != table.titles + 1 or any(":" in cell for cell in first[3:]):
        return table
    header = _CALABRIO[:width]
    return replace(
        table,
        header=header,
        rows=[first, *table.rows],
        row_numbers=[table.top[-1][0], *table.row_numbers],
        top=table.top[:-1],
        notes=(*table.notes, f"With no header, the columns are Calabrio's: {', '.join(header)}."),
    )


def with_avaya_times(table: Table) -> Table:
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


def _is_range(row: Row, at: int) -> bool:
    if len(row) < at + 3 or row[at + 1] not in _DASHES:
        return False
    start, end = split_stamp(row[at]), split_stamp(row[at + 2])
    return start is not None and end is not None and not end[0]
