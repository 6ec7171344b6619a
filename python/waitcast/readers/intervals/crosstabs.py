"""Tables with a column for each day, or a row for each, as tables with a row for each interval."""

from collections.abc import Sequence
from dataclasses import replace

from ...model.errors import InputError
from ...model.notes import Place, assumption
from ...model.wording import quoted
from .. import limits
from ..clock import split_stamp, without_midnight
from ..columns import fits
from ..dates import is_day
from ..lexicon import concepts
from ..rows import check_lengths, dropped_totals, is_total, without_footnotes
from ..table import RawTable, Row, RowLabel
from ..vocabulary import AGENTS, AHT, CALLS, TIME

_DATE = "date"
_VOLUME = "calls"
_FEWEST_TIMES = 3


def is_header(row: Row) -> bool:
    """Whether the row names several days, or several times of day."""
    days = {day for day, _ in map(_day_and_name, row) if day}
    has_numbers = any(map(str.isdecimal, row))
    return len(days) > 1 or (len(_time_columns(row)) >= _FEWEST_TIMES and not has_numbers)


def unfolded(table: RawTable) -> RawTable:
    """The table with a row for each interval. One that has that already is left as it is."""
    if len(times := _time_columns(table.header)) >= _FEWEST_TIMES and is_header(table.header):
        return _from_time_columns(_checked(table), times)
    labels = _labels(table)
    if len({day for day, _ in labels if day}) > 1:
        return _from_day_columns(_checked(table), labels)
    return table


def with_companions(tables: Sequence[RawTable]) -> list[RawTable]:
    """Unfolded sheets of handle times or agents, as columns of the one sheet of volumes."""
    companions = [t for t in tables if tuple(t.header) == (_DATE, "time", _measure(t))]
    volumes = [t for t in companions if _measure(t) == _VOLUME]
    if len(volumes) != 1 or len(companions) == 1:
        return list(tables)
    table = volumes[0]
    for other in companions:
        if other is not volumes[0]:
            cells = {row[:2]: row[2] for row in map(tuple, other.rows)}
            table = replace(
                table,
                header=(*table.header, other.header[2]),
                rows=[(*row, cells.get(tuple(row[:2]), "")) for row in table.rows],
            )
    return [table, *(t for t in tables if all(t is not other for other in companions))]


def _checked(table: RawTable) -> RawTable:
    table = without_footnotes(table, 0)
    check_lengths(table, 0)
    return table


def _measure(table: RawTable) -> str:
    """What the cells hold: volumes, unless the sheet's name says otherwise."""
    other = fits(AHT, table.sheet) or fits(AGENTS, table.sheet)
    return table.sheet if other else _VOLUME


def _time_columns(header: Row) -> list[int]:
    stamps = enumerate(map(split_stamp, header))
    return [at for at, stamp in stamps if stamp and not stamp[0]]


def _day_and_name(label: str) -> tuple[str, str]:
    """The parts of "Mon", "Mon calls" or "AHT 2026-03-02". The day is empty if there is none."""
    label = without_midnight(label)
    if is_day(label):
        return label, ""
    words = label.replace("_", " ").replace("(", " ").replace(")", " ").split()
    splits = []
    for cut in range(1, min(len(words), 6)):
        before, after = " ".join(words[:cut]), " ".join(words[cut:])
        splits += [(before, after), (after, before)]
    fitting = [(day, name) for day, name in splits if _is_measure(name) and is_day(day)]
    # In "2 Mar 2026 calls", the year is the day's.
    return max(fitting, key=lambda split: len(split[0]), default=("", label))


def _is_measure(name: str) -> bool:
    return any(fits(role, name, surely=True) for role in (CALLS, AHT, AGENTS))


def _labels(table: RawTable) -> list[tuple[str, str]]:
    """Each column's day and name. The days may stand in a row of their own, over merged cells."""
    if len(table.top) > 1:
        (_, upper), (_, lower) = table.top[-2:]
        if is_header(upper) and any(map(_is_measure, lower)):
            labels, day = [], ""
            for at, name in enumerate(lower):
                above = upper[at] if at < len(upper) else ""
                day = _day_and_name(above)[0] if above else day
                labels.append((day, name or above))
            return labels
    return [_day_and_name(label) for label in table.header]


def _from_day_columns(table: RawTable, labels: list[tuple[str, str]]) -> RawTable:
    days: dict[str, dict[str, int]] = {}
    for at, (day, name) in enumerate(labels):
        if day and days.setdefault(day, {}).setdefault(name or _measure(table), at) != at:
            problem = "two columns are for {day}. Give dates."
            raise InputError.of("repeated-day", problem, Place(table.source), day=quoted(day))
    first = next(at for at, (day, _) in enumerate(labels) if day)
    measures = list(dict.fromkeys(name for by_name in days.values() for name in by_name))
    # One column of handle times may serve for all the days.
    shared = [
        at
        for at, (day, name) in enumerate(labels)
        if not day and (at < first or fits(AHT, name) or fits(TIME, name, surely=True))
        if name not in measures and "total" not in concepts(name)
    ]
    limits.check(table.source, len(days) * len(table.rows), limits.MOST_ROWS, "intervals")
    rows: list[Row] = []
    places: list[int] = []
    for day, by_name in days.items():
        rows += [(day, *row) for row in table.picked([*shared, *map(by_name.get, measures)])]
        places += table.labels(f"under {quoted(day)}")
    header = [_DATE, *(labels[at][1] for at in shared), *measures]
    if first == 1 and shared[:1] == [0]:
        header[1] = "time"
    return _noted(replace(table, header=header, rows=rows, row_numbers=places), "a column")


def _from_time_columns(table: RawTable, times: list[int]) -> RawTable:
    limits.check(table.source, len(times) * len(table.rows), limits.MOST_ROWS, "intervals")
    first = times[0]
    wheres = {at: f"under {quoted(table.header[at])}" for at in times}
    rows, places, totals = [], [], []
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        if any(map(is_total, row[:first])):
            totals.append(number)
            continue
        for at in times:
            rows.append((*row[:first], table.header[at], row[at] if at < len(row) else ""))
            places.append(RowLabel(number, wheres[at]))
    header = (*([_DATE] if first == 1 else table.header[:first]), "time", _measure(table))
    table = replace(table, header=header, rows=rows, row_numbers=places)
    return _noted(table.noting(dropped_totals(totals)) if totals else table, "a row")


def _noted(table: RawTable, each: str) -> RawTable:
    return table.noting(assumption("crosstab", "The table has {each} for each day.", each=each))
