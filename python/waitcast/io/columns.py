"""Which column holds what: by the name that the user gave, or by its usual names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..model.errors import InputError
from . import names
from .clock import split_stamp
from .table import Table
from .wording import listed, quoted

_ROWS_SAMPLED = 20


@dataclass(frozen=True)
class TimeColumns:
    """The positions of the time of day, and of the date's parts where they stand apart."""

    time: int
    date: int | None = None
    month: int | None = None
    year: int | None = None

    def positions(self) -> list[int]:
        return sorted(at for at in (self.year, self.month, self.date, self.time) if at is not None)


def is_header(row: Sequence[str], time: str | None, calls: str | None) -> bool:
    """Whether the row names a time and a volume."""
    times = _named(row, time) if time else names.TIME.matches(row) + names.DATE.matches(row)
    volumes = _named(row, calls) if calls else names.CALLS.matches(row)
    return any(one != other for one in times for other in volumes)


def find(table: Table, role: names.Role, given: str | None, flag: str) -> int | None:
    """The one column that the user named or that has a usual name, if any."""
    found = _named(table.header, given) if given else role.matches(table.header)
    if given and not found:
        raise missing(table, f"is called {quoted(given)}", f"Check {flag}.")
    if len(found) > 1:
        rivals = listed([quoted(table.header[at]) for at in found], last="or")
        same = len({table.header[at] for at in found}) == 1
        fix = "Rename all but one." if same else f"Choose one with {flag}."
        raise InputError(f"{table.source}: the column to read could be {rivals}. {fix}")
    return found[0] if found else None


def missing(table: Table, what: str, fix: str) -> InputError:
    """The error for a column that is not there."""
    present = listed([quoted(name) for name in table.header if name], most=20)
    return InputError(f"{table.source}: no column {what}. The columns are {present}. {fix}")


def find_times(table: Table, time: str | None, date: str | None) -> TimeColumns:
    """The time column, with the date's columns unless it holds dates itself."""
    at = find(table, names.TIME, time, "--time-column") if time else _time_position(table)
    if at is None:
        raise missing(table, "holds the time", "Name it with --time-column.")
    if date:
        return TimeColumns(at, find(table, names.DATE, date, "--date-column"))
    # Spreadsheets hang a bare time of day on the first day of their calendar.
    if any(day and not re.search(r"\b(1899|1900)\b", day) for day, _ in _stamps(table, at)):
        return TimeColumns(at)

    def first(role: names.Role) -> int | None:
        return next((found for found in role.matches(table.header) if found != at), None)

    if first(names.DATE) is not None:
        return TimeColumns(at, first(names.DATE))
    if first(names.DAY) is None:
        return TimeColumns(at)
    return TimeColumns(at, first(names.DAY), first(names.MONTH), first(names.YEAR))


def _named(header: Sequence[str], given: str) -> list[int]:
    for spelling in (str.strip, names.words, names.key):
        wanted = spelling(given)
        if wanted and (found := [at for at, n in enumerate(header) if spelling(n) == wanted]):
            return found
    return []


def _time_position(table: Table) -> int | None:
    header = table.header
    named = [
        *names.TIME.exact_matches(header),
        *names.TIME.partial_matches(header),
        *names.DATE.matches(header),
    ]
    # "Interval" may be a counter, and "Date" all midnights, beside the real time of day.
    for at in named:
        if len({clock for _, clock in _stamps(table, at)}) > 1:
            return at
    if named:
        return named[0]
    # Data frames save their index with no name.
    return 0 if _stamps(table, 0) and (not header[0] or _stamps(table, 0)[0][0]) else None


def _stamps(table: Table, position: int) -> list[tuple[str, int]]:
    cells = (row[position] for row in table.rows[:_ROWS_SAMPLED] if position < len(row))
    return [stamp for stamp in map(split_stamp, cells) if stamp]
