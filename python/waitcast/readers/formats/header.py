"""Where a table's header stands, among the titles and units around it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest

from ...model.wording import numbered
from .. import limits
from ..day_names import weekday_named
from ..table import Row, Table, is_blank

IsHeader = Callable[[Sequence[str]], bool]

_ROWS_SAMPLED = 200
_LONGEST_TITLE = 10


def find_table(
    source: str, rows: list[Row], numbers: list[int], is_header: IsHeader, separator: str
) -> Table:
    """The table among `rows`, none of which is empty."""
    limits.check(source, max(map(len, rows)), limits.MOST_COLUMNS, "columns")
    position = _header_position(rows[:_ROWS_SAMPLED], is_header)
    notes = describe_titles(numbers[:position])
    header, first = rows[position], position + 1
    if len(rows) > first + 1 and _is_units(rows[first], rows[first + 1]):
        notes.append(f"Row {numbers[first]} has no figures, and was read as the columns' units.")
        units = zip_longest(header, rows[first][: len(header)], fillvalue="")
        header = [name if is_blank(unit) else f"{name} ({unit})" for name, unit in units]
        first += 1
    return Table(
        source,
        header,
        rows[first:],
        numbers[first:],
        separator,
        file=source,
        top=list(zip(numbers[:first], rows[:first], strict=True)),
        titles=position,
        notes=tuple(notes),
    )


def describe_titles(numbers: Sequence[int]) -> list[str]:
    return [f"Skipped above the header: {numbered('row', numbers)}."] if numbers else []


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
    return next(position for position, count in enumerate(filled) if count >= usual)


def _is_units(row: Row, following: Row) -> bool:
    return not _has_figures(row) and _has_figures(following) and weekday_named(row[0]) is None


def _has_figures(row: Row) -> bool:
    return any(re.search(r"\d", cell) for cell in row)
