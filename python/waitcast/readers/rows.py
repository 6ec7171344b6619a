"""Which rows are the header, which are data, and whether their cells line up."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import zip_longest

from ..model.notes import Note, Place, assumption, phrase
from ..model.wording import counted
from . import limits
from .clock import split_stamp
from .dates import weekday_named
from .lexicon import key
from .table import CellError, RawTable, Row, is_blank, loss, row_list

IsHeader = Callable[[Row], bool]

_TOTAL = re.compile(
    r"\W*(grand |sub-?|daily |day )?"
    r"(totals?|totale|totales|totaal|sum|summe|suma|soma|gesamt|average|avg|mean)\b",
    re.IGNORECASE,
)
_TOTAL_NAMES = ("total", "totals", "grandtotal", "subtotal", "sum", "totales", "gesamt", "summe")
_ROWS_SAMPLED = 200
_LONGEST_TITLE = 10


def find_table(
    source: str, rows: list[Row], numbers: list[int], is_header: IsHeader, separator: str
) -> RawTable:
    """The table among `rows`, none of which is empty, without the titles and units around it."""
    limits.check(source, max(map(len, rows)), limits.MOST_COLUMNS, "columns")
    position = _header_position(rows[:_ROWS_SAMPLED], is_header)
    notes = _describe_titles(numbers[:position])
    header, first = rows[position], position + 1
    if len(rows) > first + 1 and _is_units(rows[first], rows[first + 1]):
        template = "Row {row} has no figures, and was read as the columns' units."
        notes.append(assumption("row-of-units", template, row=numbers[first]))
        units = zip_longest(header, rows[first][: len(header)], fillvalue="")
        header = [name if is_blank(unit) else f"{name} ({unit})" for name, unit in units]
        first += 1
    return RawTable(
        source,
        header,
        rows[first:],
        numbers[first:],
        separator,
        top=list(zip(numbers[:first], rows[:first], strict=True)),
        titles=position,
        notes=tuple(notes),
    )


def with_header(table: RawTable, header: Row, start: int, note: Note) -> RawTable:
    """A table that was written without a header, and whose data begins at `table.top[start]`."""
    numbers, rows = zip(*table.top[start:], strict=True)
    titles = _describe_titles([number for number, _ in table.top[:start]])
    kept = [each for each in table.notes if each.code != "titles-skipped"]
    return replace(
        table,
        header=header,
        rows=[*rows, *table.rows],
        row_numbers=[*numbers, *table.row_numbers],
        top=table.top[:start],
        titles=start,
        notes=(*titles, *kept, note),
    )


def _describe_titles(numbers: Sequence[int]) -> list[Note]:
    template = "Skipped above the header: {rows}."
    return [assumption("titles-skipped", template, rows=row_list(numbers))] if numbers else []


def _header_position(rows: list[Row], is_header: IsHeader) -> int:
    filled = [sum(map(bool, row)) for row in rows]
    for first, row in enumerate(rows):
        if is_header(row):
            # A title or a row of group names can use the same words as the header below it.
            nearby = range(first, min(first + _LONGEST_TITLE, len(rows)))
            rivals = [at for at in nearby if is_header(rows[at])]
            different = [at for at in rivals if at == first or rows[at] != row]
            return max(different, key=lambda at: (filled[at], at))
    usual = Counter(filled).most_common(1)[0][0]
    first = next(position for position, count in enumerate(filled) if count >= usual)
    # A header may leave a column without a name. A title has one cell, which comes first.
    if first and filled[first - 1] == usual - 1 and _has_figures(rows[first]):
        above = rows[first - 1]
        if not above[0] or (usual > 2 and not _has_figures(above)):
            return first - 1
    return first


def _is_units(row: Row, following: Row) -> bool:
    if _has_figures(row) or not _has_figures(following) or weekday_named(row[0]) is not None:
        return False
    return not any(map(split_stamp, row))


def _has_figures(row: Row) -> bool:
    return any(re.search(r"\d", cell) for cell in row)


def is_total(cell: str) -> bool:
    """For a cell where a time or a date belongs, in which "Total for Monday" can mean no other."""
    return bool(_TOTAL.match(cell))


def names_a_total(cell: str) -> bool:
    """For a cell where a name belongs, in which "Total Care" may be a queue."""
    return key(cell) in _TOTAL_NAMES


def dropped_totals(numbers: Sequence[int]) -> Note:
    return assumption("totals-dropped", "Dropped as totals: {rows}.", rows=row_list(numbers))


def data_rows(
    table: RawTable, time: int, dates: Sequence[int], keep_untimed: bool = False
) -> RawTable:
    """The table without totals, repeated headers, footnotes and rows that have no time."""
    table = without_footnotes(table, time)
    times, heading = table.column(time).cells, table.header[time]
    totals = {
        index
        for position in (time, *dates)
        for index, cell in enumerate(table.column(position).cells)
        if not cell[:1].isdigit() and is_total(cell)
    }
    blanks = {index for index, cell in enumerate(times) if is_blank(cell)}
    totals.update(index for index in blanks if any(map(is_total, table.rows[index])))
    untimed = set() if keep_untimed else blanks - totals
    headers = {index for index, cell in enumerate(times) if cell == heading} - blanks - totals
    dropped = totals | untimed | headers
    if len(dropped) == len(times):
        problem = "there are no rows with a time below the header."
        raise CellError.of("no-rows", problem, Place(table.source))
    if not dropped:
        return table

    def numbers(indices: set[int]) -> list[int]:
        return sorted({int(table.row_numbers[index]) for index in indices})

    notes = [dropped_totals(numbers(totals))] if totals else []
    if untimed:
        notes.append(dropped_untimed(numbers(untimed), len(untimed) / len(times)))
    if headers:
        template = "Dropped as the header again: {rows}."
        notes.append(assumption("header-repeated", template, rows=row_list(numbers(headers))))
    kept = [index for index in range(len(times)) if index not in dropped]
    return table.select(kept).noting(*notes)


def dropped_untimed(numbers: Sequence[int], share: float) -> Note:
    template = "Dropped for want of a time: {rows}."
    return loss(share, "untimed-rows-dropped", template, rows=row_list(numbers))


def without_footnotes(table: RawTable, time: int) -> RawTable:
    end = len(table.rows)
    while end and _is_footnote(table.rows[end - 1], time):
        end -= 1
    if end == len(table.rows):
        return table
    rows = row_list(table.row_numbers[end:])
    note = assumption("footnotes-dropped", "Dropped below the table: {rows}.", rows=rows)
    return table.select(range(end)).noting(note)


def check_lengths(table: RawTable, last_needed: int) -> None:
    """Refuse rows with a cell too many or too few, whose figures may have changed columns."""
    width = len(table.header)
    # Some programs leave off empty cells at the end of a row; then they do it throughout.
    lengths = Counter(map(len, table.rows))
    usual = max(lengths, key=lengths.__getitem__, default=width)
    shortest = max(last_needed + 1, min(usual, width))
    if not all(shortest <= length <= width for length in lengths):
        _refuse_lengths(table, shortest)


def check_not_too_long(table: RawTable) -> None:
    """For a list that is typed by hand, in which any row may leave off its last cells."""
    _refuse_lengths(table, 0)


def _refuse_lengths(table: RawTable, shortest: int) -> None:
    width = len(table.header)
    wrong = [at for at, row in enumerate(table.rows) if len(row) < shortest or any(row[width:])]
    if not wrong:
        return
    cells = len(table.rows[wrong[0]])
    fix: Note | str = "Add the missing cells, empty if need be."
    if cells >= shortest and table.separator:
        fix = phrase("Put quotes round any cell that contains {mark}.", mark=repr(table.separator))
    elif cells >= shortest:
        fix = "Give every column a name."
    raise CellError.in_rows(
        [table.row_numbers[at] for at in wrong],
        "row-length",
        "the row has {cells} and the header has {width}. {fix}",
        Place(table.source),
        cells=counted(cells, "cell"),
        width=width,
        fix=fix,
    )


def _is_footnote(row: Row, time: int) -> bool:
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
