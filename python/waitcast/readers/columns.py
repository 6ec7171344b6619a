"""Which column holds what: by the name that the user gave, or by its usual names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..model.errors import InputError
from ..model.wording import listed, quoted
from . import names
from .clock import split_stamp
from .table import Table

_ROWS_SAMPLED = 20


class TimeColumns(NamedTuple):
    """The positions of the time of day, and of the date's parts where they stand apart."""

    time: int
    date: int | None = None
    month: int | None = None
    year: int | None = None

    def positions(self) -> list[int]:
        return sorted(at for at in (self.year, self.month, self.date, self.time) if at is not None)


def is_header(row: Sequence[str], time: str | None, calls: str | None) -> bool:
    """Whether the row names a time and a volume."""
    times = named(row, time) if time else names.TIME.matches(row) + names.DATE.matches(row)
    if not times and not row[0]:  # A column of times often goes without a name.
        times = [0]
    volumes = volume_columns(row, calls) if times else []
    return any(one != other for one in times for other in volumes)


def volume_columns(header: Sequence[str], given: str | None) -> list[int]:
    """The columns that may hold the volume, or a part of it."""
    if given:
        return named(header, given) or named(header, given.partition("+")[0])
    outcomes = _outcome_columns(header)
    # Beside Avaya's "ACD Calls" stand several other counts of calls, and none is the volume.
    if outcomes and "acd" in names.words(header[outcomes[0]]):
        return names.CALLS.exact_matches(header) or outcomes
    return names.CALLS.matches(header) or outcomes


def find_volume(table: Table, given: str | None) -> list[int]:
    """The columns whose sum is the volume."""
    found = [] if given else volume_columns(table.header, None)
    if not found or found != _outcome_columns(table.header):
        found = find_joined(table, names.CALLS, given, "--calls-column")
    if not found:
        raise missing(table, "holds the volume", "Name it with --calls-column.")
    return found


def _outcome_columns(header: Sequence[str]) -> list[int]:
    """The answered and the abandoned calls, which add up to those offered."""
    answered, abandoned = names.ANSWERED.matches(header), names.ABANDONED.matches(header)
    return [answered[0], abandoned[0]] if answered and abandoned else []


def find(table: Table, role: names.Role, given: str | None, flag: str) -> int | None:
    """The one column that the user named or that has a usual name, if any."""
    found = named(table.header, given) if given else role.matches(table.header)
    if given and not found:
        raise InputError(_lacking(table, f"is called {quoted(given)}", f"Check {flag}."))
    if len(found) > 1:
        rivals = listed([quoted(table.header[at]) for at in found], last="or")
        same = len({table.header[at] for at in found}) == 1
        fix = "Rename all but one." if same else f"Choose one with {flag}."
        raise InputError(f"{table.source}: the column to read could be {rivals}. {fix}")
    return found[0] if found else None


def find_joined(table: Table, role: names.Role, given: str | None, flag: str) -> list[int]:
    """As `find`, where the user may also name several columns, as in "Talk + Wrap"."""
    whole = not given or "+" not in given or any(given == name for name in table.header)
    parts = [given] if whole else [part.strip() for part in str(given).split("+")]
    found = (find(table, role, part, flag) for part in parts if whole or part)
    return [at for at in found if at is not None]


class MissingColumnError(InputError):
    """No column has a usual name for something that is needed."""


def missing(table: Table, what: str, fix: str) -> MissingColumnError:
    return MissingColumnError(_lacking(table, what, fix))


def _lacking(table: Table, what: str, fix: str) -> str:
    present = listed([quoted(name) for name in table.header if name], most=20)
    return f"{table.source}: no column {what}. The columns are {present}. {fix}"


def find_times(table: Table, time: str | None, date: str | None) -> TimeColumns:
    """The time column, with the date's columns unless it holds dates itself."""
    at = find(table, names.TIME, time, "--time-column") if time else _time_position(table)
    if at is None:
        raise missing(table, "holds the time", "Name it with --time-column.")
    if date:
        return TimeColumns(at, find(table, names.DATE, date, "--date-column"))
    if any(is_real_date(day) for day, _ in _stamps(table, at)):
        return TimeColumns(at)

    def first(role: names.Role) -> int | None:
        return next((found for found in role.matches(table.header) if found != at), None)

    if first(names.DATE) is not None:
        return TimeColumns(at, first(names.DATE))
    if first(names.DAY) is None:
        return TimeColumns(at)
    return TimeColumns(at, first(names.DAY), first(names.MONTH), first(names.YEAR))


def is_real_date(text: str) -> bool:
    """Spreadsheets hang a bare time of day on the first day of their calendar."""
    return bool(text) and not re.search(r"\b(1899|1900)\b", text)


def named(header: Sequence[str], given: str) -> list[int]:
    """The columns with this name, or else with this name but for its case and punctuation."""
    for spelling in (str.strip, names.words, names.key):
        wanted = spelling(given)
        if wanted and (found := [at for at, n in enumerate(header) if spelling(n) == wanted]):
            return found
    return []


def _time_position(table: Table) -> int | None:
    header = table.header
    candidates = [
        *names.TIME.exact_matches(header),
        *names.TIME.partial_matches(header),
        *names.DATE.matches(header),
    ]
    # "Interval" may be a counter, and "Date" all midnights, beside the real time of day.
    for at in candidates:
        if len({clock for _, clock in _stamps(table, at)}) > 1:
            return at
    if candidates:
        return candidates[0]
    # Data frames save their index with no name.
    return 0 if _stamps(table, 0) and (not header[0] or _stamps(table, 0)[0][0]) else None


def _stamps(table: Table, position: int) -> list[tuple[str, int]]:
    cells = (row[position] for row in table.rows[:_ROWS_SAMPLED] if position < len(row))
    return [stamp for stamp in map(split_stamp, cells) if stamp]
