"""Which column of a shift file holds what."""

import re
from collections.abc import Sequence

from ...model.errors import InputError
from ...model.wording import listed, quoted
from .. import columns
from ..names import Role, key, words
from ..table import Column, Table

_ROLES = {
    "name": Role("name shift shiftname label code shiftcode id shiftid"),
    "start": Role("start starttime shiftstart starts startsat from begin begins time times"),
    "end": Role("end endtime shiftend ends endsat to until finish stop"),
    "length": Role(
        "length duration hours shiftlength shiftduration lengthhours lengthmin "
        "lengthminutes durationhours durationmin durationminutes"
    ),
    "cost": Role("cost costs shiftcost costpershift price pay"),
    "min_people": Role("min minimum minpeople minagents minstaff fewest atleast"),
    "max_people": Role("max maximum maxpeople maxagents maxstaff most atmost limit"),
    "people": Role("people agents staff headcount doctors"),
    "days": Role("days day weekdays weekday dayofweek"),
}
_TOTALS = ("total_hours", "total_cost")  # Of a roster that waitcast wrote.
_BREAK = re.compile(
    r"(breaks?|lunch(break)?|meal(break)?|pauses?)\d?(min|mins|minutes|length|duration|hours)?"
)


def is_header(row: Sequence[str]) -> bool:
    # A forecast in the same workbook has a start too.
    is_forecast = columns.is_header(row, None, None) and not _ROLES["cost"].matches(row)
    return not is_forecast and bool(_ROLES["start"].matches(row) or _ROLES["length"].matches(row))


def find_columns(table: Table) -> tuple[dict[str, Column], list[Column], list[str]]:
    """The columns by role, those of breaks, and a note on any others."""
    notes: list[str] = []
    by_role: dict[str, Column] = {}
    known = [at for at, name in enumerate(table.header) if _BREAK.fullmatch(key(name))]
    breaks = [table.column(at) for at in known]
    known += [at for at, name in enumerate(table.header) if name in _TOTALS]
    for role, usual in _ROLES.items():
        found = usual.matches(table.header)
        if len(found) > 1 and role != "name":
            rivals = listed([quoted(table.header[at]) for at in found], last="or")
            raise InputError(f"{table.source}: the {role} could be {rivals}. Keep one.")
        if found:
            by_role[role] = table.column(found[0])
            known.append(found[0])
    for row, number in zip(table.rows, table.row_numbers, strict=True):
        if any(row[len(table.header) :]):
            raise InputError(
                f"{table.source}, row {number} has more cells than the header. Put a cell that "
                "holds the separator in quotes."
            )
    unread = [name for at, name in enumerate(table.header) if name and at not in known]
    # A roster that left out a break or a limit could not be worked.
    for name in unread:
        if {"break", "breaks", "lunch", "min", "max", "cost", "rate"} & set(words(name)):
            raise InputError(
                f"{table.source}: the column {quoted(name)} is not understood. Call it breaks, "
                "cost (of one person's shift), min or max, or remove it."
            )
    if unread:
        notes.append(
            f"Did not read the shifts' column{'s' * (len(unread) > 1)} "
            f"{listed(list(map(quoted, unread)))}."
        )
    return by_role, breaks, notes
