"""Two exports that need mending before they are tables with a time under a header."""

from dataclasses import replace

from ..clock import split_stamp
from ..formats.header import describe_titles
from ..table import Row, Table

_CALABRIO = ("skill", "start", "end", "volume", "task time", "after-task time", "agents")
_DASHES = ("-", "\u2013")
_ROWS_SAMPLED = 20


def with_calabrio_header(table: Table) -> Table:
    """Calabrio writes no header: a skill, a start, an end, and three or four numbers."""
    # A first row with an empty cell has passed for a title.
    start = next((at for at, (_, row) in enumerate(table.top) if _is_calabrio(row)), None)
    if start is None or not _is_calabrio(table.top[table.titles][1]):
        return table
    numbers, rows = zip(*table.top[start:], strict=True)
    header = _CALABRIO[: 7 if any(any(row[6:]) for row in (*rows, *table.rows)) else 6]
    notes = describe_titles([number for number, _ in table.top[:start]])
    notes += [note for note in table.notes if note not in describe_titles(_title_numbers(table))]
    return replace(
        table,
        header=header,
        rows=[*rows, *table.rows],
        row_numbers=[*numbers, *table.row_numbers],
        top=table.top[:start],
        titles=start,
        notes=(*notes, f"With no header, the columns are Calabrio's: {', '.join(header)}."),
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


def _title_numbers(table: Table) -> list[int]:
    return [number for number, _ in table.top[: table.titles]]


def _is_calabrio(row: Row) -> bool:
    stamps = map(split_stamp, row[1:3])
    fits = len(row) >= 6 and not any(row[7:]) and not any(":" in cell for cell in row[3:])
    return fits and all(stamp and stamp[0] for stamp in stamps)


def _is_range(row: Row, at: int) -> bool:
    if len(row) < at + 3 or row[at + 1] not in _DASHES:
        return False
    start, end = split_stamp(row[at]), split_stamp(row[at + 2])
    return start is not None and end is not None and not end[0]
