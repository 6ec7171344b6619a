"""Which rows below the header are intervals, and whether their cells line up."""

import re
from collections import Counter
from collections.abc import Sequence

from ...model.errors import InputError
from ...model.wording import counted, numbered
from ..clock import split_stamp
from ..columns import TimeColumns
from ..table import Table, is_blank

_TOTAL = re.compile(
    r"\W*(grand |sub-?|daily |day )?(totals?|totale|totaal|sum|summe|gesamt|average|avg|mean)\b",
    re.IGNORECASE,
)


def interval_rows(table: Table, times: TimeColumns, notes: list[str]) -> Table:
    """The table without totals, repeated headers, footnotes and rows that have no time."""
    table = without_footnotes(table, times.time, notes)
    kept: list[int] = []
    dropped: dict[str, list[int]] = {}
    totals = {
        index
        for position in times.positions()
        for index, cell in enumerate(table.column(position).cells)
        if not cell[:1].isdigit() and is_total(cell)
    }
    for index, row in enumerate(table.rows):
        if index in totals:
            reason = "as totals"
        elif times.time >= len(row) or is_blank(row[times.time]):
            reason = "for want of a time"
        elif row[times.time] == table.header[times.time]:
            reason = "as the header again"
        else:
            kept.append(index)
            continue
        dropped.setdefault(reason, []).append(table.row_numbers[index])

    if not kept:
        raise InputError(f"{table.source}: there are no rows with a time below the header.")
    for reason, rows in dropped.items():
        notes.append(f"Dropped {reason}: {numbered('row', sorted(set(map(int, rows))))}.")
    return table.select(kept) if dropped else table


def without_footnotes(table: Table, time: int, notes: list[str]) -> Table:
    end = len(table.rows)
    while end and _is_footnote(table.rows[end - 1], time):
        end -= 1
    if end == len(table.rows):
        return table
    notes.append(f"Dropped below the table: {numbered('row', table.row_numbers[end:])}.")
    return table.select(range(end))


def is_total(cell: str) -> bool:
    return bool(_TOTAL.match(cell))


def check_lengths(table: Table, last_needed: int) -> None:
    """Refuse a row with a cell too many or too few, whose figures may have changed columns."""
    width = len(table.header)
    # Some programs leave off empty cells at the end of a row; then they do it throughout.
    lengths = Counter(map(len, table.rows))
    usual = max(lengths, key=lengths.__getitem__, default=width)
    shortest = max(last_needed + 1, min(usual, width))
    if all(shortest <= length <= width for length in lengths):
        return
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        if len(row) < shortest:
            fix = "Add the missing cells, empty if need be."
        elif any(row[width:]):
            fix = f"Put quotes round any cell that contains {table.separator!r}."
            fix = fix if table.separator else "Give every column a name."
        else:
            continue
        raise InputError(
            f"{table.source}, row {number}: the row has {counted(len(row), 'cell')} "
            f"and the header has {width}. {fix}"
        )


def _is_footnote(row: Sequence[str], time: int) -> bool:
    """A remark such as "Printed 3 May 2026 09:14", alone on its row."""
    texts = [cell for cell in row if cell]
    if len(texts) != 1:
        return False
    text = texts[0]
    return not (text[0].isdigit() or (time < len(row) and row[time] and _is_short_stamp(text)))


def _is_short_stamp(text: str) -> bool:
    stamp = split_stamp(text)
    return (
        stamp is not None and len(re.findall(r"[^\W\d]{3,}", stamp[0])) < 2 and ":" not in stamp[0]
    )
